package replay

import (
	"math"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// sharesHeard has one node broadcast to two. It returns the share of frames that one gets, and the share that both do.
func sharesHeard(t *testing.T, settings ...string) (byOne, byBoth float64) {
	const frames = 4000
	times := make([]float64, frames)
	for i := range times {
		times[i] = float64(i)
	}
	b := newBench(frames, 0, 100, 200)
	b.broadcast(0, times...)
	b.run(t, settings...)
	var listeners [frames]int
	for _, e := range b.events {
		if e.Layer == trace.MAC && e.Kind == trace.Receive {
			listeners[e.Time/trace.Second]++
		}
	}
	for _, count := range listeners {
		byOne += float64(count) / 2 / frames
		byBoth += float64(count/2) / frames
	}
	return byOne, byBoth
}

func TestErrorModelsCorruptTheirShareOfFrames(t *testing.T) {
	const frameSize = 570
	byBytes := math.Pow(1-0.001, frameSize)
	for _, c := range []struct {
		settings      []string
		byOne, byBoth float64
	}{
		{nil, 1, 1},
		{[]string{"radio.errors_in=0.3"}, 0.7, 0.7 * 0.7}, // each listener draws for itself
		{[]string{"radio.errors_out=0.3"}, 0.7, 0.7},      // one draw holds for all
		{[]string{"radio.errors_in=0.001", "radio.errors_in_unit=byte"}, byBytes, byBytes * byBytes},
		{[]string{"radio.errors_out=0.000125", "radio.errors_out_unit=bit"}, byBytes, byBytes},
		{[]string{"radio.errors_in=1"}, 0, 0},
	} {
		const allowed = 0.032 // four standard errors
		if byOne, byBoth := sharesHeard(t, c.settings...); math.Abs(byOne-c.byOne) > allowed || math.Abs(byBoth-c.byBoth) > allowed {
			t.Errorf("%v: one hears %.3f and both %.3f, want %.3f and %.3f", c.settings, byOne, byBoth, c.byOne, c.byBoth)
		}
	}
}
