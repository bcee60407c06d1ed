package analyze

import (
	"math"
	"slices"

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
func (g Group) Estimate(m Metric) Estimate { return estimate(g.values(m)) }

// Fired returns the mean number of times that a mechanism acted.
func (g Group) Fired(mechanism string) Estimate {
	var counts []float64
	for _, r := range g.Results {
		if count, known := r.Mechanisms[mechanism]; known {
			counts = append(counts, float64(count))
		}
	}
	return estimate(counts)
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

func estimate(values []float64) Estimate {
	n := len(values)
	if n == 0 {
		return Estimate{}
	}
	if slices.Min(values) == slices.Max(values) { // rounding must not invent a spread
		return Estimate{N: n, Mean: values[0]}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	t := distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(0.975)
	return Estimate{N: n, Mean: mean, Margin: t * deviation / math.Sqrt(float64(n))}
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
