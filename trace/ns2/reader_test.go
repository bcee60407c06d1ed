package ns2_test

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

func read(text string) ([]trace.Event, *ns2.Reader) {
	var events []trace.Event
	r := ns2.NewReader(strings.NewReader(text), "t.tr")
	for r.Scan() {
		events = append(events, *r.Event())
	}
	return events, r
}

const (
	oldData = "r 1.018429732 _18_ AGT  --- 7 cbr 532 [13a 12 1f 800] [energy 9.993035 ei 0.001 es 0.002 et 0.003 er 0.004] ------- [0:1 18:2 29 18] [5] 2 0"
	newData = "r -t 1.018429732 -Hs 18 -Hd 18 -Ni 18 -Nx 500.25 -Ny 100.00 -Nz 0.00 -Ne 9.993035 -Nl AGT -Nw --- -Ma 13a -Md 12 -Ms 1f -Mt 800 " +
		"-Is 0.1 -Id 18.2 -It cbr -Il 532 -If 0 -Ii 7 -Iv 29 -Pn cbr -Pi 5 -Pf 2 -Po 0 "
	taggedData = "r 1.018429732 -s 18 -d 18 -p cbr -k AGT -i 7 -N:loc {500.25 100.00 0.00} -N:en 9.993035 -M:dur 13a -M:s 12 -M:d 1f -M:t 800 " +
		"-IP:s 0 -IP:sp 1 -IP:d 18 -IP:dp 2 -p cbr -e 532 -c 0 -i 7 -IP:ttl 29 -cbr:s 5 -cbr:f 2 -cbr:o 0 "
	wiredData   = "r 1.5 0 1 cbr 500 ------- 0 0.0.0.0 1.0.2.0 0 20"
	taggedWired = "+ 1 -s 0 -d 1 -p cbr -e 500 -c 0 -i 20 -a 0 -x {0.0 1.0 0 ------- null}"
	move        = "M 3.00000 0 (120.00, 100.00, 1.00), (120.00, 200.00), 15.25"
	charge      = "N -t 2.000435 -n 1 -e 99.994844"
)

func TestWirelessFormatsGiveEveryField(t *testing.T) {
	old := trace.Event{
		Time: 1018429732, Kind: trace.Receive, Node: 18, Layer: trace.Agent,
		Packet: trace.Packet{Class: trace.Data, Type: "cbr", UID: 7, Size: 532, Source: trace.Endpoint{Node: 0, Port: 1},
			Destination: trace.Endpoint{Node: 18, Port: 2}, TTL: 29, NextHop: 18, Seq: 5, Hops: 2},
		Link:   trace.LinkHeader{Duration: 314 * trace.Microsecond, Receiver: 18, Transmitter: 31, EtherType: 0x800},
		Energy: trace.Energy{Level: trace.Itemized, Left: 9.993035, Idle: 0.001, Sleep: 0.002, Transmit: 0.003, Receive: 0.004},
	}
	modern := old
	modern.Energy, modern.Located, modern.Position = trace.Energy{Level: trace.LeftOnly, Left: 9.993035}, true, trace.Position{X: 500.25, Y: 100}
	if got, _ := read(oldData + "\n" + newData + "\n" + taggedData + "\n"); !reflect.DeepEqual(got, []trace.Event{old, modern, modern}) {
		t.Errorf("got  %+v\nwant %+v", got, []trace.Event{old, modern, modern})
	}
}

func TestPacketsAreClassified(t *testing.T) {
	const start = "s 1.0 _0_ RTR  --- 0 "
	for _, c := range []struct {
		line    string
		class   trace.Class
		message trace.Message
		hops    int32
	}{
		{start + "PATCHED 48 [0 0 0 0] ------- [8:255 -1:255 30 0] [0x2 1 1 [5 0] [8 4]] (REQUEST)", trace.Control, trace.Request, -1},
		{start + "AOMDV 44 [0 0 0 0] ------- [1:255 -1:255 1 0] [0x1 0 [1 2] 4.000000] (HELLO) [0 0]", trace.Control, trace.Hello, -1},
		{start + "DSR 32 [0 0 0 0] ------- [0:255 1:255 32 0] 1 [1 1] [0 1 0 0->0] [0 0 0 0->0]", trace.Control, trace.Request, -1},
		{start + "DSR 44 [0 0 0 0] ------- [1:255 0:255 255 0] 2 [0 0] [1 0 2 0->1] [0 0 0 0->0]", trace.Control, 0, -1},
		{start + "message 32 [0 0 0 0] ------- [0:255 -1:255 32 0] ", trace.Control, 0, -1},
		{start + "message 32 [0 0 0 0] ------- [0:42 1:42 32 0] ", trace.Data, 0, -1},
		{start + "tcp 40 [0 0 0 0] [energy 1.5] ------- [0:0 1:0 32 0] [3 0] 4 0", trace.Data, 0, 4},
		{start + "ack 40 [0 0 0 0] ------- [0:0 1:0 32 0] [3 0] 1 0", trace.TransportAck, 0, 1},
		{"s 1.0 3 ( 10.00  20.00) AGT  --- 0 cbr 9 [0.00 1 2] ------- [3:0 1:0 32 0] [0] 0 0", trace.Data, 0, 0},
		{"s 1.0 _2_ MAC  --- 0 ARP 86 [0 ffffffff 2 806] ------- [REQUEST 2/2 0/1]", trace.ARP, 0, -1},
		{"D 1.0 _1_ MAC  COL 0 ACK 38 [0 1 0 0] ", trace.Handshake, 0, -1},
		{"s -t 1 -Hs 1 -Hd -2 -Ni 1 -Nx 3 -Ny 1 -Nz 0 -Ne -1.000000 -Nl MAC -Nw --- -Ma 436 -Md 2 -Ms 1 -Mt 0 ", trace.Handshake, 0, -1},
	} {
		events, r := read(c.line + "\n")
		if len(events) != 1 || events[0].Packet.Class != c.class || events[0].Route.Message != c.message || events[0].Packet.Hops != c.hops {
			t.Errorf("%s\ngot %+v, %v", c.line, events, r.Err())
		}
	}
}

