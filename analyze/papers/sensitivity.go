package papers

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
)

// muchTraffic is the fall in packets received from which a saving may be no more than traffic that was lost.
const muchTraffic = 0.1

// sensitivity judges a claim again at one of its points: under each other reading, without each mechanism, and under
// each placebo. The point is the middle one, unless the claim's effect does not show there and does elsewhere.
// A quick run keeps to the middle one.
func (j *judge) sensitivity(p part, claimID string, overall Finding, settled bool) *Sensitivity {
	atMiddle := j.sensitivityAt(p, p.middle(), claimID, overall)
	if !settled || j.quick || !overall.Verdict.showsEffect() || p.margin > 0 || showsAs(atMiddle.Effect, overall.Effect) {
		return atMiddle
	}
	clearest, least := comparison{}, math.Inf(1)
	for _, situation := range p.situations() {
		if e := jackknife(j.evidenceFor(situation).terms); showsAs(e, overall.Effect) && e.pValue() < least {
			clearest, least = situation, e.pValue()
		}
	}
	if clearest.protocol.Name == "" {
		return atMiddle
	}
	clearest.stage = followUp
	lackingBefore := j.lacking
	if moved := j.sensitivityAt(p, clearest, claimID, overall); j.lacking == lackingBefore {
		return moved
	}
	return atMiddle
}

// showsAs reports whether e shows an effect on the same side as overall.
func showsAs(e, overall Effect) bool {
	return e.excludesZero() && !e.isNegligible() && *e.Measured**overall.Measured > 0
}

func (j *judge) sensitivityAt(p part, usual comparison, claimID string, overall Finding) *Sensitivity {
	at := usual.at.points()[0]
	s := &Sensitivity{At: j.describeSituation(usual, at, usual.measure.instants()[0]), Alts: []Trial{}, Switches: []Switch{}}
	var usualTerms []term
	s.Trial, usualTerms = j.try("", p, usual)
	tryEach := func(alts []alt) (trials []Trial) {
		for _, a := range alts {
			if other := a.applyTo(usual); a.bearsOn(claimID) && !j.sameRuns(usual, other, at) {
				t, _ := j.try(a.name, p, other)
				trials = append(trials, t)
			}
		}
		return trials
	}
	s.Alts = append(s.Alts, tryEach(j.alts)...)
	s.Placebos = tryEach(j.placebos)
	s.countAlts(overall.Verdict)

	for _, mechanism := range usual.protocol.Mechanisms {
		s.Switches = append(s.Switches, j.switchOff(mechanism, p, usual, usualTerms))
	}
	if p.margin == 0 && overall.Verdict.showsEffect() && showsAs(s.Effect, overall.Effect) {
		s.findCarrier()
	}
	return s
}

func (j *judge) try(name string, p part, c comparison) (Trial, []term) {
	terms := j.evidenceFor(c).terms
	t := Trial{Name: name, Effect: jackknife(terms), Delivered: j.delivered(c)}
	t.Verdict, _ = p.judge(t.Effect)
	t.LosesTraffic = t.Delivered.Measured != nil && *t.Delivered.Measured < -muchTraffic
	return t, terms
}

// countAlts takes a reading to agree only if it gives a verdict, and that is the claim's or the point's own.
func (s *Sensitivity) countAlts(overall Verdict) {
	for i := range s.Alts {
		switch t := &s.Alts[i]; t.Verdict {
		case Inconclusive, NotTestable:
			s.AltsUnclear++
		case s.Verdict, overall:
			s.AltsAgree++
		default:
			t.Differs = true
			s.SurvivesAlts = new(false)
		}
	}
	if s.AltsAgree > 0 && s.AltsAgree == len(s.Alts) {
		s.SurvivesAlts = new(true)
	}
}

// switchOff is an ablation.
func (j *judge) switchOff(mechanism string, p part, usual comparison, usualTerms []term) Switch {
	off := usual
	off.switchedOff = mechanism
	trial, terms := j.try(mechanism, p, off)
	w := Switch{Trial: trial, Fired: meanFired(j.cell(usual, usual.protocol, usual.at.points()[0], nil), mechanism)}
	if len(terms) == len(usualTerms) {
		for i := range terms {
			terms[i].weight *= -1
		}
		w.Part = jackknife(slices.Concat(usualTerms, terms))
	}
	return w
}

// findCarrier names the mechanism whose removal shrinks the effect most.
func (s *Sensitivity) findCarrier() {
	largest := 0.0
	for _, w := range s.Switches {
		if !w.Part.excludesZero() {
			continue
		}
		if adds := *w.Part.Measured * math.Copysign(1, *s.Measured); adds > largest {
			largest, s.Carrier = adds, &w.Name
		}
	}
}

// sameRuns finds the alts that do not bear on a claim.
func (j *judge) sameRuns(a, b comparison, at point) bool {
	same := func(x, y protocols.Protocol) bool {
		first := j.caseOf(caseName{a.stage, a.seeds, x.Name, at.key(), settingsKey(a.changes)}, x, at, a.changes)
		second := j.caseOf(caseName{b.stage, b.seeds, y.Name, at.key(), settingsKey(b.changes)}, y, at, b.changes)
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
