package papers

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
)

// sensitivity judges a claim at its middle point again, under each other reading and without each mechanism.
func (j *judge) sensitivity(c claim, overall Finding) *Sensitivity {
	middle := c.comparison
	middle.at, middle.versus, middle.measure.times = c.at.middle(), c.versus.middle(), middleOf(c.measure.times)
	try := func(name string, changed comparison) (Trial, []term) {
		terms := j.evidenceFor(changed).terms
		t := Trial{Name: name, Effect: jackknife(terms), Delivered: j.delivered(changed)}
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
		if count, counted := r.Mechanisms[mechanism]; counted {
			counts.add(r.Seed, float64(count))
		}
	}
	return known(counts.meanWithout(noSeed))
}
