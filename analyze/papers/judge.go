package papers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/sweep"
)

// judge turns runs into an Outcome. Whatever runs it asks for are added to the study's plans, so judging with the
// runs so far also says which are needed next.
type judge struct {
	*Study
	// runsOf reports lacking for runs that have yet to be done.
	runsOf  func(c *sweep.Case, protocol string, at point) (runs []run, lacking bool)
	ownRuns bool // so other readings and draws can be run too

	cells   map[*sweep.Case]cell
	lacking int // how often runs that are yet to be done have been asked for
	draws   []draw
}

func (j *judge) outcome() Outcome {
	j.cells = map[*sweep.Case]cell{}
	j.forgetFollowUps()
	o := Outcome{
		ID: j.ID, Title: j.about.title, Authors: j.about.authors, Provisional: j.quick, FileDigest: j.Digest(),
		Parameters: j.parameters(), Notes: j.about.notes, Failures: []Failure{}, Warnings: []string{},
		Names: analyze.NamesOf(j.experiment.Known.All()...),
	}
	if j.drawsRanges() {
		j.draws, o.Unstated = j.screen()
	}
	for _, c := range j.claims {
		o.Claims = append(o.Claims, j.finding(c, c.id))
	}
	applyHolm(o.Claims)
	for _, f := range j.figures {
		if drawn, hasData := j.figure(f); hasData {
			o.Figures = append(o.Figures, drawn)
		} else {
			o.Warnings = append(o.Warnings, f.Name+" is not drawn, since no run has its metric")
		}
	}
	o.Figures = append(o.Figures, driverFigures(o.AllClaims())...)
	for i := range o.Figures {
		o.Figures[i].Names = o.Names
	}
	return o
}

func (j *judge) drawsRanges() bool { return j.ownRuns && !j.quick && len(j.experiment.Ranges) > 0 }

// finding judges a claim, or a further reading of the claim with the given id.
func (j *judge) finding(c claim, mainID string) Finding {
	var parts []Finding
	for _, p := range c.parts {
		parts = append(parts, j.partFinding(c, p, mainID))
	}
	f := parts[0]
	if len(parts) > 1 {
		f = weakestOf(parts)
		f.Says, f.Parts = c.says, parts
	}
	for _, reading := range c.readings {
		f.FurtherReadings = append(f.FurtherReadings, j.finding(reading, mainID))
	}
	return f
}

// weakestOf returns the part that decides the verdict, with the standing of the part that decides that.
func weakestOf(parts []Finding) Finding {
	byHarm := []Verdict{Contradicted, NotReproduced, NoEffect, NotTestable, Inconclusive, DirectionOnly, Reproduced}
	f := slices.MinFunc(parts, func(a, b Finding) int {
		return cmp.Or(slices.Index(byHarm, a.Verdict)-slices.Index(byHarm, b.Verdict), cmp.Compare(b.pValue(), a.pValue()))
	})
	f.Remark = strings.TrimSuffix("its weakest part is "+f.Says+"; "+f.Remark, "; ")
	if !slices.ContainsFunc(parts, func(p Finding) bool { return p.OverRanges == nil }) {
		byHarm := []Standing{Fails, Negligible, Depends, Undecided, Holds}
		f.OverRanges = slices.MinFunc(parts, func(a, b Finding) int {
			return slices.Index(byHarm, a.OverRanges.Standing) - slices.Index(byHarm, b.OverRanges.Standing)
		}).OverRanges
	}
	return f
}

func (j *judge) partFinding(c claim, p part, mainID string) Finding {
	lackingBefore := j.lacking
	e := j.evidenceFor(p.comparison)
	d := p.measure.definition()
	f := Finding{
		ID: c.id, Says: cmp.Or(p.name, c.says), Place: c.place, Kind: c.kind, Protocol: p.protocol.Name, Baseline: p.baseline.Name,
		Metric: string(d.Metric), Unit: Unit{d.Unit, d.Scale}, RelativeTo: string(p.scale),
		Claimed: p.String(), Direction: p.direction(), ClaimedRange: p.claimedRange(),
		Effect: jackknife(e.terms), Runs: e.runs, Undefined: e.undefined, Points: e.points,
	}
	f.ProtocolMean, f.BaselineMean = meansOf(e.points)
	f.Verdict, f.Remark = p.judge(f.Effect)
	defined := len(slices.DeleteFunc(slices.Clone(e.points), func(p PointEffect) bool { return p.Measured == nil }))
	switch {
	case f.Measured == nil && p.untestable == "" && e.runs == 0:
		f.Remark = "there are no runs at its points"
	case f.Measured != nil && defined < len(e.points):
		f.Remark = strings.TrimPrefix(f.Remark+fmt.Sprintf("; from only %d of its %d points", defined, len(e.points)), "; ")
	}
	if e.lives > 0 {
		f.Outlived = new(float64(e.outlived) / float64(e.lives))
	}
	f.Delivered, f.Also = j.delivered(p.comparison), map[string]Aside{}
	for _, m := range c.also {
		f.Also[string(m.metric)] = j.aside(p.comparison, m)
	}
	if j.ownRuns && p.untestable == "" {
		f.Sensitivity = j.sensitivity(p, mainID, f, j.lacking == lackingBefore)
		if j.draws != nil {
			f.OverRanges = j.overRanges(p)
		}
	}
	return f
}

// meansOf returns the two means over the points that have an effect, but for those that are subtracted.
func meansOf(points []PointEffect) (protocol, baseline *float64) {
	var protocolSum, baselineSum, count float64
	for _, p := range points {
		if p.Measured != nil && !p.Subtracted {
			protocolSum += *p.ProtocolMean
			baselineSum += *p.BaselineMean
			count++
		}
	}
	return known(protocolSum / count), known(baselineSum / count)
}

// aside subtracts nothing, since a difference between two losses of traffic would look like a gain.
func (j *judge) aside(c comparison, m measure) Aside {
	c.measure, c.scale, c.versus = m, ofBaseline, nil
	if c.levels != nil { // there is nothing to set the other metric against, so only its mean is shown
		c.levels = map[string]float64{}
		var means []float64
		for _, p := range j.evidenceFor(c).points {
			if p.ProtocolMean != nil {
				means = append(means, *p.ProtocolMean)
			}
		}
		if e := analyze.EstimateOf(means); e.N > 0 {
			return Aside{ProtocolMean: &e.Mean}
		}
		return Aside{}
	}
	e := j.evidenceFor(c)
	protocol, baseline := meansOf(e.points)
	return Aside{protocol, baseline, jackknife(e.terms)}
}

// delivered is unknown unless two protocols are compared.
func (j *judge) delivered(c comparison) Effect {
	if c.along != nil || c.levels != nil {
		return Effect{}
	}
	return j.aside(c, measure{metric: analyze.Received}).Effect
}
