package papers

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/trace"
)

// The metrics that claims have beside a run's own.
const (
	life             analyze.Metric = "life_s"
	deathSpan        analyze.Metric = "death_span_s"
	energyLeft       analyze.Metric = "energy_left_j"
	energySpread     analyze.Metric = "energy_spread"
	forwardingSpread analyze.Metric = "forwarding_spread"
)

var derived = []analyze.Definition{
	{Metric: life, Label: "Mean life", Unit: "s", Scale: 1},
	{Metric: deathSpan, Label: "Time over which nodes die", Unit: "s", Scale: 1},
	{Metric: energyLeft, Label: "Energy left per node", Unit: "J", Scale: 1},
	{Metric: energySpread, Label: "Variation of energy used", Scale: 1},
	{Metric: forwardingSpread, Label: "Variation of forwarding", Scale: 1},
	analyze.Alive.Definition(),
}

func metricNames() (names []string) {
	for _, d := range slices.Concat(analyze.Definitions(), derived) {
		names = append(names, string(d.Metric))
	}
	for _, metric := range analyze.ExtraMetrics() {
		names = append(names, string(metric))
	}
	return names
}

// run is one seed of one protocol at one point. Its deaths are the earliest ones, and perhaps not all.
type run = results.Run

// cell is one protocol's runs at one point.
type cell struct {
	runs     []run
	lacking  bool // they have yet to be done
	nodes    int
	duration float64 // in seconds
	energy   float64 // in all batteries at the start; 0 if any is unknown
}

// measure is the number that is taken from each run.
type measure struct {
	metric, per analyze.Metric
	first       int          // for life: of how many dead
	times       []float64    // for counts of nodes; each is a point of its own. None is the end
	averaged    bool         // over time
	origin      trace.Origin // of times or first
}

// atEnd stands for a time where a measure has none.
var atEnd = math.Inf(1)

func (m measure) instants() []float64 {
	if len(m.times) == 0 {
		return []float64{atEnd}
	}
	return m.times
}

func (m measure) countsNodes() bool {
	return m.metric == analyze.DeadNodes || m.metric == analyze.Alive
}

// lives returns of how many nodes m takes the life.
func (m measure) lives() int {
	if m.metric == analyze.FirstDeath {
		return 1
	}
	return m.first
}

func definitionOf(metric analyze.Metric) analyze.Definition {
	if i := slices.IndexFunc(derived, func(d analyze.Definition) bool { return d.Metric == metric }); i >= 0 {
		return derived[i]
	}
	return metric.Definition()
}

func (m measure) definition() analyze.Definition {
	d := definitionOf(m.metric)
	switch {
	case m.per != "":
		return analyze.Definition{Metric: d.Metric + "/" + m.per, Label: d.Label + " / " + strings.ToLower(definitionOf(m.per).Label), Scale: 1}
	case m.metric == life:
		d.Label = fmt.Sprintf("Life of the first %d dead", m.first)
	case m.metric == deathSpan:
		d.Label = fmt.Sprintf("Time from the first death to death %d", m.first)
	case m.averaged:
		d.Label, d.Count = d.Label+", mean over time", false
	}
	return d
}

// fits refuses what the runs of a cell cannot tell.
func (m measure) fits(in cell) error {
	switch {
	case len(m.times) > 0 && slices.Max(m.times) > in.duration:
		return m.origin.Errorf("unknown point: the runs end at %g s, before %g s", in.duration, slices.Max(m.times))
	case m.first > in.nodes:
		return m.origin.Errorf("first is %d, and there are %d nodes", m.first, in.nodes)
	}
	return nil
}

func (m measure) of(r run, in cell, time float64) (value float64, known bool) {
	if time != atEnd && time > in.duration || m.first > in.nodes {
		return 0, false
	}
	value, known = m.single(m.metric, r, in, time)
	if m.per == "" || !known {
		return value, known
	}
	divisor, known := m.single(m.per, r, in, time)
	return value / divisor, known && divisor != 0
}

func (m measure) single(metric analyze.Metric, r run, in cell, time float64) (float64, bool) {
	switch metric {
	case analyze.DeadNodes:
		return m.dead(r, in, time)
	case analyze.Alive:
		dead, known := m.dead(r, in, time)
		return float64(in.nodes) - dead, known
	case life, analyze.FirstDeath:
		count := max(1, m.lives())
		died := r.Deaths[:min(count, len(r.Deaths))]
		sum := float64(count-len(died)) * in.duration // a node that outlives the run dies at its end
		for _, death := range died {
			sum += death
		}
		return sum / float64(count), len(died) == count || hasEveryDeath(r)
	case deathSpan:
		deathOf := func(i int) float64 {
			if i < len(r.Deaths) {
				return r.Deaths[i]
			}
			return in.duration
		}
		return deathOf(m.first-1) - deathOf(0), len(r.Deaths) >= m.first || hasEveryDeath(r)
	case energyLeft:
		used, known := r.Metrics[analyze.EnergyConsumed]
		return (in.energy - used) / float64(in.nodes), known && in.energy > 0
	case energySpread:
		return variation(r.Metrics[analyze.EnergyFairness])
	case forwardingSpread:
		return variation(r.Metrics[analyze.ForwardingFairness])
	}
	value, known := r.Metrics[metric]
	if !known {
		value, known = r.Extras[metric]
	}
	return value, known
}

// variation returns the coefficient of variation, which Jain's index determines.
func variation(fairness float64) (float64, bool) {
	return math.Sqrt(max(0, 1/fairness-1)), fairness > 0
}

func hasEveryDeath(r run) bool {
	dead, known := r.Metrics[analyze.DeadNodes]
	return known && int(dead) == len(r.Deaths)
}

func (m measure) dead(r run, in cell, time float64) (dead float64, known bool) {
	if !m.averaged && time >= in.duration {
		dead, known = r.Metrics[analyze.DeadNodes]
		return dead, known
	}
	for _, death := range r.Deaths {
		if m.averaged {
			dead += max(0, 1-death/in.duration)
		} else if death <= time {
			dead++
		}
	}
	return dead, hasEveryDeath(r) || !m.averaged && int(dead) < len(r.Deaths)
}
