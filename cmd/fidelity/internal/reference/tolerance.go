package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/nsreplay/nsreplay/analyze"
)

// standardErrors is how far chance alone may put two means apart.
const standardErrors = 4

// floor is a difference in one metric that is allowed however steady the reference is.
type floor struct {
	metric   analyze.Metric
	absolute float64
	relative float64 // a share of the reference's mean
}

var ns2Floors = []floor{
	{metric: analyze.DeliveryRatio, absolute: 0.02},
	{metric: analyze.DeadNodes, absolute: 1},
	{metric: analyze.Received, relative: 0.04},
	{metric: analyze.DelayMean, relative: 0.15},
	{metric: analyze.HopsMean, relative: 0.03},
	{metric: analyze.ControlPackets, relative: 0.10},
	{metric: analyze.Collisions, relative: 0.20},
	{metric: analyze.EnergyConsumed, relative: 0.03},
	{metric: analyze.FirstDeath, relative: 0.03},
}

var glomosimFloors = []floor{
	{metric: analyze.Received, relative: 0.04},
	{metric: analyze.DelayMean, relative: 0.15},
	{metric: analyze.RouteRequests, relative: 0.12},
	{metric: analyze.Collisions, relative: 0.10},
}

// comparison is one metric's mean in the real simulator and in nsreplay.
type comparison struct {
	metric             analyze.Metric
	recorded, replayed float64 // replayed is NaN if no replay gave the metric
	allowed            float64
}

func (c comparison) agrees() bool { return math.Abs(c.replayed-c.recorded) <= c.allowed }

// used returns the difference as a share of what is allowed. Above 1 is a miss.
func (c comparison) used() float64 {
	switch {
	case c.replayed == c.recorded:
		return 0
	case math.IsNaN(c.replayed):
		return math.Inf(1)
	}
	return math.Abs(c.replayed-c.recorded) / c.allowed
}

// compare compares each metric that has a floor, and a value in every recorded run.
func compare(recorded, replayed []analyze.Metrics, floors []floor) []comparison {
	var comparisons []comparison
	for _, f := range floors {
		want, got := valuesOf(f.metric, recorded), valuesOf(f.metric, replayed)
		if len(want) < len(recorded) {
			continue
		}
		mean := trimmedMean(want)
		// The reference's spread stands for both sides, so that a noisy replay cannot widen its own margin.
		variance := stat.Variance(want, nil)
		standardError := math.Sqrt(variance/float64(len(want)) + variance/float64(max(len(got), 1)))
		comparisons = append(comparisons, comparison{
			metric: f.metric, recorded: mean, replayed: trimmedMean(got),
			allowed: max(f.absolute+f.relative*mean, standardErrors*standardError),
		})
	}
	return comparisons
}

func valuesOf(metric analyze.Metric, runs []analyze.Metrics) []float64 {
	var values []float64
	for _, run := range runs {
		if value, known := run[metric]; known {
			values = append(values, value)
		}
	}
	return values
}

// trimmedMean leaves out the highest and the lowest fifth, since a few slow packets can triple one run's mean delay.
func trimmedMean(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted, cut := slices.Sorted(slices.Values(values)), len(values)/5
	return stat.Mean(sorted[cut:len(sorted)-cut], nil)
}
