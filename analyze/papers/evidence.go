package papers

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// cell returns the runs of a protocol from which c's measure is to be taken.
func (j *judge) cell(c comparison, protocol protocols.Protocol, at point, changes trace.Settings) cell {
	found := j.caseOf(caseName{c.stage, c.seeds, protocol.Name, at.key(), settingsKey(changes)}, protocol, at, changes)
	if found == nil {
		j.lacking++
		return cell{}
	}
	in, known := j.cells[found]
	if !known {
		in = j.emptyCellOf(found)
		in.runs, in.lacking = j.runsOf(found, protocol.Name, at)
		j.cells[found] = in
	}
	if in.lacking {
		j.lacking++
	}
	if c.stage == assumed || c.stage == followUp { // a draw may well be shorter or smaller
		j.err = cmp.Or(j.err, c.measure.fits(in))
	}
	return in
}

func (c comparison) protocolChanges() trace.Settings {
	if c.switchedOff == "" {
		return c.changes
	}
	changes := trace.Settings{c.switchedOff: {Value: "false"}}
	maps.Copy(changes, c.changes)
	return changes
}

// evidence is the runs behind a comparison.
type evidence struct {
	terms           []term // of the points at which the change is defined
	points          []PointEffect
	runs, undefined int
	lives, outlived int
}

func (j *judge) evidenceFor(c comparison) (e evidence) {
	complete := j.addSide(&e, c, c.at, +1)
	if c.versus != nil {
		complete = j.addSide(&e, c, c.versus, -1) && complete
	}
	if !complete {
		e.terms = nil
	}
	return e
}

// addSide adds the mean effect over a grid, and tells whether any point has one.
func (j *judge) addSide(e *evidence, c comparison, side grid, sign float64) bool {
	before, defined := len(e.terms), 0.0
	for _, at := range side.points() {
		cells := j.cellsAt(c, at)
		for i, time := range c.measure.instants() {
			terms, undefined := c.termsOf(cells, at, time)
			if i == 0 {
				e.undefined += undefined
			}
			last := terms[len(terms)-1]
			found := PointEffect{
				At: j.describeSituation(c, at, time), Subtracted: sign < 0, Effect: jackknife(terms),
				ProtocolMean: known(last.protocol.meanWithout(noSeed)), BaselineMean: known(last.baseline.meanWithout(noSeed)),
			}
			e.points = append(e.points, found)
			if found.Measured != nil {
				e.terms = append(e.terms, terms...)
				defined++
			}
		}
		for _, in := range cells {
			e.count(c.measure, in)
		}
	}
	for i := range e.terms[before:] {
		e.terms[before+i].weight *= sign / defined
	}
	return defined > 0
}

func (e *evidence) count(m measure, in cell) {
	e.runs += len(in.runs)
	for _, r := range in.runs {
		if dead, counted := r.Metrics[analyze.DeadNodes]; counted {
			e.lives += m.lives()
			e.outlived += max(0, m.lives()-int(dead))
		}
	}
}

// cellsAt returns the baseline's cell and then the protocol's. A level has only the latter, and a trend has one for
// each value of its course.
func (j *judge) cellsAt(c comparison, at point) (cells []cell) {
	switch {
	case c.along != nil:
		for _, value := range c.along.values {
			further := slices.Clone(at)
			further[c.along.axis] = value
			cells = append(cells, j.cell(c, c.protocol, further, c.protocolChanges()))
		}
		return cells
	case c.levels != nil:
		return []cell{j.cell(c, c.protocol, at, c.protocolChanges())}
	}
	return []cell{j.cell(c, c.baseline, at, c.changes), j.cell(c, c.protocol, at, c.protocolChanges())}
}

// termsOf returns the terms whose sum is the effect at one point, and how many runs lack the measure.
func (c comparison) termsOf(cells []cell, at point, time float64) (terms []term, undefined int) {
	samples, undefined := samplesOf(c.measure, time, cells)
	if c.levels != nil {
		var level sample
		for seed := range samples[0].bySeed {
			level.add(seed, c.levels[at.key()])
		}
		samples = []sample{level, samples[0]}
	}
	divisor := map[scale]float64{ofNodes: float64(cells[0].nodes), inPoints: 1}[c.scale]
	weights := []float64{-1, +1}
	if c.along != nil {
		weights = c.along.weights()
	}
	for i := 1; i < len(samples); i++ { // the weights sum to 0, so each may be set against the first
		terms = append(terms, term{protocol: samples[i], baseline: samples[0], divisor: divisor, weight: weights[i]})
	}
	return terms, undefined
}

// weights give the rise, from the first value to the last, of the straight line that best fits the means.
// Values that are not all plain numbers count as evenly spaced.
func (c *course) weights() []float64 {
	places := make([]float64, len(c.values))
	for i, value := range c.values {
		places[i] = float64(i)
		if allNumbers(c.values) {
			places[i], _ = strconv.ParseFloat(value, 64)
		}
	}
	mean, variance := stat.PopMeanVariance(places, nil)
	span := places[len(places)-1] - places[0]
	weights := make([]float64, len(places))
	for i, place := range places {
		weights[i] = span * (place - mean) / (variance * float64(len(places)))
	}
	return weights
}

// samplesOf leaves out a seed from every cell if it has no value in one, since the means must be of the same scenarios.
func samplesOf(m measure, time float64, cells []cell) (samples []sample, undefined int) {
	lacking := map[results.Seed]bool{}
	for _, in := range cells {
		for _, r := range in.runs {
			if _, defined := m.of(r, in, time); !defined {
				lacking[r.Seed] = true
				undefined++
			}
		}
	}
	samples = make([]sample, len(cells))
	for i, in := range cells {
		for _, r := range in.runs {
			if value, _ := m.of(r, in, time); !lacking[r.Seed] {
				samples[i].add(r.Seed, value)
			}
		}
	}
	return samples, undefined
}

func known(value float64) *float64 {
	if !finite(value) {
		return nil
	}
	return &value
}
