package infer

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace/internal/layout"
)

// The ranges of ns-2's default radio, in metres.
const (
	defaultRange      = 250.01
	defaultSenseRange = 550.02
	freeSpaceRange    = 725.6
	freeSpaceSense    = 3511.9
	// senseRatio is kept by a script that changes only the power.
	senseRatio = defaultSenseRange / defaultRange
)

// Logarithms of odds.
const (
	doubtful = 3 // 20 to 1
	unlikely = 7 // 1,000 to 1
)

// solution is a layout, with the radio and the problem that it was fitted to.
type solution struct {
	radio
	problem *layout.Problem
	layout  layout.Layout
	hearing *hearing
}

// fitTo improves on from, which may be nil.
func (s *Survey) fitTo(r radio, from *solution) *solution {
	if len(s.unknown) == 0 && from != nil {
		return &solution{r, from.problem, nil, from.hearing}
	}
	var start layout.Layout
	if from != nil {
		start = from.layout
	}
	f := &solution{radio: r, problem: s.problem(r, start)}
	f.layout = f.problem.Solve(start)
	f.hearing = s.hearingIn(f.layout)
	return f
}

// broken returns the certain constraint that f is furthest from, or nil if all hold.
func (f *solution) broken() (worst *layout.Constraint) {
	for i := range f.problem.Constraints {
		c := &f.problem.Constraints[i]
		if c.Weight != layout.Certain || !f.layout.Breaks(c) {
			continue
		}
		if worst == nil || math.Abs(f.layout.Error(c)) > math.Abs(f.layout.Error(worst)) {
			worst = c
		}
	}
	return worst
}

// longestMeasured returns the longest length that is sure, or if none is, the median of the guesses.
func (s *Survey) longestMeasured() float64 {
	longest := 0.0
	var guesses []float64
	for _, link := range s.links {
		switch {
		case link.sure:
			longest = max(longest, link.metres)
		case !math.IsNaN(link.metres):
			guesses = append(guesses, link.metres)
		}
	}
	for _, t := range s.transmissions {
		for _, r := range t.to {
			if p := t.pair(r); r.link == nil && t.nearest+r.beyond > longest {
				longest = max(longest, s.distance(p, nil)-s.doubtOf(p, nil))
			}
		}
	}
	if longest == 0 {
		return orZero(median(guesses))
	}
	return longest
}

// fitRange keeps ns-2's range unless the evidence rules that out. Then it takes the roundest that fits.
func (s *Survey) fitRange() *solution {
	measured := s.longestMeasured()
	if len(s.unknown) > 0 {
		s.countMisses()
		s.findAnchorMisses(max(measured, defaultRange))
	}
	first := s.fitTo(radio{decode: max(1, measured), provisional: true}, nil)
	if first.hearing.fades() {
		return first
	}
	if measured <= defaultRange+agreement {
		// A longest link just short of ns-2's range would be a coincidence under any other.
		allowed := float64(doubtful)
		if measured > 0.85*defaultRange {
			allowed += unlikely
		}
		f := s.fitTo(radio{decode: defaultRange}, first)
		if f.broken() == nil && f.hearing.longest <= defaultRange && f.hearing.against(defaultRange) <= allowed {
			return f
		}
		if f.broken() != nil && first.broken() != nil { // no other range would mend the lengths
			return f
		}
	}
	longest := max(1, first.hearing.longest)
	var candidates []float64
	if longest > defaultSenseRange && longest <= freeSpaceRange {
		candidates = append(candidates, freeSpaceRange)
	}
	for _, step := range []float64{50, 10} {
		candidates = append(candidates, step*math.Ceil(longest/step))
	}
	for _, candidate := range slices.Compact(candidates) {
		f := s.fitTo(radio{decode: candidate}, first)
		if f.broken() == nil && f.hearing.against(candidate) <= doubtful {
			return f
		}
	}
	return s.fitTo(radio{decode: math.Ceil(10*(longest+agreement)) / 10}, first)
}

// fitSenseRange tries what scripts do: leave the threshold alone, change only the power, or make both ranges equal.
// Failing those, it takes the roundest range that fits.
func (s *Survey) fitSenseRange(ranged *solution) *solution {
	candidates := []float64{defaultSenseRange, math.Round(senseRatio * ranged.decode), ranged.decode}
	switch ranged.decode { // these two are rounded down, and a sense range must not fall short of the range
	case defaultRange:
		candidates = []float64{defaultSenseRange, 250.1}
	case freeSpaceRange:
		candidates = []float64{freeSpaceSense, 725.7}
	}
	low, high := s.senseSamples(s.sensings, ranged.layout).bounds(ranged.decode)
	candidates = append(candidates, roundest(low, min(high, 1.2*low)))
	candidates = slices.DeleteFunc(candidates, func(metres float64) bool { return metres < ranged.decode })

	var fits []*solution
	var against []float64
	for _, candidate := range candidates {
		f := s.fitTo(radio{decode: ranged.decode, sense: candidate}, ranged)
		if f.broken() != nil || f.hearing.against(f.decode) > ranged.hearing.against(f.decode)+doubtful {
			f = &solution{f.radio, ranged.problem, ranged.layout, ranged.hearing}
		}
		fits, against = append(fits, f), append(against, s.senseSamples(s.sensings, f.layout).against(candidate))
		if against[len(against)-1] <= 1 {
			break
		}
	}
	allowed := 1.5*slices.Min(against) + 1
	return fits[slices.IndexFunc(against, func(weight float64) bool { return weight <= allowed })]
}
