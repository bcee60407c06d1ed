package scenariotoml

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

func TestVersionOneOpensWhole(t *testing.T) {
	text, err := os.ReadFile("../../../testdata/scenario-v1.toml")
	if err != nil {
		t.Fatal(err)
	}
	got, err := Read(bytes.NewReader(text), "v1")
	if err != nil || !Recognize(text) {
		t.Fatal(err)
	}
	const s, ms = trace.Second, trace.Millisecond
	line := func(n int) trace.Origin { return trace.Origin{File: "v1", Line: n} }
	end := func(node trace.NodeID, port int32) trace.Endpoint { return trace.Endpoint{Node: node, Port: port} }
	want := &trace.Scenario{
		Duration: 20 * s, DurationOrigin: line(3), Protocol: "aodv", ProtocolOrigin: line(4), Warnings: []string{"a sample"},
		Settings: trace.Settings{
			"mac.data_rate": {Value: "2Mb", Origin: line(8)}, "radio.range": {Value: "300", Origin: line(9)}, "aodv.local_repair": {Value: "false", Origin: line(10)},
		},
		Gaps: []trace.Gap{{What: "the MAC CSMA", Key: "mac.type", Value: "802.11", Origin: line(12)}},
		Nodes: []trace.Node{
			{ID: 0, Battery: 50},
			{ID: 1, Start: trace.Position{X: 200}, Radio: trace.NodeRadio{Power: 0.5, RxThreshold: 1e-10, SenseThreshold: 1e-11}},
			{ID: 7, Start: trace.Position{X: 400, Y: -10, Z: 2}},
		},
		Moves: []trace.Move{
			{At: 5 * s, Node: 7, Target: trace.Position{X: 300}, Speed: 4.5}, {At: 10 * s, Node: 7, Target: trace.Position{X: 350, Y: 20}, Jump: true},
		},
		Flows: []trace.Flow{
			{Origin: line(17), Source: end(0, 0), Destination: end(7, 1), Kind: trace.CBR, PacketType: "cbr", PacketSize: 512, Rate: 16384,
				Steps: []trace.Step{{At: s}, {At: 9100 * ms, Action: trace.Stop}}},
			{Origin: line(25), Source: end(7, 0), Destination: end(0, 4), Kind: trace.CBR, PacketType: "cbr", PacketSize: 1500, Rate: 24000,
				Jitter: true, MaxPackets: 30, SegmentSize: 1000,
				Steps: []trace.Step{{At: 2 * s}, {At: 4 * s, Action: trace.Change, PacketSize: 100, Rate: 4000}, {At: 6 * s, Action: trace.Stop}}},
			{Origin: line(42), Source: end(0, 1), Destination: end(1, 0), Kind: trace.Exponential, PacketType: "exp", PacketSize: 210, Rate: 16000,
				Bursts: trace.Bursts{On: 500 * ms, Off: 2 * s}, Steps: []trace.Step{{}}},
			{Origin: line(50), Source: end(1, 1), Destination: end(0, 2), Kind: trace.Pareto, PacketType: "tcp", PacketSize: 210, Rate: 16000,
				Bursts: trace.Bursts{On: s, Off: 500 * ms, Shape: 1.2}, Steps: []trace.Step{{}}, TCP: trace.DefaultTCP(), SegmentSize: 1000},
			{Origin: line(60), Source: end(1, 2), Destination: end(7, 2), Kind: trace.FTP, PacketType: "tcp", PacketSize: 512, SegmentSize: 512,
				TCP:   &trace.TCP{Variant: trace.NewReno, Window: 8, InitialWindow: 1, MaxWindow: 4, DelayedAck: 100 * ms},
				Steps: []trace.Step{{At: 12 * s, Action: trace.Offer, PacketSize: 5000}}},
			{Origin: line(74), Source: end(7, 3), Destination: end(1, 3), Kind: trace.Recorded, PacketType: "udp",
				Packets: []trace.RecordedPacket{{At: 3*s + 1, Size: 64, Seq: 5}, {At: 3500 * ms, Size: 80, Seq: 6}}},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%+v\nwant\n%+v", got, want)
	}
}

func TestAByteOrderMarkAndAnyLineEndAreRead(t *testing.T) {
	for _, end := range []string{"\r\n", "\r"} {
		text := "\uFEFFformat_version = 1" + end + "duration = 9" + end + "node = [{id = 0, position = [1, 2]}]"
		s, err := Read(strings.NewReader(text), "f")
		if err != nil || !Recognize([]byte(text)) || s.DurationOrigin.Line != 2 {
			t.Errorf("%q: got %+v, %v", end, s, err)
		}
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	const (
		head = "format_version = 1\nduration = 9\n"
		node = head + "[[node]]\nid = 0\nposition = [1, 2]\n"
		flow = node + "[[flow]]\nfrom = 0\nto = 0\n"
		cbr  = flow + "packet_size = 9\nrate = 9\n"
	)
	for text, want := range map[string]string{
		"[[node]]":                            "f: format_version is missing",
		"format_version = 2\nnew = 1":         "f:1: this file has format version 2",
		"format_version = 1\n":                "f: a scenario needs the key duration",
		"format_version = 1\nduraton = 3":     `f:2: a scenario has no key "duraton"; the nearest is duration`,
		head + "protocol = aodv":              "f:3: not valid TOML",
		head + "duration = 1":                 "f:3: not valid TOML",
		head + "[node]\nid = 1":               "f:3: node: expected a list of tables",
		head + "[[node]]\nid = 1.5":           "f:4: id: expected a whole number",
		head + "[[node]]\nposition = [1]":     "f:4: position: expected [x, y]",
		head + "[[node]]\nposition = [1,nan]": "f:4: position: expected a number",
		head + "[settings]\na.b = 1\n'a.b'=2": "f:5: a.b is also set on line 4",
		node + node[len(head):]:               "f:6: node 0 is also described on line 3",

		node + "moves = [\n{at = 1, to = [1, 1]}]":                "f:7: a move needs either a speed or jump",
		node + "moves = [\n\n{at = -1}]":                          "f:8: at: expected seconds",
		flow + "packet_size = 9":                                  "f:6: a flow of kind cbr needs an interval or a rate",
		flow + "kind = 'voip'":                                    "f:9: kind: expected one of",
		flow + "interval = 0":                                     "f:9: interval: expected seconds above 0",
		flow + "kind = 'ftp'\nrate = 5":                           `f:10: a flow of kind ftp has no key "rate"`,
		flow + "kind = 'recorded'\npackets = [\n[2, 9],\n[1, 9]]": "f:12: this packet is earlier",
		cbr + "interval = 1":                                      "f:11: interval and rate say the same",
		cbr + "start = 2\nstop = 1":                               "f:12: stop is before start",
		cbr + "jitter = 1":                                        "f:11: jitter: expected true or false",
		cbr + "steps = []":                                        "f:11: steps: expected at least one step",
		cbr + "steps = [{at = 1, action = 'offer'}]":              "f:11: a flow of kind cbr has no action offer",
		cbr + "steps = [{at = 2, action = 'start'},\n{at = 1, action = 'stop'}]": "f:12: this step is earlier",
	} {
		if _, err := Read(strings.NewReader(text), "f"); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
