package load_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

func unpacked(t *testing.T, name string) string {
	t.Helper()
	text, err := zstd.DecodeTo(nil, []byte(readFile(t, name+".tr.zst")))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func wantNoWarning(t *testing.T, s *trace.Scenario, part string) {
	t.Helper()
	if strings.Contains(strings.Join(s.Warnings, "\n"), part) {
		t.Errorf("a warning has %q: %q", part, s.Warnings)
	}
}

func TestAConnectionThatSentOnlyItsSYNGetsNoData(t *testing.T) {
	s := mustLoad(t, unpacked(t, "inference/syn-only"))
	if want := []trace.Step{{At: trace.Second, Action: trace.Start}, {At: trace.Second, Action: trace.Stop}}; !slices.Equal(s.Flows[0].Steps, want) {
		t.Errorf("got %v", s.Flows[0].Steps)
	}
	wantNoWarning(t, s, "bulk")
}

// tcpLines writes "s" or "r", a time and a sequence number as a segment that node 0 sends, or an ack that it receives.
func tcpLines(end float64, events ...any) string {
	text := "M 0.00000 0 (10.00, 10.00, 0.00), (10.00, 10.00), 0.00\nM 0.00000 1 (90.00, 10.00, 0.00), (90.00, 10.00), 0.00\n"
	for e := range slices.Chunk(events, 3) {
		what := "ack 40 [0 0 0 0] ------- [1:0 0:0 32 0]"
		if e[0] == "s" {
			what = fmt.Sprintf("tcp %d [0 0 0 0] ------- [0:0 1:0 32 0]", 40+1000*min(1, e[2].(int)))
		}
		text += fmt.Sprintf("%s %v _0_ AGT  --- 0 %s [%d 0] 0 0\n", e[0], e[1], what, e[2])
	}
	return text + fmt.Sprintf("M %.5f 1 (90.00, 10.00, 0.00), (90.00, 10.00), 0.00\n", end)
}

func TestATransferIsEndlessOnlyIfItsSenderWasStillTrying(t *testing.T) {
	opened := []any{"s", 1, 0, "r", 2, 0, "s", 2, 1, "s", 2, 2}
	wide := append(slices.Clip(opened), "s", 2, 3, "s", 2, 4, "s", 2, 5, "s", 2, 6)
	for name, c := range map[string]struct {
		text    string
		endless bool
		warning string
	}{
		"a SYN that is sent again":      {tcpLines(20, "s", 1, 0, "s", 4, 0, "s", 10, 0), true, "never answered"},
		"a SYN that is not":             {tcpLines(20, "s", 1, 0), false, "limited by the application"},
		"data that may be resent yet":   {tcpLines(30, opened...), true, "bulk transfer"},
		"data that is never resent":     {tcpLines(100, opened...), false, "limited by the application"},
		"acks that release no new data": {tcpLines(5, append(wide, "r", 3, 1, "r", 3.1, 2, "r", 3.2, 3, "r", 3.3, 4)...), false, "limited"},
	} {
		s := mustLoad(t, c.text)
		steps := s.Flows[0].Steps
		if endless := steps[len(steps)-1].Action == trace.Start; endless != c.endless {
			t.Errorf("%s: got %v", name, steps)
		}
		wantWarning(t, s, c.warning)
	}
}

func TestAScriptDescribesTheConnectionsThatStartAsRecorded(t *testing.T) {
	text, script := ns2Run(t, "tcp-aodv"), readFile(t, "ns2-runs/tcp.tcl")
	s := mustLoad(t, text, script)
	if stop := s.Flows[1].Steps[1]; stop.At != trace.Seconds(8.3) || s.Flows[1].Origin.File != "b" {
		t.Errorf("got %+v", s.Flows[1])
	}
	wantNoWarning(t, s, "TCP")
	wantNoWarning(t, s, "the packets recorded here")

	s = mustLoad(t, text, strings.Replace(script, "2.5219", "2.7", 1))
	if s.Flows[0].Origin.File != "b" || s.Flows[1].Origin.File != "a" {
		t.Errorf("got %+v", s.Flows)
	}
	wantWarning(t, s, "1 TCP connection is taken for bulk transfer")
}

func TestPowersAreInferredWhereIdlingTakesMost(t *testing.T) {
	idle := unpacked(t, "inference/idle")
	for name, c := range map[string]struct{ text, want string }{
		"old format":      {idle, "1.4 0.95 0.9"},
		"without RTS":     {unpacked(t, "inference/idle-no-rts"), "2 1 0.2"},
		"free idling":     {unpacked(t, "inference/free-idling"), "1.4 0.95 0"},
		"little idling":   {unpacked(t, "inference/little-idling"), "  0.001"},
		"without N lines": {withoutLines(idle, func(line string) bool { return line[0] == 'N' }), "  0.9"},
	} {
		set := mustLoad(t, c.text).Settings
		if got := set["energy.tx_power"].Value + " " + set["energy.rx_power"].Value + " " + set["energy.idle_power"].Value; got != c.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestATraceOfAnotherMACIsNotReplayedSilently(t *testing.T) {
	smac := readFile(t, "faults/smac-hops.tr")
	s := mustLoad(t, smac)
	if len(s.Gaps) != 1 || s.Gaps[0].What != "the MAC S-MAC" {
		t.Errorf("got %+v", s.Gaps)
	}
	s, err := loadTexts(t, load.Options{Settings: trace.Settings{"mac.type": {Value: "802.11"}}}, smac)
	if err != nil || len(s.Gaps) > 0 {
		t.Errorf("the gap's advice gives %+v, %v", s, err)
	}
}

func TestDefaultsAreNamedOnlyIfNoInputGivesThem(t *testing.T) {
	text, script := readFile(t, "faults/range-warning.tr"), readFile(t, "faults/range-warning.tcl")
	plain, plainScript := unpacked(t, "inference/syn-only"), readFile(t, "inference/syn-only.tcl")
	wantWarning(t, mustLoad(t, text), "radio.range is taken to be 100 m")
	wantWarning(t, mustLoad(t, plain), "does not show radio.propagation, radio.range, queue.length")
	wantWarning(t, mustLoad(t, text, "Phy/WirelessPhy set Pt_ 7.214e-3\n"), "does not show radio.propagation, queue.length")
	wantNoWarning(t, mustLoad(t, text, script), "does not show")
	wantNoWarning(t, mustLoad(t, plain, plainScript), "does not show")
}

func TestUnplacedNodesAreListedForACallerThatAsks(t *testing.T) {
	in, err := load.Read([]string{testdata + "faults/who-dropped.tr"}, load.Options{AllowIncomplete: true})
	if err != nil || !slices.Equal(in.Unplaced, []trace.NodeID{0, 3, 7}) || len(in.Scenario.Flows) != 1 {
		t.Fatalf("got %+v, %v", in, err)
	}
	wantWarning(t, in.Scenario, "no position for nodes 0, 3, 7")
}

func TestCoordinatesInDegreesAreNoticed(t *testing.T) {
	degrees := readFile(t, "faults/degrees.tcl")
	wantWarning(t, mustLoad(t, degrees), "only 4 cm wide, and nodes move at up to 10 m/s: its coordinates may be in degrees")
	wantWarning(t, mustLoad(t, strings.ReplaceAll(degrees, "8.4312", "10.4312")), "only 2 m wide")
	wantNoWarning(t, mustLoad(t, strings.ReplaceAll(degrees, "8.4312", "18.4312")), "degrees")
	wantNoWarning(t, mustLoad(t, strings.ReplaceAll(degrees, "49.0", "490.0")), "degrees")
}

func TestOtherSimulatorsFilesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		readFile(t, "faults/qualnet.stat"): "QualNet",
		"t 1.00282 /NodeList/0/DeviceList/0/$ns3::WifiNetDevice/Phy/State/Tx DsssRate1Mbps ns3::WifiMacHeader (DATA)\n": "ASCII trace of ns-3",
		"+ 2 /NodeList/0/DeviceList/0/$ns3::PointToPointNetDevice/TxQueue/Enqueue ns3::PppHeader (IP)\n":                "ASCII trace of ns-3",
		"r 1.0032 DsssRate1Mbps ns3::WifiMacHeader (DATA)\n":                                                            "ASCII trace of ns-3",
		"now=+0ns node=0 pos=1.000:2.000:0.000 vel=0.000:0.000:0.000\n":                                                 "mobility trace of ns-3",
		"<?xml version=\"1.0\" ?>\n<FlowMonitor>\n":                                                                     "FlowMonitor",
		"\xd4\xc3\xb2\xa1\x02\x00\x04\x00\x00\x00\x00\x00\x00\x00\x00\x00\xff\xff\x00\x00\x69\x00\x00\x00":              "pcap",
	} {
		_, err := load.Events("-", strings.NewReader(text), nil)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "is not read") {
			t.Errorf("for %s, got %v", want, err)
		}
	}
}

