package load_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

func ns2Run(t *testing.T, name string) string {
	t.Helper()
	return unpacked(t, "ns2-runs/"+name)
}

func hasLayer(layers ...string) func(string) bool {
	return func(line string) bool {
		for _, layer := range layers {
			if strings.Contains(line, " "+layer+" ") {
				return true
			}
		}
		return false
	}
}

func TestSettingsAreInferredFromRealTraces(t *testing.T) {
	for name, want := range map[string]map[string]string{
		"batteries-aomdv": {"mac.data_rate": "2e+06", "mac.basic_rate": "1e+06",
			"energy.initial": "0.8", "energy.tx_power": "0.66", "energy.rx_power": "0.395", "energy.idle_power": "0.005"},
		"no-rts-aodv": {"mac.data_rate": "1.1e+07", "mac.basic_rate": "2e+06", "mac.rts_threshold": "3000", "radio.cutoff": "new-trace"},
		// Its thresholds give ranges of 253.2 and 438.5 m.
		"free-space-aodv": {"mac.data_rate": "5.5e+06", "mac.basic_rate": "1e+06", "radio.range": "253.4", "radio.sense_range": "440"},
	} {
		text := ns2Run(t, name)
		for _, layersOff := range [][]string{nil, {"MAC"}} {
			t.Run(name+strings.Join(layersOff, ""), func(t *testing.T) {
				s := mustLoad(t, withoutLines(text, hasLayer(layersOff...)))
				got := map[string]string{}
				for key, setting := range s.Settings {
					got[key] = setting.Value
				}
				if !reflect.DeepEqual(got, want) || !strings.HasSuffix(name, "-"+s.Protocol) {
					t.Errorf("got %s with %v, want %v", s.Protocol, got, want)
				}
				wantWarning(t, s, "does not show radio.propagation, queue.length, so")
			})
		}
	}
}

func TestAgentLinesAloneShowTheDataRate(t *testing.T) {
	s := mustLoad(t, withoutLines(ns2Run(t, "plain-aomdv"), hasLayer("MAC", "RTR")))
	if got := s.Settings["mac.data_rate"].Value; got != "2e+06" {
		t.Errorf("got %s b/s", got)
	}
}

func TestMovementFollowsTheScriptThatMadeTheTrace(t *testing.T) {
	script, text := readFile(t, "ns2-runs/no-rts.tcl"), ns2Run(t, "no-rts-aodv")
	truth, recorded := mustLoad(t, script), mustLoad(t, text)
	if recorded.Duration != 60*trace.Second {
		t.Errorf("the duration is %v", recorded.Duration)
	}
	for at := trace.Time(0); at < recorded.Duration; at += trace.Second / 3 {
		want := truth.PositionsAt(at)
		for i, got := range recorded.PositionsAt(at) {
			if got.Distance(want[i]) > 0.05 {
				t.Fatalf("node %d at %v: %v, want %v", i, at, got, want[i])
			}
		}
	}
}

func TestPositionsStandInForMissingMLines(t *testing.T) {
	s := mustLoad(t, withoutLines(readFile(t, "chain-new.tr"), func(line string) bool { return line[0] == 'M' }))
	wantWarning(t, s, "node 2 changed place with no M line")
	if got := s.PositionsAt(7 * trace.Second)[2]; got.Distance(trace.Position{X: 540, Y: 100}) > 0.1 {
		t.Errorf("node 2 is at %v", got)
	}
}

func TestEveryPacketIsKeptWithItsTimeAndSize(t *testing.T) {
	flows := mustLoad(t, readFile(t, "chain-new.tr")).Flows
	var want []trace.RecordedPacket
	for i := range int32(20) {
		want = append(want, trace.RecordedPacket{At: trace.Second + trace.Time(i)*400*trace.Millisecond, Size: 512, Seq: i})
	}
	if len(flows) != 1 || !reflect.DeepEqual(flows[0].Packets, want) {
		t.Errorf("got %+v", flows)
	}
}

func TestMovementFilePlacesWhatTheOldFormatCannot(t *testing.T) {
	old, script := readFile(t, "chain-old.tr"), readFile(t, "chain.tcl")
	const want = "a: the trace gives no position for nodes 0, 1 (the old format places only nodes that get a setdest): add the run's movement file"
	if _, err := loadTexts(t, load.Options{OnlyMovement: true}, old); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v", err)
	}
	s := mustLoad(t, strings.Replace(script, "setdest 900", "setdest 1", 1), old)
	if s.Nodes[1].Start.X != 300 || len(s.Moves) != 1 || s.Moves[0].Target.X != 900 || s.Flows[0].Kind != trace.Recorded {
		t.Errorf("the trace's movement and packets should win: %+v", s)
	}
	wantWarning(t, s, "the packets recorded here are replayed, and not the flows of a")
	wantWarning(t, mustLoad(t, old, strings.Replace(script, "X_ 500", "X_ 550", 1)), "disagree on the start of node 2")
}

