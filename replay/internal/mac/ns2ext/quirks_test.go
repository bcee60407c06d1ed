package ns2ext_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

func TestTheRoutersCopyKeepsTheMACsHeader(t *testing.T) {
	for quirks, want := range map[string]int32{"true": 560, "false": 532} {
		b := pair()
		b.protocol = "aodv"
		b.jump(1, 1.5, 9000)
		drops := b.run(t, "ns2.quirks="+quirks).filter(func(e *trace.Event) bool { return e.Reason == trace.LinkFailure })
		if len(drops) != 1 || drops[0].Packet.Size != want || (b.quirks["ext-kept-header"] == 1) != (quirks == "true") {
			t.Errorf("with quirks %s: the drops %v, and the counts %v", quirks, drops, b.quirks)
		}
	}
}

func TestNoEnergyIsChargedButWithoutQuirks(t *testing.T) {
	const airtime = 328e-6
	for quirks, want := range map[string][]float64{"true": {0, 0}, "false": {0.66 * airtime, 0.395 * airtime}} {
		b := newBench(2, 0, 1000) // so that the frame is decoded, though it is below the sense threshold
		b.beacon(0, 1)
		spent := make([]float64, 2)
		for _, e := range b.run(t, "energy.initial=1", "ns2.quirks="+quirks).events {
			if e.Kind == trace.Metered {
				spent[e.Node] = float64(1 - e.Energy.Left)
			}
		}
		isClose := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
		if !slices.EqualFunc(spent, want, isClose) || (b.quirks["ext-no-energy"] == 1) != (quirks == "true") {
			t.Errorf("with quirks %s the nodes spend %v J, want %v; the counts are %v", quirks, spent, want, b.quirks)
		}
	}
}

func TestOffDoesNothingButWithoutQuirks(t *testing.T) {
	for quirks, want := range map[string]int{"true": 3, "false": 2} {
		for _, node := range []trace.NodeID{0, 1} {
			b := newBench(4, 0, 100)
			b.beacon(0, 1, 2, 3)
			b.Changes = []trace.NodeChange{
				{Node: node, TimedChange: trace.TimedChange{At: trace.Seconds(1.5), What: trace.SwitchOff}},
				{Node: node, TimedChange: trace.TimedChange{At: trace.Seconds(2.5), What: trace.SwitchOn}},
			}
			if got := len(b.run(t, "ns2.quirks="+quirks).received(1)); got != want ||
				b.quirks["ext-never-off"] != want-2 {
				t.Errorf("with quirks %s and node %d off, %d arrive; the counts are %v", quirks, node, got, b.quirks)
			}
		}
	}
}

func TestASignalThatIsNotMonitoredHasTheWrongSINR(t *testing.T) {
	// With 802.11a's values, a frame has 8 times the noise at 100 m and 0.94 times at 300 m.
	for quirks, want := range map[string][]int{"true": {0, 1}, "false": {1, 0}} {
		b := newBench(2, 0, 100, 300)
		b.beacon(0, 1)
		b.run(t, "mac.profile=802.11a", "radio.monitor_threshold=3e-12", "radio.cutoff=off", "ns2.quirks="+quirks)
		got := []int{len(b.received(1)), len(b.received(2))}
		if !slices.Equal(got, want) || b.quirks["ext-weak-signals"] != 2*want[1] {
			t.Errorf("with quirks %s the two nodes receive %v, want %v; the counts are %v", quirks, got, want, b.quirks)
		}
	}
}

func TestErrorModelsSpoilFrames(t *testing.T) {
	for setting, wantCrashes := range map[string]int{"radio.errors_out=1": 0, "radio.errors_in=1": 1} {
		b := newBench(2, 0, 100)
		b.beacon(0, 1)
		if b.run(t, setting); len(b.received(1)) != 0 || b.quirks["ext-incoming-errors"] != wantCrashes {
			t.Errorf("with %s, %d arrive; the counts are %v", setting, len(b.received(1)), b.quirks)
		}
	}
}

func TestSettingsThatCannotWorkAreNamed(t *testing.T) {
	for settings, want := range map[string]string{
		"mac.cw_max=7":            "mac.cw_max: 7 is below mac.cw_min, 15",
		"radio.header_time=200us": "longer than a whole ACK",
		"radio.propagation=nakagami radio.nakagami_d1_gamma=100": "the zones overlap",
		"mac.data_rate=11Mb radio.rx_threshold=1e-9":             "does not use radio.rx_threshold, mac.data_rate",
		"radio.sense_threshold=1e-14":                            "never clear again",
	} {
		plan, err := pair().prepare(strings.Fields(settings)...)
		var said string
		if err != nil {
			said = err.Error()
		} else {
			said = strings.Join(plan.Warnings(), "\n")
		}
		if !strings.Contains(said, want) {
			t.Errorf("with %s, got %q, want %q", settings, said, want)
		}
	}
}
