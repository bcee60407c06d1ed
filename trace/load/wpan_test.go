package load_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

const recordedRuns = "../../testdata/ns2-runs/"

func loadRecorded(t *testing.T, names ...string) *trace.Scenario {
	t.Helper()
	for i := range names {
		names[i] = recordedRuns + names[i]
	}
	s, _, err := load.Scenario(names, load.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAWPANTraceShowsItsPowersAndRange(t *testing.T) {
	s := loadRecorded(t, "wpan-grid-aodv.tr.zst", "wpan-grid.tcl")
	for key, want := range map[string][2]float64{ // what ns-2 was given, and by what share the estimate may miss it
		"energy.initial": {1, 0}, "energy.tx_power": {0.0313, 0.02}, "energy.rx_power": {0.0353, 0.02}, "energy.idle_power": {0.000712, 0.1},
		"radio.range": {40, 0.05}, "radio.sense_range": {40, 0.05},
	} {
		if got, _ := strconv.ParseFloat(s.Settings[key].Value, 64); math.Abs(got-want[0]) > want[1]*want[0] {
			t.Errorf("%s is %g, want %g", key, got, want[0])
		}
	}
	if _, withoutACKs := s.Settings[trace.WPANAcks]; s.Settings["mac.type"].Value != "802.15.4" || withoutACKs || len(s.Gaps) > 0 {
		t.Errorf("the settings are %v, with the gaps %v", s.Settings, s.Gaps)
	}
}

// The new format names no command, so the roles must follow from addresses and times.
func TestAWPANTraceShowsHowItsPANBegan(t *testing.T) {
	inferred, written := loadRecorded(t, "wpan-pan-dsdv.tr.zst").Changes, loadRecorded(t, "wpan-pan.tcl").Changes
	if len(inferred) != len(written) {
		t.Fatalf("got %v, want %v", inferred, written)
	}
	for i, want := range written {
		got := inferred[i]
		answeredNobody := got.What == trace.StartDevice && want.What == trace.StartRouter && got.Node == 2
		if got.Node != want.Node || got.What != want.What && !answeredNobody || got.Value != want.Value ||
			math.Abs((got.At-want.At).Seconds()) > 0.002 {
			t.Errorf("got %v at %v on node %d, want %v at %v on node %d", got, got.At, got.Node, want, want.At, want.Node)
		}
	}
}
