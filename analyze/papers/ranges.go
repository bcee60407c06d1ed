package papers

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/analyze/papers/internal/standing"
)

// trialDraw is a claim under one draw, at one of its points.
type trialDraw struct {
	draw
	situation comparison
	found     standing.Draw
}

// overRanges judges a claim over the draws. It returns nil while runs are lacking.
func (j *judge) overRanges(p part) *OverRanges {
	lackingBefore := j.lacking
	tried := j.tryDraws(p)
	if j.lacking > lackingBefore {
		return nil
	}
	o := &OverRanges{Standing: Undecided, Draws: len(tried), Undefined: len(j.draws) - len(tried), Positive: p.positive()}
	if len(tried) < 2 {
		return o
	}
	draws := make([]standing.Draw, len(tried))
	for i, t := range tried {
		draws[i] = t.found
	}
	summary, rule := standing.Summarize(draws), p.rule()
	o.Standing = Standing(summary.Judge(rule))
	o.Mean, o.CI95, o.Spread = &summary.Mean, (*[2]float64)(&summary.Interval), (*[2]float64)(&summary.Spread)
	o.OneStudy = new(summary.OneStudy(j.about.runs*len(p.at.points()), p.isShownBy))
	o.Slight = (o.Standing == Holds || o.Standing == Fails) && rule.IgnoresSmall && math.Abs(summary.Mean) < negligible
	switch o.Standing {
	case Holds:
		o.Size = p.sizeOf(summary.Mean)
	case Undecided:
		if more, wouldDo := summary.MoreDraws(rule); wouldDo {
			o.MoreDraws = &more
		}
	default:
	}
	if summary.DrawsDiffer() && o.Standing != Negligible {
		j.findDriver(o, p, summary, tried)
	}
	o.BestCase = j.bestCase(p, tried)
	return o
}

// tryDraws gives each draw the next of the claim's points. It leaves out a draw under which the effect is undefined.
func (j *judge) tryDraws(p part) (tried []trialDraw) {
	situations := p.situations()
	for i, d := range j.draws {
		c := situations[i%len(situations)]
		c.changes, c.stage, c.seeds = d.settings, drawn, d.forEffect()
		terms := j.evidenceFor(c).terms
		if e := jackknife(terms); e.Measured != nil && e.N == effectSeeds {
			alone := bySeed(terms)
			found := standing.Draw{Effect: p.oriented(*e.Measured), Seeds: [2]float64{p.oriented(alone[0]), p.oriented(alone[1])}}
			tried = append(tried, trialDraw{d, c, found})
		}
	}
	return tried
}

// bestCase runs the most favourable draw again. Its first two seeds were chosen for their luck, so they do not count.
func (j *judge) bestCase(p part, tried []trialDraw) *BestCase {
	favour := func(t trialDraw) float64 {
		if p.margin > 0 {
			return -math.Abs(t.found.Effect)
		}
		return t.found.Effect
	}
	best := slices.MaxFunc(tried, func(a, b trialDraw) int { return cmp.Compare(favour(a), favour(b)) })
	c := best.situation
	c.stage, c.seeds = followUp, best.forBestCase()
	lackingBefore := j.lacking
	trial, _ := j.try("", p, c)
	if j.lacking > lackingBefore {
		return nil
	}
	at := c.at.points()[0]
	b := &BestCase{
		Settings: map[string]string{}, At: j.describeSituation(c, at, c.measure.instants()[0]),
		Effect: p.orient(trial.Effect), Verdict: trial.Verdict, Delivered: trial.Delivered, LosesTraffic: trial.LosesTraffic,
	}
	for key, value := range best.settings {
		b.Settings[key] = value.Value
	}
	for axis, v := range j.experiment.Varied {
		if c.along == nil || axis != c.along.axis {
			b.Settings[v.Key] = at[axis]
		}
	}
	return b
}

// oriented counts the claimed direction as positive.
func (a assertion) oriented(effect float64) float64 {
	if a.sign < 0 {
		return 0 - effect // which is never -0
	}
	return effect
}

func (a assertion) positive() string { return assertion{sign: a.oriented(1)}.direction() }

func (a assertion) orient(e Effect) Effect {
	if e.Measured != nil {
		e.Measured = new(a.oriented(*e.Measured))
	}
	if e.CI95 != nil {
		one, other := a.oriented(e.CI95[0]), a.oriented(e.CI95[1])
		e.CI95 = &[2]float64{min(one, other), max(one, other)}
	}
	return e
}

func (a assertion) rule() standing.Rule {
	if a.margin > 0 {
		return standing.Rule{Right: standing.Span{-a.margin, a.margin}}
	}
	rule := standing.Directional()
	rule.IgnoresSmall = a.level == ""
	return rule
}

// isShownBy reports whether an oriented effect is the claimed one, or more.
func (a assertion) isShownBy(effect float64) bool {
	if a.margin > 0 {
		return math.Abs(effect) < a.margin
	}
	return effect > 0 && (a.size == nil || effect >= a.size[0])
}

// sizeOf compares an oriented effect with the claimed size, if there is one.
func (a assertion) sizeOf(effect float64) string {
	claimed := assertion{sign: +1, size: a.size}.claimedRange()
	switch {
	case claimed == nil:
		return ""
	case effect < claimed[0]:
		return "smaller"
	case effect > claimed[1]:
		return "larger"
	}
	return "as claimed"
}
