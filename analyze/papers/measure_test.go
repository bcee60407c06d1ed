package papers

import (
	"math"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
)

func TestMeasures(t *testing.T) {
	in := cell{nodes: 4, duration: 100, energy: 40}
	// The nodes used 10, 10, 2 and 2 J: a mean of 6 and a deviation of 4.
	metrics := analyze.Metrics{analyze.DeadNodes: 2, analyze.EnergyConsumed: 24, analyze.EnergyFairness: 24 * 24 / (4 * 208.0), analyze.Sent: 8, analyze.Received: 0}
	whole, firstOnly := run{Metrics: metrics, Deaths: []float64{20, 60}}, run{Metrics: metrics, Deaths: []float64{20}}
	unknown := math.NaN()
	for _, c := range []struct {
		measure              measure
		time                 float64
		whole, withFirstOnly float64
	}{
		{measure{metric: analyze.DeadNodes}, atEnd, 2, 2},
		{measure{metric: analyze.DeadNodes}, 19, 0, 0},
		{measure{metric: analyze.DeadNodes}, 20, 1, unknown},
		{measure{metric: analyze.Alive}, 60, 2, unknown},
		{measure{metric: analyze.DeadNodes, averaged: true}, atEnd, 0.8 + 0.4, unknown},
		{measure{metric: analyze.FirstDeath}, atEnd, 20, 20},
		{measure{metric: life, first: 3}, atEnd, (20 + 60 + 100) / 3, unknown},
		{measure{metric: energyLeft}, atEnd, 4, 4},
		{measure{metric: energySpread}, atEnd, 4 / 6.0, 4 / 6.0},
		{measure{metric: analyze.EnergyConsumed, per: analyze.Sent}, atEnd, 3, 3},
		{measure{metric: analyze.EnergyConsumed, per: analyze.Received}, atEnd, unknown, unknown},
		{measure{metric: forwardingSpread}, atEnd, unknown, unknown},
	} {
		for want, r := range map[*float64]run{&c.whole: whole, &c.withFirstOnly: firstOnly, &unknown: {}} {
			if got, known := c.measure.of(r, in, c.time); known == math.IsNaN(*want) || math.Abs(got-*want) > 1e-12 {
				t.Errorf("%+v at %g, of deaths at %v: got %g (%v), want %g", c.measure, c.time, r.Deaths, got, known, *want)
			}
		}
	}
	if got, known := (measure{metric: analyze.FirstDeath}).of(run{Metrics: analyze.Metrics{analyze.DeadNodes: 0}}, in, atEnd); got != 100 || !known {
		t.Errorf("with no death, the first is at %g", got)
	}
}
