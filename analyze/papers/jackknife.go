package papers

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nsreplay/nsreplay/analyze/results"
)

// Effect is a signed share: -0.2 is a fifth less than the baseline.
type Effect struct {
	Measured *float64    `json:"measured"` // nil if it is undefined
	CI95     *[2]float64 `json:"ci95"`     // nil with fewer than two seeds
	N        int         `json:"n"`        // seeds
	P        *float64    `json:"p"`        // two-sided, against no change
}

func (e Effect) excludesZero() bool { return e.CI95 != nil && (e.CI95[0] > 0 || e.CI95[1] < 0) }

func (e Effect) isNegligible() bool {
	return e.CI95 != nil && e.CI95[0] >= -negligible && e.CI95[1] <= negligible
}

func (e Effect) pValue() float64 {
	if e.P == nil {
		return 1
	}
	return *e.P
}

// sample is a value for each seed.
type sample struct {
	bySeed map[results.Seed]float64
	sum    float64
}

func (s *sample) add(seed results.Seed, value float64) {
	if s.bySeed == nil {
		s.bySeed = map[results.Seed]float64{}
	}
	s.bySeed[seed], s.sum = value, s.sum+value
}

// noSeed leaves nothing out of a mean.
const noSeed = "\x00"

func (s sample) meanWithout(seed results.Seed) float64 {
	if value, has := s.bySeed[seed]; has {
		return (s.sum - value) / float64(len(s.bySeed)-1)
	}
	return s.sum / float64(len(s.bySeed))
}

// term is the two protocols' values at one point, and its weight in an effect.
type term struct {
	protocol, baseline sample
	divisor            float64 // 0 stands for the baseline's mean
	weight             float64
}

func (t term) changeWithout(seed results.Seed) float64 {
	baseline, divisor := t.baseline.meanWithout(seed), t.divisor
	change := t.protocol.meanWithout(seed) - baseline
	if divisor == 0 {
		divisor = baseline
	}
	if change == 0 { // also from nothing to nothing
		return 0
	}
	return change / divisor
}

// jackknife leaves out one seed at a time, from every point and both protocols at once, since its runs share their draws.
func jackknife(terms []term) Effect {
	without := func(seed results.Seed) (sum float64) {
		for _, t := range terms {
			sum += t.weight * t.changeWithout(seed)
		}
		return sum
	}
	seeds := map[results.Seed]float64{}
	for _, t := range terms {
		maps.Copy(seeds, t.protocol.bySeed)
		maps.Copy(seeds, t.baseline.bySeed)
	}
	effect, whole := Effect{N: len(seeds)}, without(noSeed)
	if len(terms) == 0 || !finite(whole) {
		return effect
	}
	effect.Measured = &whole
	var partial []float64
	for _, seed := range slices.Sorted(maps.Keys(seeds)) {
		partial = append(partial, without(seed))
	}
	n := float64(effect.N)
	standardError := math.Sqrt((n - 1) * stat.PopVariance(partial, nil))
	if n < 2 || !finite(standardError) {
		return effect
	}
	student := distuv.StudentsT{Sigma: 1, Nu: n - 1}
	margin := student.Quantile(0.975) * standardError
	if effect.CI95, effect.P = &[2]float64{whole - margin, whole + margin}, new(1.0); whole != 0 {
		*effect.P = 2 * student.Survival(math.Abs(whole)/max(standardError, 1e-100))
	}
	return effect
}

// bySeed returns the effect that each of two seeds gives alone. If a seed's baseline is 0, the mean of both stands in.
func bySeed(terms []term) (effects [2]float64) {
	for _, t := range terms {
		seeds := slices.Sorted(maps.Keys(t.protocol.bySeed))
		for i, seed := range []results.Seed{seeds[0], seeds[len(seeds)-1]} {
			baseline := t.baseline.bySeed[seed]
			if change := t.protocol.bySeed[seed] - baseline; change != 0 {
				effects[i] += t.weight * change / cmp.Or(t.divisor, baseline, t.baseline.meanWithout(noSeed), 1)
			}
		}
	}
	return effects
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
