package papers

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// judge turns runs into an Outcome.
type judge struct {
	*Study
	runsOf  func(c *sweep.Case, protocol string, at point) []run
	ownRuns bool // so other readings can be run too

	cells map[*sweep.Case]cell
}

func (j *judge) outcome() Outcome {
	j.cells = map[*sweep.Case]cell{}
	o := Outcome{ID: j.ID, Title: j.about.title, Authors: j.about.authors, Provisional: j.quick,
		Parameters: j.parameters(), Notes: j.about.notes, Failures: []Failure{}, Warnings: []string{}}
	for _, c := range j.claims {
		o.Claims = append(o.Claims, j.finding(c))
	}
	applyHolm(o.Claims)
	for _, f := range j.figures {
		if drawn, hasData := j.figure(f); hasData {
			o.Figures = append(o.Figures, drawn)
		} else {
			o.Warnings = append(o.Warnings, f.Name+" is not drawn, since no run has its metric")
		}
	}
	return o
}

// cell returns the runs from which m is to be taken.
func (j *judge) cell(m measure, protocol protocols.Protocol, at point, changes trace.Settings) cell {
	c := j.caseOf(protocol, at, changes)
	if _, known := j.cells[c]; !known && c != nil {
		in := cellOf(c)
		in.runs = j.runsOf(c, protocol.Name, at)
		j.cells[c] = in
	}
	j.err = cmp.Or(j.err, m.fits(j.cells[c]))
	return j.cells[c]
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
	before := len(e.terms)
	for _, at := range side.points() {
		protocol, baseline := j.cell(c.measure, c.protocol, at, c.protocolChanges()), j.cell(c.measure, c.baseline, at, c.changes)
		for i, time := range c.measure.instants() {
			t, undefined := pair(c.measure, time, protocol, baseline)
			if t.divisor = map[scale]float64{ofNodes: float64(baseline.nodes), inPoints: 1}[c.scale]; i == 0 {
				e.runs, e.undefined = e.runs+len(protocol.runs)+len(baseline.runs), e.undefined+undefined
			}
			found := PointEffect{j.describePoint(at, time), sign < 0, known(t.protocol.meanWithout(noSeed)), known(t.baseline.meanWithout(noSeed)), jackknife([]term{t})}
			if e.points = append(e.points, found); found.Measured != nil {
				e.terms = append(e.terms, t)
			}
		}
		for _, r := range slices.Concat(protocol.runs, baseline.runs) {
			if dead, counted := r.Metrics[analyze.DeadNodes]; counted {
				e.lives, e.outlived = e.lives+c.measure.lives(), e.outlived+max(0, c.measure.lives()-int(dead))
			}
		}
	}
	added := e.terms[before:]
	for i := range added {
		added[i].weight = sign / float64(len(added))
	}
	return len(added) > 0
}

func known(value float64) *float64 {
	if !finite(value) {
		return nil
	}
	return &value
}

// pair leaves out a seed under both protocols if it has no value under one, since the means must be of the same scenarios.
func pair(m measure, time float64, protocol, baseline cell) (t term, undefined int) {
	lacking := map[results.Seed]bool{}
	for _, in := range []cell{protocol, baseline} {
		for _, r := range in.runs {
			if _, defined := m.of(r, in, time); !defined {
				lacking[r.Seed], undefined = true, undefined+1
			}
		}
	}
	fill := func(s *sample, in cell) {
		for _, r := range in.runs {
			if value, _ := m.of(r, in, time); !lacking[r.Seed] {
				s.add(r.Seed, value)
			}
		}
	}
	fill(&t.protocol, protocol)
	fill(&t.baseline, baseline)
	t.weight = 1
	return t, undefined
}

func (j *judge) finding(c claim) Finding {
	e := j.evidenceFor(c.comparison)
	f := Finding{ID: c.id, Says: c.says, Place: c.place, Protocol: c.protocol.Name, Baseline: c.baseline.Name,
		Metric: string(c.measure.definition().Metric), RelativeTo: string(c.scale), Claimed: c.String(), ClaimedRange: c.claimedRange(),
		Effect: jackknife(e.terms), Runs: e.runs, Undefined: e.undefined, Points: e.points}
	f.Verdict, f.Remark = c.judge(f.Effect)
	switch {
	case f.Measured == nil && c.untestable == "" && e.runs == 0:
		f.Remark = "there are no runs at its points"
	case f.Measured != nil && len(e.terms) < len(e.points):
		f.Remark = strings.TrimPrefix(f.Remark+fmt.Sprintf("; from only %d of its %d points", len(e.terms), len(e.points)), "; ")
	}
	if e.lives > 0 {
		f.Outlived = new(float64(e.outlived) / float64(e.lives))
	}
	f.Delivered, f.Also = j.delivered(c.comparison), map[string]Aside{}
	for _, m := range c.also {
		f.Also[string(m.metric)] = j.aside(c.comparison, m)
	}
	if j.ownRuns && c.untestable == "" {
		f.Sensitivity = j.sensitivity(c, f)
	}
	return f
}

// aside subtracts nothing, since a difference between two losses of traffic would look like a gain.
func (j *judge) aside(c comparison, m measure) Aside {
	c.measure, c.scale, c.versus = m, ofBaseline, nil
	terms := j.evidenceFor(c).terms
	var protocol, baseline float64
	for _, t := range terms {
		protocol, baseline = protocol+t.protocol.meanWithout(noSeed), baseline+t.baseline.meanWithout(noSeed)
	}
	return Aside{known(protocol / float64(len(terms))), known(baseline / float64(len(terms))), jackknife(terms)}
}

func (j *judge) delivered(c comparison) Effect {
	return j.aside(c, measure{metric: analyze.Received}).Effect
}
