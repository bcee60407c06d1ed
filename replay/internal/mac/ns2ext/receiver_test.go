package ns2ext_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// expectRange broadcasts to a node just within the whole metres given, and to one just beyond them.
func expectRange(t *testing.T, metres float64, modulation int, settings ...string) {
	t.Helper()
	b := newBench(2, 0, metres-0.5, -metres-1)
	b.beacon(0, 1).Modulation = modulation
	if b.run(t, settings...); len(b.received(1)) != 1 || len(b.received(2)) != 0 {
		t.Errorf("with %v and modulation %d, the range is not %g m", settings, modulation, metres)
	}
}

func TestEachModulationHasItsRangeAndAirtime(t *testing.T) {
	for modulation, want := range []struct{ metres, airtime float64 }{{1190, 328}, {1001, 176}, {669, 100}, {290, 60}} {
		expectRange(t, want.metres, modulation)
		b := newBench(2, 0, 100)
		b.beacon(0, 1).Modulation = modulation
		b.run(t).expectTimes(t, trace.Receive, trace.Agent, 1, 50.333+want.airtime)
	}
}

func TestEachProfileAndModelHasItsRange(t *testing.T) {
	expectRange(t, 163, 0, "mac.profile=802.11a")
	expectRange(t, 202, 0, "mac.profile=802.11p")
	expectRange(t, 231, 0, "mac.profile=802.11p", "radio.propagation=nakagami", "radio.nakagami_fading=false")
	expectRange(t, 453, 0, "mac.type=802.11", "radio.propagation=nakagami", "radio.nakagami_fading=false")
	expectRange(t, 300, 0, "mac.profile=802.11p", "radio.range=300")
	expectRange(t, 600, 0, "radio.propagation=nakagami", "radio.nakagami_fading=false", "radio.range=600")
}

func TestTheSenseRangeCanBeGivenInMetres(t *testing.T) {
	for metres, defers := range map[float64]bool{549: true, 551: false} {
		b := newBench(2, 0, metres)
		b.beacon(0, 1)
		b.beacon(1, 1.0001)
		sends := b.run(t, "radio.range=250", "radio.sense_range=550").filter(func(e *trace.Event) bool {
			return e.Layer == trace.MAC && e.Kind == trace.Send
		})
		if got := sends[1].Time > trace.Seconds(1.000125); got != defers {
			t.Errorf("at %g m the second frame starts at %v", metres, sends[1].Time)
		}
	}
}

func TestAStrongFrameTakesOverOnlyDuringAHeader(t *testing.T) {
	const far, near = 1, 2
	for _, c := range []struct {
		late     float64 // the near frame, in seconds
		settings string
		want     []trace.NodeID
	}{
		{-20e-6, "", []trace.NodeID{near}},
		{20e-6, "", []trace.NodeID{near}},
		{20e-6, "radio.preamble_capture=false", nil},
		{100e-6, "", nil},
		{100e-6, "radio.data_capture=true", nil},
		{100e-6, "radio.data_capture=true radio.data_capture_ratio=10", []trace.NodeID{near}},
	} {
		b := newBench(2, 0, -180, 40)
		b.beacon(far, 1)
		b.beacon(near, 1+c.late)
		b.run(t, append(strings.Fields(c.settings), "mac.profile=802.11p")...)
		if got := b.received(0); !slices.Equal(got, c.want) {
			t.Errorf("%g s late, with %q: got frames from %v, want %v", c.late, c.settings, got, c.want)
		}
	}
}

func TestInterferenceAddsUp(t *testing.T) {
	for interferers, want := range map[int]int{1: 1, 2: 0} {
		b := newBench(2, 0, 120, -300, -300.1)
		b.beacon(1, 1)
		for i := range interferers {
			b.beacon(trace.NodeID(2+i), 1.0001)
		}
		if got := len(b.run(t, "mac.profile=802.11p").received(0)); got != want {
			t.Errorf("with %d interferers, %d arrive", interferers, got)
		}
	}
}

func TestFadingGivesNS2sShareAtEachDistance(t *testing.T) {
	const broadcasts = 4000
	b := newBench(1+0.002*broadcasts, 0, 50, 100, 150, 200, 250, 300, 400)
	b.pace(trace.CBR, trace.Broadcast, 200, 0.002, 1)
	b.run(t, "mac.profile=802.11p", "radio.propagation=nakagami")
	for i, want := range []float64{0.990, 0.792, 0.665, 0.503, 0.252, 0.079, 0.001} {
		// Three standard deviations of the difference between two such samples.
		allowed := 3*math.Sqrt(2*want*(1-want)/broadcasts) + 1.0/broadcasts
		if got := float64(len(b.received(trace.NodeID(i+1)))) / broadcasts; math.Abs(got-want) > allowed {
			t.Errorf("at %g m the share is %.3f, want %.3f", b.Nodes[i+1].Start.X, got, want)
		}
	}
}

func TestPlain80211FadesToo(t *testing.T) {
	const broadcasts = 2000
	b := newBench(1+0.005*broadcasts, 0, 452.5) // where the mean power is the threshold
	b.pace(trace.CBR, trace.Broadcast, 200, 0.005, 1)
	b.run(t, "mac.type=802.11", "radio.propagation=nakagami", "radio.nakagami_m2=1")
	if got := float64(len(b.received(1))) / broadcasts; math.Abs(got-1/math.E) > 0.035 {
		t.Errorf("under Rayleigh's fading the share is %.3f, want 1/e", got)
	}
}
