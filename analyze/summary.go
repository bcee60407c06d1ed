package analyze

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Group is the runs that differ only in their seed.
type Group struct {
	Label    string // what a table's row or a figure's legend calls it
	Protocol string // empty if unknown
	Recorded bool   // from a trace, and not from a replay
	// Parameters are what sets it apart from other groups of its protocol.
	Parameters []Parameter
	Results    []Result
}

// Estimate is a mean over runs.
type Estimate struct {
	N    int     `json:"n"` // runs in which the value is defined; with none, Mean means nothing
	Mean float64 `json:"mean"`
	// Margin is half the width of Student's 95% interval. It needs N of 2 or more.
	Margin float64 `json:"margin,omitempty"`
}

// Estimate returns the mean of m over the runs that have it.
func (g Group) Estimate(m Metric) Estimate { return EstimateOf(g.values(m)) }

// Less returns the differences between g's results and baseline's, run by run, for the metrics that both have.
func (g Group) Less(baseline Group) Group {
	less := Group{Label: g.Label + " - " + baseline.Label, Protocol: g.Protocol, Parameters: g.Parameters}
	for i, r := range g.Results {
		m := Metrics{}
		for metric, value := range r.Metrics {
			if base, known := baseline.Results[i].Metrics[metric]; known {
				m[metric] = value - base
			}
		}
		less.Results = append(less.Results, Result{Metrics: m})
	}
	return less
}

// Fired returns the mean number of times that a mechanism acted.
func (g Group) Fired(mechanism string) Estimate {
	var counts []float64
	for _, r := range g.Results {
		if count, known := r.Mechanisms[mechanism]; known {
			counts = append(counts, float64(count))
		}
	}
	return EstimateOf(counts)
}

func (g Group) values(m Metric) []float64 {
	var values []float64
	for _, r := range g.Results {
		if value, known := r.Metrics[m]; known {
			values = append(values, value)
		}
	}
	return values
}

// EstimateOf returns the mean of one value from each run.
func EstimateOf(values []float64) Estimate {
	n := len(values)
	if n == 0 {
		return Estimate{}
	}
	if slices.Min(values) == slices.Max(values) { // rounding must not invent a spread
		return Estimate{N: n, Mean: values[0]}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return Estimate{N: n, Mean: mean, Margin: studentsT(n-1) * deviation / math.Sqrt(float64(n))}
}

// quantiles keeps what studentsT has worked out, since a sweep asks for the same very often.
var quantiles sync.Map

func studentsT(freedom int) float64 {
	t, known := quantiles.Load(freedom)
	if !known {
		t = distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(0.975)
		quantiles.Store(freedom, t)
	}
	return t.(float64)
}

// Discrepancy is a metric on which replays land far from the run that they repeat.
type Discrepancy struct {
	Metric             Metric
	Recorded, Replayed float64
}

// Discrepancies compares a recorded run with replays of its own protocol. A
// difference counts if it is beyond both a floor and three standard deviations
// of the replays. The floors allow for the seed, which a trace does not record.
func Discrepancies(recorded Metrics, replays Group) []Discrepancy {
	floors := []struct {
		metric             Metric
		absolute, relative float64
	}{
		{DeliveryRatio, 0.05, 0},
		{Received, 5, 0.25}, // TCP can deliver the same share of far more packets
		{BroadcastsReceived, 20, 0.1},
		{DelayP50, 0, 0.4},
		{HopsMean, 0, 0.2},
		{ControlPackets, 20, 0.4},
		{EnergyConsumed, 0, 0.2},
	}
	var found []Discrepancy
	for _, floor := range floors {
		want, known := recorded[floor.metric]
		values := replays.values(floor.metric)
		if !known || len(values) == 0 {
			continue
		}
		allowed := floor.absolute + floor.relative*want
		if len(values) > 1 {
			allowed = max(allowed, 3*stat.StdDev(values, nil))
		}
		if got := stat.Mean(values, nil); math.Abs(got-want) > allowed {
			found = append(found, Discrepancy{floor.metric, want, got})
		}
	}
	return found
}
