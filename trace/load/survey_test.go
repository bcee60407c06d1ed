package load_test

import (
	"cmp"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// readMesh reads a trace of testdata/layouts/mesh.tcl, whose variants record.sh lists.
func readMesh(variant string, options load.Options) (*load.Inputs, error) {
	return load.Read([]string{testdata + "layouts/" + variant + ".tr.zst"}, options)
}

func TestTraceAloneGivesTheRadioAndQueueOfItsScript(t *testing.T) {
	keys := []string{"radio.range", "radio.sense_range", "radio.propagation", "queue.length", "queue.type"}
	for _, c := range []struct {
		variant string
		step    float64
		want    map[string]string
	}{
		{"plain", 150, nil},
		{"fast", 150, map[string]string{"mac.data_rate": "1.1e+07"}},
		{"weak", 80, map[string]string{"radio.range": "100", "radio.sense_range": "220", "queue.length": "50"}},
		{"senses-little", 150, map[string]string{"radio.sense_range": "250.1"}},
		{"free-space", 420, map[string]string{"radio.propagation": "free-space"}},
		{"drop-tail", 150, map[string]string{"queue.length": "10", "queue.type": "drop-tail"}},
		{"long-queue", 150, map[string]string{"queue.length": "100"}}, // of its 500 places, no more were seen in use
		{"dsr-queue", 150, map[string]string{"queue.length": "20", "queue.type": "priority"}},
	} {
		t.Run(c.variant, func(t *testing.T) {
			in, err := readMesh(c.variant, load.Options{})
			if err != nil {
				t.Fatal(err)
			}
			s := in.Scenario
			for _, key := range keys {
				if got := s.Settings[key].Value; got != c.want[key] {
					t.Errorf("%s is %q, not %q: %q", key, got, c.want[key], s.Warnings)
				}
			}
			if metres := s.Nodes[5].Start.Distance(s.Nodes[6].Start); metres < c.step-1 || metres > c.step+1 || !s.Nodes[5].Estimated {
				t.Errorf("two neighbours are %.1f m apart: %+v", metres, s.Nodes[5])
			}
			if got, want := s.Settings["mac.data_rate"].Value, cmp.Or(c.want["mac.data_rate"], "1e+06"); got != want {
				t.Errorf("mac.data_rate is %q, not %q", got, want)
			}
			wantWarning(t, s, "is estimated from the times of frames")
		})
	}
}

func TestTracesThatGiveNoDistancesAreRefusedWithTheReason(t *testing.T) {
	for variant, reason := range map[string]string{
		"short-preamble": "do not follow ns-2's default 802.11",
		"short-slot":     "do not follow ns-2's default 802.11",
		"shadowing":      "no one range explains",
	} {
		_, err := readMesh(variant, load.Options{})
		if err == nil || !strings.Contains(err.Error(), reason) || !strings.Contains(err.Error(), "script, movement file or nam file") {
			t.Errorf("%s: got %v", variant, err)
		}
		if in, err := readMesh(variant, load.Options{AllowIncomplete: true}); err != nil || len(in.Unplaced) == 0 {
			t.Errorf("%s cannot be inspected: %v", variant, err)
		}
	}
}

func TestTraceThatLacksItsRelaysLinesIsRefused(t *testing.T) {
	text := withoutLines(unpacked(t, "layouts/plain"), func(line string) bool { return line[0] == 'r' && strings.Contains(line, " RTR ") })
	if _, err := loadTexts(t, load.Options{}, text); err == nil || !strings.Contains(err.Error(), "lines are missing") {
		t.Errorf("got %v", err)
	}
}

func TestUsersSettingsBeatTheInferredRanges(t *testing.T) {
	for given, want := range map[[2]string][2]string{
		{"radio.range", "120"}:         {"120", "220"},
		{"radio.range", "300"}:         {"300", ""},
		{"radio.tx_power", "0.1"}:      {"", ""},
		{"radio.rx_threshold", "1e-8"}: {"", "220"},
		{"radio.sense_range", "400"}:   {"100", "400"},
	} {
		in, err := readMesh("weak", load.Options{Settings: trace.Settings{given[0]: {Value: given[1]}}})
		if err != nil {
			t.Fatal(err)
		}
		settings := in.Scenario.Settings
		if got := [2]string{settings["radio.range"].Value, settings["radio.sense_range"].Value}; got != want {
			t.Errorf("with %v the ranges are %q, not %q", given, got, want)
		}
	}
}

func TestLayoutOfASeedDoesNotDependOnTheFirstSeed(t *testing.T) {
	read := func(seed int64) *load.Inputs {
		in, err := load.Read([]string{testdata + "fidelity/scripts/trace-layout-line.tr.zst"}, load.Options{Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		return in
	}
	first := read(1)
	third, err := first.Draw(3)
	if err != nil || !reflect.DeepEqual(third, read(3).Scenario) {
		t.Errorf("seed 3 has two scenarios; error %v", err)
	}
	if !reflect.DeepEqual(first.Scenario, read(1).Scenario) || reflect.DeepEqual(first.Scenario.Nodes, third.Nodes) {
		t.Error("seed 1 should keep a layout of its own")
	}
}

func TestGivenPositionsAnchorTheOthers(t *testing.T) {
	const corners = "$node_(0) set X_ 10\n$node_(0) set Y_ 10\n$node_(3) set X_ 460\n$node_(3) set Y_ 10\n" +
		"$node_(8) set X_ 10\n$node_(8) set Y_ 310\n"
	s := mustLoad(t, readFile(t, "layouts/plain.tr.zst"), corners)
	for i, node := range s.Nodes {
		truth, isGiven := trace.Position{X: float64(10 + 150*(i%4)), Y: float64(10 + 150*(i/4))}, i == 0 || i == 3 || i == 8
		if off := node.Start.Distance(truth); off > 1 || isGiven && off > 0 || node.Estimated == isGiven {
			t.Errorf("%+v should be at %v", node, truth)
		}
	}
}

func TestTraceWithNoRoutingIsOfTheDirectProtocol(t *testing.T) {
	in, err := readMesh("dumb", load.Options{})
	if err != nil || in.Scenario.Protocol != "direct" {
		t.Errorf("got %+v, %v", in, err)
	}
}
