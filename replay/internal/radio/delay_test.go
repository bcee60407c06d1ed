package radio

import (
	"math"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

func TestDelayRoundsUpExactly(t *testing.T) {
	for nanoseconds := range 5000 {
		metres := float64(nanoseconds) * lightSpeed / 1e9
		for _, near := range []float64{math.Nextafter(metres, 0), metres, math.Nextafter(metres, 1e9), metres + 0.1} {
			if got, want := roundUp.Delay(near*near), trace.Time(max(1, math.Ceil(math.Sqrt(near*near)*(1e9/lightSpeed)))); got != want {
				t.Fatalf("%v m take %d ns, want %d", near, got, want)
			}
		}
	}
}

func TestDelayRoundsToTheNearest(t *testing.T) {
	for metres, want := range map[float64]trace.Time{0: 0, 0.1: 0, 100: 333, 200: 667, 300: 1000} {
		if got := roundToNearest.Delay(metres * metres); got != want {
			t.Errorf("%v m take %d ns, want %d", metres, got, want)
		}
	}
}