func TestANoBreakSpaceInTOMLIsASpace(t *testing.T) {
	text := readFile(t, "faults/nbsp.toml")
	if s := mustLoad(t, text); !strings.Contains(text, "\u00a0") || s.Duration != 5*trace.Second || len(s.Nodes) != 1 {
		t.Errorf("got %+v from %q", s, text)
	}
}

func TestTheFormatOfATraceGivesItsCutoff(t *testing.T) {
	const ownHeader = "v 0 eval {set sim_annotation {nsreplay trace 1 protocol aodv seed 1 nodes 4 duration 2.0 mac on}}\n"
	old, modern, tagged := unpacked(t, "macs/dcf-old"), unpacked(t, "macs/dcf-new"), unpacked(t, "macs/dsr-tagged")
	for text, want := range map[string]string{old: "", modern: "new-trace", tagged: "new-trace", ownHeader + modern: ""} {
		if got := mustLoad(t, text).Settings["radio.cutoff"].Value; got != want {
			t.Errorf("got %q, want %q, for %.60q", got, want, text)
		}
	}
}

func TestAConnectionWhoseSinkNeverAcksGetsNoData(t *testing.T) {
	const arrival = "r 1.1 _1_ AGT  --- 0 tcp 40 [13a 1 0 800] ------- [0:0 1:0 32 1] [0 0] 1 0\n"
	s := mustLoad(t, strings.Replace(tcpLines(20, "s", 1, 0, "s", 4, 0, "s", 10, 0), "s 4 ", arrival+"s 4 ", 1))
	if f := s.Flows[0]; f.TCP != nil || len(f.Packets) != 3 {
		t.Errorf("got %+v", f)
	}
	wantWarning(t, s, "heard but never acknowledged")
}