func TestLastLineCutAnywhereIsRightOrLeftOut(t *testing.T) {
	for _, line := range []string{oldData, newData, move, charge} {
		whole, _ := read(line + "\n")
		for length := 1; length <= len(line); length++ {
			events, r := read("M 0.0 1 (1, 1, 0), (1, 1), 0\n" + line[:length])
			leftOut := len(events) == 1 && (length == 1 || strings.Contains(strings.Join(r.Warnings(), ""), "t.tr:2: the last line is cut short"))
			if length == len(line) && leftOut || !leftOut && !reflect.DeepEqual(events[1:], whole) {
				t.Errorf("%q gave %+v, %v", line[:length], events[1:], r.Warnings())
			}
		}
	}
}

func TestDamageIsSkippedCountedAndNamed(t *testing.T) {
	lines := []string{charge, strings.Replace(oldData, "1.018", "1;018", 1), "num_nodes is set 3", oldData[:60], "", "Sconfig 0.00000 tap: on",
		"T 1.0 _0_ tora enq 0->2", "v 0 eval {set sim_annotation {x}}", "M 0.0 sc:a cp:b", strings.Replace(oldData, "_18_", "_99999999999_", 1), move}
	events, r := read(strings.Join(lines, "\n") + "\n")
	want := []string{
		`t.tr:2: line skipped: expected a time, found "1;018429732"`,
		"t.tr:3: line skipped: not a trace line",
		`t.tr:4: line skipped: expected -------, found "[energ"`,
		"t.tr: 4 of 11 lines were skipped in all",
	}
	if len(events) != 2 || r.Skipped() != 4 || r.Err() != nil || !reflect.DeepEqual(r.Warnings(), want) {
		t.Errorf("got %d events, %v, %q", len(events), r.Err(), r.Warnings())
	}
}

func TestOtherFilesAreRefusedByName(t *testing.T) {
	late := "N -t 90.0 -n 1 -e 1.0\n"
	for text, want := range map[string]string{
		"n -t * -s 0 -x 5 -y 5 -Z 0 -z 20 -v circle -c black\n":                                                                  "t.tr:1: this is a nam animation",
		late + late + strings.Repeat(charge+"\n", 9):                                                                             "t.tr:7: time goes back from 90 s to 2.000435 s",
		charge + "\n" + strings.Repeat("x", 1<<20+9) + "\n" + charge:                                                             "t.tr:2: the line is longer than the limit",
		"M 0.0 nn:5 x:670 y:670 rp:dsdv\nXL " + oldData + "\n":                                                                   "t.tr: no line could be read (t.tr:2: line skipped",
		charge + "\nN -t 10000000.1 -n 1 -e 1.0\n":                                                                               "t.tr:2: the time is past the limit",
		"r 2 _4_ AGT  --- 9 cbr 9 [0 0 0 0] ------- [2048:0 4194305:1 32 0] [0] 1 0\n":                                           "t.tr: packets arrive from the address 0.1.0, which sends none",
		"s 2 _4_ AGT  --- 9 cbr 9 [0 0 0 0] ------- [65537:0 0:1 32 0] [0] 0 0\n+ 2.1 2 0 cbr 9 ------- 0 1.0.1.0 0.0.0.1 0 9\n": "t.tr: wired and wireless lines disagree",
		"# nothing\n": "t.tr: the trace holds no events",
	} {
		if _, r := read(text); r.Err() == nil || !strings.HasPrefix(r.Err().Error(), want) {
			t.Errorf("got %v, want %q", r.Err(), want)
		}
	}
}

func TestLinesAllocateNothing(t *testing.T) {
	for _, line := range []string{oldData, newData, taggedData, wiredData, taggedWired, charge, strings.Replace(newData, "9.993035", "-1.000000", 1)} {
		text := strings.Repeat(line+"\n", 20_000)
		allocations := testing.AllocsPerRun(1, func() {
			for r := ns2.NewReader(strings.NewReader(text), "t.tr"); r.Scan(); {
			}
		})
		if allocations > 2000 { // buffers take some
			t.Errorf("%v allocations for 20,000 of %s", allocations, line)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{oldData, newData, move, charge, taggedData, wiredData, taggedWired, "+" + wiredData[1:] + "\n" + wiredData, "M 0.0 nn:50 x:670 y:670 rp:aodv"} {
		f.Add(seed + "\n")
	}
	f.Fuzz(func(t *testing.T, text string) {
		events, _ := read(text)
		for _, e := range events {
			if e.Time < 0 || e.Time > trace.MaxDuration || e.Packet.Size < 0 || e.Node < 0 && e.Kind != trace.Begin {
				t.Errorf("impossible event %+v", e)
			}
		}
	})
}

func BenchmarkReader(b *testing.B) {
	text, err := os.ReadFile("../../testdata/chain-old.tr")
	if err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		for r := ns2.NewReader(strings.NewReader(string(text)), "t.tr"); r.Scan(); {
		}
	}
}
