package standing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Factor is one setting's value in each draw.
type Factor struct {
	Values []float64
	// Unordered says that the values only name choices.
	Unordered bool
}

// driverAlpha is shared among all the factors.
const driverAlpha = 0.05

// Driver returns the factor that best explains the ranks of the effects, or -1 if none varies. It is clear if chance
// would hardly give any of the factors so good a fit.
func (s Summary) Driver(factors []Factor) (driver int, isClear bool) {
	ranks := centredRanks(effectsOf(s.draws))
	driver, least, tried := -1, math.Inf(1), 0
	for i, factor := range factors {
		if p, varies := factor.chanceOfFit(ranks); varies {
			tried++
			if p < least {
				driver, least = i, p
			}
		}
	}
	return driver, driver >= 0 && least*float64(tried) < driverAlpha
}

// chanceOfFit returns the p-value of an F test: for a line through the ranks, or for a mean of each choice.
func (f Factor) chanceOfFit(ranks []float64) (p float64, varies bool) {
	levels := slices.Compact(slices.Sorted(slices.Values(f.Values)))
	terms := 1
	if f.Unordered {
		terms = len(levels) - 1
	}
	freedom := len(ranks) - 1 - terms
	if len(levels) < 2 || freedom < 1 || slices.Min(ranks) == slices.Max(ranks) {
		return 1, false
	}
	fitted := centredRanks(f.Values)
	if f.Unordered {
		for i, value := range f.Values {
			fitted[i] = stat.Mean(f.where(ranks, func(other float64) bool { return other == value }), nil)
		}
	}
	explained := math.Pow(stat.Correlation(fitted, ranks, nil), 2)
	if !(explained > 0) {
		return 1, true
	}
	ratio := explained / float64(terms) / (max(1-explained, 1e-12) / float64(freedom))
	return distuv.F{D1: float64(freedom), D2: float64(terms)}.CDF(1 / ratio), true // the upper tail, without rounding it to 0
}

func (f Factor) where(values []float64, keep func(level float64) bool) (kept []float64) {
	for i, level := range f.Values {
		if keep(level) {
			kept = append(kept, values[i])
		}
	}
	return kept
}

// Turn is where on a factor a claim goes from wrong to right.
type Turn struct {
	// Below and Above are the two values of an ordered factor between which it turns.
	Below, Above float64
	RightAbove   bool
	// Right are the choices of an unordered factor at which the claim is right.
	Right []float64
}

// Turn finds the split of a factor that best parts the draws in which the claim is right from the others. It reports
// false unless the claim is right in most draws on one side, and not on the other.
func (s Summary) Turn(f Factor, rule Rule) (turn Turn, found bool) {
	isRight := make([]float64, len(s.draws))
	for i, d := range s.draws {
		if (Span{d.Effect, d.Effect}).within(rule.Right) {
			isRight[i] = 1
		}
	}
	levels := slices.Compact(slices.Sorted(slices.Values(f.Values)))
	if f.Unordered {
		turn.Right = slices.DeleteFunc(slices.Clone(levels), func(level float64) bool {
			return stat.Mean(f.where(isRight, func(other float64) bool { return other == level }), nil) <= 0.5
		})
		return turn, len(turn.Right) > 0 && len(turn.Right) < len(levels)
	}
	const fewestOnASide = 3
	best := 0.0
	for i := 1; i < len(levels); i++ {
		lower := f.where(isRight, func(level float64) bool { return level < levels[i] })
		upper := f.where(isRight, func(level float64) bool { return level >= levels[i] })
		below, above := stat.Mean(lower, nil), stat.Mean(upper, nil)
		parting := float64(len(lower)*len(upper)) * (above - below) * (above - below)
		if min(len(lower), len(upper)) >= fewestOnASide && (below > 0.5) != (above > 0.5) && parting > best {
			best, turn = parting, Turn{Below: levels[i-1], Above: levels[i], RightAbove: above > 0.5}
		}
	}
	return turn, best > 0
}
