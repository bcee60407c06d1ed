// Package standing judges a claim over draws of the values that a paper leaves out. It is statistics alone, and runs
// nothing. Every effect counts the claimed direction as positive.
package standing

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nsreplay/nsreplay/analyze"
)

// Standing is how a claim fares over the draws.
type Standing string

// The standings. The first that fits decides.
const (
	Negligible Standing = "negligible" // the interval lies within 1% of 0, and the spread within 2%
	Holds      Standing = "holds"      // the interval and the spread lie above 0
	Fails      Standing = "fails"      // both lie below 0
	Depends    Standing = "depends"    // the draws differ by more than seed noise, and the spread includes 0
	Undecided  Standing = "undecided"
)

const (
	negligibleMean   = 0.01
	negligibleSpread = 0.02
	// differAlpha is strict, since "depends" sends a reader looking for a cause.
	differAlpha = 0.005
	// FewestDraws is how many draws a spread needs. With fewer, a claim is undecided unless it is negligible.
	FewestDraws = 6
)

// Draw is what two seeds gave under one draw.
type Draw struct {
	Effect float64    // of both together
	Seeds  [2]float64 // the effect of each alone
}

// noise is half the difference between the two seeds.
func (d Draw) noise() float64 { return math.Abs(d.Seeds[0]-d.Seeds[1]) / 2 }

func effectsOf(draws []Draw) []float64 {
	effects := make([]float64, len(draws))
	for i, d := range draws {
		effects[i] = d.Effect
	}
	return effects
}

// Span is the values from one to another.
type Span [2]float64

func (s Span) within(other Span) bool { return s[0] > other[0] && s[1] < other[1] }

func (s Span) apartFrom(other Span) bool { return s[1] < other[0] || s[0] > other[1] }

func (s Span) reaches(bound float64) bool { return s[0] <= bound && bound <= s[1] }

// Rule says for which true effects a claim is right.
type Rule struct {
	Right Span
	// IgnoresSmall makes an effect of under 1% negligible, whatever its sign.
	IgnoresSmall bool
}

// Directional is the rule of a claim that something changes.
func Directional() Rule { return Rule{Span{0, math.Inf(1)}, true} }

// Summary is what some draws say together.
type Summary struct {
	Mean     float64
	Interval Span // of the mean, at 95%
	Spread   Span // the 10th and 90th percentiles of the draws' true effects

	draws    []Draw
	denoised []float64 // each draw's effect, with seed noise removed
	likeness float64   // of the two seeds of a draw, as a t statistic
}

// Summarize needs at least two draws.
func Summarize(draws []Draw) Summary {
	e := analyze.EstimateOf(effectsOf(draws))
	s := Summary{Mean: e.Mean, Interval: Span{e.Mean - e.Margin, e.Mean + e.Margin}, draws: draws}
	s.denoised = withoutNoise(draws)
	s.Spread = Span{percentile(s.denoised, 0.1), percentile(s.denoised, 0.9)}
	s.likeness = likeness(draws)
	return s
}

// DrawsDiffer reports whether the draws differ by more than seed noise.
func (s Summary) DrawsDiffer() bool { return s.student().Survival(s.likeness) < differAlpha }

func (s Summary) student() distuv.StudentsT {
	return distuv.StudentsT{Sigma: 1, Nu: float64(len(s.draws) - 1)}
}

// Judge returns the first standing that fits.
func (s Summary) Judge(rule Rule) Standing {
	switch {
	case rule.IgnoresSmall && s.Interval.within(Span{-negligibleMean, negligibleMean}) &&
		s.Spread.within(Span{-negligibleSpread, negligibleSpread}):
		return Negligible
	case len(s.draws) < FewestDraws:
		return Undecided
	case s.Interval.within(rule.Right) && s.Spread.within(rule.Right):
		return Holds
	case s.Interval.apartFrom(rule.Right) && s.Spread.apartFrom(rule.Right):
		return Fails
	case s.DrawsDiffer() && (s.Spread.reaches(rule.Right[0]) || s.Spread.reaches(rule.Right[1])):
		return Depends
	}
	return Undecided
}

// MoreDraws estimates how many more draws would decide an undecided claim, if they were like those so far.
// It reports false if no likely number would.
func (s Summary) MoreDraws(rule Rule) (int, bool) {
	const most = 10_000
	margin := s.Interval[1] - s.Mean
	toNarrow := func(room float64) float64 { // the factor on the draws that brings the margin down to room
		if room <= 0 {
			return math.Inf(1)
		}
		return margin * margin / (room * room)
	}
	factor := math.Inf(1)
	if s.Spread.within(rule.Right) || s.Spread.apartFrom(rule.Right) {
		factor = toNarrow(min(math.Abs(s.Mean-rule.Right[0]), math.Abs(s.Mean-rule.Right[1])))
	} else if s.likeness > 0 {
		factor = math.Pow(s.student().Quantile(1-differAlpha)/s.likeness, 2)
	}
	if rule.IgnoresSmall && s.Spread.within(Span{-negligibleSpread, negligibleSpread}) {
		factor = min(factor, toNarrow(negligibleMean-math.Abs(s.Mean)))
	}
	// With only as many as bring it to the edge, the odds would be even. Twice as many make it likely.
	needed := max(2*max(factor, 1)*float64(len(s.draws)), FewestDraws)
	if !(needed <= most) {
		return 0, false
	}
	return int(math.Ceil(needed)) - len(s.draws), true
}

// OneStudy returns the share of studies whose result would satisfy shows. A study takes one draw, and the mean of the
// given number of runs under it.
func (s Summary) OneStudy(runs int, shows func(effect float64) bool) float64 {
	shown := 0
	for i, d := range s.draws {
		noise := d.noise() * math.Sqrt(2/float64(runs))
		results := [2]float64{s.denoised[i] - noise, s.denoised[i] + noise}
		if runs == 1 {
			results = d.Seeds
		}
		for _, effect := range results {
			if shows(effect) {
				shown++
			}
		}
	}
	return float64(shown) / float64(2*len(s.draws))
}
