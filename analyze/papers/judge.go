package papers

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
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
	o := Outcome{ID: j.ID, Title: j.about.Title, Authors: j.about.Authors, Provisional: j.quick,
		Parameters: j.parameters(), Notes: j.about.Notes, Failures: []Failure{}, Warnings: []string{}}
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
			if dead, counted := r.metrics[analyze.DeadNodes]; counted {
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
	lacking := map[string]bool{}
	for _, in := range []cell{protocol, baseline} {
		for _, r := range in.runs {
			if _, defined := m.of(r, in, time); !defined {
				lacking[r.seed], undefined = true, undefined+1
			}
		}
	}
	fill := func(s *sample, in cell) {
		for _, r := range in.runs {
			if value, _ := m.of(r, in, time); !lacking[r.seed] {
				s.add(r.seed, value)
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
		Metric: string(c.measure.definition().Metric), RelativeTo: string(c.scale), Claimed: c.assertion.String(), ClaimedRange: c.claimedRange(),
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
	effectOn := func(m measure) Effect {
		other := c.comparison
		other.measure, other.scale = m, ofBaseline
		return jackknife(j.evidenceFor(other).terms)
	}
	f.Delivered, f.Also = effectOn(measure{metric: analyze.Received}), map[string]Effect{}
	for _, m := range c.also {
		f.Also[string(m.metric)] = effectOn(m)
	}
	if j.ownRuns && c.untestable == "" {
		f.Sensitivity = j.sensitivity(c, f)
	}
	return f
}

func (j *judge) sensitivity(c claim, overall Finding) *Sensitivity {
	middle := c.comparison
	middle.at, middle.versus, middle.measure.times = c.at.middle(), c.versus.middle(), middleOf(c.measure.times)
	try := func(name string, changed comparison) (Trial, []term) {
		terms := j.evidenceFor(changed).terms
		t := Trial{Name: name, Effect: jackknife(terms)}
		t.Verdict, _ = c.judge(t.Effect)
		return t, terms
	}
	at := middle.at.points()[0]
	usual, usualTerms := try("", middle)
	s := &Sensitivity{At: j.describePoint(at, middle.measure.instants()[0]), Trial: usual, Alts: []Trial{}, Switches: []Switch{}}
	for _, a := range j.alts {
		if other := a.applyTo(middle); (a.claims == nil || slices.Contains(a.claims, c.id)) && !j.sameRuns(middle, other, at) {
			t, _ := try(a.name, other)
			t.Differs = t.Verdict != usual.Verdict && t.Verdict != overall.Verdict
			s.Alts = append(s.Alts, t)
			s.SurvivesAlts = new(!slices.ContainsFunc(s.Alts, func(t Trial) bool { return t.Differs }))
		}
	}
	largest := 0.0
	for _, mechanism := range c.protocol.Mechanisms {
		off := middle
		off.switchedOff = mechanism
		t, terms := try(mechanism, off)
		for i := range terms {
			terms[i].weight *= -1
		}
		w := Switch{Trial: t, Fired: meanFired(j.cell(c.measure, c.protocol, at, nil), mechanism)}
		if len(terms) == len(usualTerms) {
			w.Part = jackknife(slices.Concat(usualTerms, terms))
		}
		if s.Switches = append(s.Switches, w); overall.Verdict.showsEffect() && w.Part.excludesZero() {
			if adds := *w.Part.Measured * math.Copysign(1, *overall.Measured); adds > largest {
				largest, s.Carrier = adds, &mechanism
			}
		}
	}
	return s
}

// sameRuns finds the alts that do not bear on a claim.
func (j *judge) sameRuns(a, b comparison, at point) bool {
	same := func(x, y protocols.Protocol) bool {
		first, second := j.caseOf(x, at, a.changes), j.caseOf(y, at, b.changes)
		return first == nil || second == nil || first.Same(second)
	}
	return same(a.protocol, b.protocol) && same(a.baseline, b.baseline) && a.scale == b.scale
}

func meanFired(in cell, mechanism string) *float64 {
	var counts sample
	for _, r := range in.runs {
		if count, counted := r.mechanisms[mechanism]; counted {
			counts.add(r.seed, float64(count))
		}
	}
	return known(counts.meanWithout(noSeed))
}
