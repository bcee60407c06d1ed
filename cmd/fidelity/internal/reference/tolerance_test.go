package reference

import (
	"math"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
)

func runsOf(metric analyze.Metric, values ...float64) []analyze.Metrics {
	var runs []analyze.Metrics
	for _, value := range values {
		runs = append(runs, analyze.Metrics{metric: value})
	}
	return runs
}

func only(t *testing.T, comparisons []comparison) comparison {
	t.Helper()
	if len(comparisons) != 1 {
		t.Fatalf("got %v, want one comparison", comparisons)
	}
	return comparisons[0]
}

func TestTheMeanLeavesOutAFifthAtEachEnd(t *testing.T) {
	for want, values := range map[float64][]float64{
		3:   {1000, 2, 3, 4, 0},
		26:  {1, 1, 2, 100}, // too few to trim
		5.5: {-50, -40, 3, 4, 5, 6, 7, 8, 90, 100},
	} {
		if got := trimmedMean(values); got != want {
			t.Errorf("the mean of %v is %v, want %v", values, got, want)
		}
	}
}

func TestASteadyReferenceAllowsItsFloorAndNoMore(t *testing.T) {
	for _, c := range []struct {
		floors  []floor
		allowed map[analyze.Metric]float64 // around a mean of 200
	}{
		{ns2Floors, map[analyze.Metric]float64{
			analyze.DeliveryRatio: 0.02, analyze.DeadNodes: 1, analyze.Received: 8, analyze.DelayMean: 30,
			analyze.HopsMean: 6, analyze.ControlPackets: 20, analyze.Collisions: 40, analyze.EnergyConsumed: 6,
			analyze.FirstDeath: 6,
		}},
		{glomosimFloors, map[analyze.Metric]float64{
			analyze.Received: 8, analyze.DelayMean: 30, analyze.RouteRequests: 24, analyze.Collisions: 20,
		}},
	} {
		for metric, allowed := range c.allowed {
			for share, want := range map[float64]bool{-1.01: false, -0.99: true, 0.99: true, 1.01: false} {
				got := only(t, compare(runsOf(metric, 200, 200), runsOf(metric, 200+share*allowed), c.floors))
				if got.agrees() != want {
					t.Errorf("%+v agrees: %v, want %v", got, got.agrees(), want)
				}
			}
		}
	}
}

func TestOnlyTheReferencesSpreadWidensTheMargin(t *testing.T) {
	recorded := runsOf(analyze.Received, 90, 100, 110) // a variance of 100
	want := 4 * math.Sqrt(100.0/3+100.0/2)
	for _, replayed := range [][]float64{{150, 150}, {0, 300}} {
		got := only(t, compare(recorded, runsOf(analyze.Received, replayed...), ns2Floors))
		if math.Abs(got.allowed-want) > 1e-9 || got.agrees() {
			t.Errorf("replays of %v: got %+v, want a miss with %v allowed", replayed, got, want)
		}
	}
}

func TestAMetricThatSomeRecordedRunLacksIsNotCompared(t *testing.T) {
	some := runsOf(analyze.FirstDeath, 10, 10)
	if got := compare(append(slices.Clone(some), analyze.Metrics{}), some, ns2Floors); len(got) != 0 {
		t.Errorf("got %v", got)
	}
}

func TestAMetricThatNoReplayHasIsAMiss(t *testing.T) {
	got := only(t, compare(runsOf(analyze.DeadNodes, 0, 0), []analyze.Metrics{{}}, ns2Floors))
	if got.agrees() || got.used() <= 1 {
		t.Errorf("%+v agrees", got)
	}
}