func TestFlagBeatsScriptBeatsInference(t *testing.T) {
	script := "Mac/802_11 set dataRate_ 11Mb\nMac/802_11 set basicRate_ 11Mb\n"
	s, err := loadTexts(t, load.Options{Settings: trace.Settings{"mac.basic_rate": {Value: "2Mb"}}}, readFile(t, "chain-new.tr"), script)
	if err != nil {
		t.Fatal(err)
	}
	got := []string{s.Settings["mac.basic_rate"].Value, s.Settings["mac.data_rate"].Origin.String(), s.Settings["energy.initial"].Origin.String()}
	if want := []string{"2Mb", "b:1", "inferred from a"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUnequalBatteriesAreKeptApart(t *testing.T) {
	var text strings.Builder
	for line := range strings.Lines(readFile(t, "chain-new.tr")) {
		if strings.Contains(line, " -Ni 1 ") || strings.Contains(line, " -n 1 ") {
			line = strings.NewReplacer("-Ne 4.", "-Ne 74.", "-e 4.", "-e 74.").Replace(line)
		}
		text.WriteString(line)
	}
	s := mustLoad(t, text.String())
	if got := []trace.Joules{s.Nodes[0].Battery, s.Nodes[1].Battery, s.Nodes[2].Battery}; !reflect.DeepEqual(got, []trace.Joules{5, 75, 5}) {
		t.Errorf("got %v", got)
	}
}

func TestCutGzipGivesWhatItHeld(t *testing.T) {
	compressed := gzipped(ns2Run(t, "plain-aomdv"))
	events := 0
	report, err := load.Events("-", strings.NewReader(compressed[:len(compressed)/2]), trace.SinkFunc(func(*trace.Event) { events++ }))
	if err != nil || events < 5000 || !strings.Contains(strings.Join(report.Warnings, ""), "the compressed data is cut short here") {
		t.Errorf("got %d events, %+v, %v", events, report, err)
	}
}

func TestEachTCPConnectionBecomesOneFlow(t *testing.T) {
	movement := withoutLines(readFile(t, "ns2-runs/tcp.tcl"), func(line string) bool { return strings.Contains(line, "tcp_") || strings.Contains(line, "app_") })
	s := mustLoad(t, withoutLines(ns2Run(t, "tcp-aodv"), hasLayer("MAC")), movement)
	if len(s.Flows) != 2 || s.Settings["mac.data_rate"].Value != "1e+06" {
		t.Fatalf("got %+v with %v", s.Flows, s.Settings)
	}
	for i, start := range []float64{1.0173, 2.5219} {
		f := s.Flows[i]
		if f.Kind != trace.FTP || f.SegmentSize != 1000 || *f.TCP != *trace.DefaultTCP() || f.Steps[0] != (trace.Step{At: trace.Seconds(start)}) {
			t.Errorf("got %+v over %+v", f, f.TCP)
		}
	}
	if endless, stopped := s.Flows[0].Steps, s.Flows[1].Steps; len(endless) != 1 || len(stopped) != 2 ||
		stopped[1].Action != trace.Stop || stopped[1].At < trace.Seconds(8) || stopped[1].At > trace.Seconds(8.3) {
		t.Errorf("got the steps %v and %v; only the second flow stops, at 8.3 s", endless, stopped)
	}
	wantWarning(t, s, "2 TCP connections are taken for bulk transfer")
}

func TestTCPThatNumbersBytesIsSentAsRecorded(t *testing.T) {
	var text strings.Builder
	for i := range 5 {
		fmt.Fprintf(&text, "s 1.%d00000000 _0_ AGT  --- %d tcp 576 [0 0 0 0] ------- [0:0 1:0 32 0] [%d 1] 0 0\n", i, i, 1+536*i)
	}
	s := mustLoad(t, text.String(), "$node_(0) set X_ 1\n$node_(1) set X_ 2\n")
	if len(s.Flows) != 1 || len(s.Flows[0].Packets) != 5 {
		t.Errorf("got %+v", s.Flows)
	}
	wantWarning(t, s, "1 TCP connection is not numbered by segment")
}

func TestTaggedAndHierarchicalTracesGiveAScenario(t *testing.T) {
	for _, name := range []string{"flat-tagged", "hierarchical-old", "hierarchical-new", "hierarchical-tagged"} {
		s, _, err := load.Scenario([]string{testdata + "ns2-formats/" + name + ".tr.zst"}, load.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(s.Settings["mac.data_rate"].Value)
		for _, node := range s.Nodes {
			got += fmt.Sprintf(", %d at %g", node.ID, node.Start.X)
		}
		for _, flow := range s.Flows {
			got += fmt.Sprintf(", %d from %d to %d", len(flow.Packets), flow.Source.Node, flow.Destination.Node)
		}
		if want := "1e+06, 0 at 100, 1 at 300, 2 at 500, 3 at 700, 12 from 0 to 3, 3 from 2 to 1"; got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestWiredAndNamFilesGiveNoScenario(t *testing.T) {
	for name, want := range map[string]string{"wired-old": "has wired links", "mixed-new": "has wired links", "lan-tagged": "has wired links", "wired-nam": "is a nam animation"} {
		if _, _, err := load.Scenario([]string{testdata + "ns2-formats/" + name + ".tr.zst"}, load.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
