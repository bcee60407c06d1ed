package plots

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/nsreplay/nsreplay/analyze"
)

// tiniest is the least span of an axis, and the least value on a log axis.
const tiniest = 1e-100

// scale places values along an axis.
type scale struct {
	low, high float64
	log       bool
	signedLog bool // linear near 0, and logarithmic far from it on both sides
	ticks     []tick
	from, to  vg.Length // where low and high lie on the paper
}

type tick struct {
	value float64
	major bool
	label string // of a major one
}

// share returns how far along the axis value lies. What a log axis cannot show lies far below it.
func (s scale) share(value float64) float64 {
	const far = 1e6
	share := (value - s.low) / (s.high - s.low)
	if s.log {
		share = math.Log(max(value, 0)/s.low) / math.Log(s.high/s.low)
	}
	if s.signedLog {
		bend := func(value float64) float64 { return math.Asinh(value / nearZero) }
		share = (bend(value) - bend(s.low)) / (bend(s.high) - bend(s.low))
	}
	return max(-far, min(far, share))
}

func (s scale) at(value float64) vg.Length { return s.from + (s.to-s.from)*vg.Length(s.share(value)) }

// within is at, but stops at the ends of the axis.
func (s scale) within(value float64) vg.Length { return max(s.from, min(s.to, s.at(value))) }

func (s scale) shows(value float64) bool { return math.Abs(s.share(value)-0.5) <= 0.5+1e-9 }

func (s scale) labels() (labels []string) {
	for _, t := range s.ticks {
		if t.label != "" {
			labels = append(labels, t.label)
		}
	}
	return labels
}

// ruler makes scales for one axis of about a given length.
type ruler struct {
	analyze.Axis
	length  vg.Length
	upright bool
}

// scale covers values, unless the axis fixes an end, and goes on to round numbers.
func (r ruler) scale(values []float64) scale {
	if r.Log {
		values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v < tiniest })
		for _, end := range []**float64{&r.Min, &r.Max} {
			if *end != nil && **end < tiniest {
				*end = nil
			}
		}
	}
	if len(values) == 0 {
		values = []float64{1}
	}
	low, high := slices.Min(values), slices.Max(values)
	if r.Min != nil {
		low, high = *r.Min, max(high, *r.Min)
	}
	if r.Max != nil {
		low, high = min(low, *r.Max), *r.Max
	}
	if size := max(math.Abs(low), math.Abs(high)); high-low <= max(size*1e-9, tiniest) { // too narrow for ticks
		if size < tiniest {
			size = 2
		}
		if r.Max == nil || r.Min != nil {
			high, r.Max = high+size/2, nil
		}
		if r.Min == nil && (low != 0 || r.Max != nil) {
			low -= size / 2
		}
	}
	if r.Log {
		return r.logarithmic(low, high)
	}
	return r.linear(low, high)
}

// roundNumber returns the nth of ..., 0.5, 1, 2, 5, 10, ..., of which 1 is the 0th.
func roundNumber(n int) float64 {
	decade := int(math.Floor(float64(n) / 3))
	return []float64{1, 2, 5}[n-3*decade] * math.Pow10(decade)
}

// roundBelow returns the n of the greatest round number that does not exceed value.
func roundBelow(value float64) int {
	n := 3*int(math.Floor(math.Log10(value))) + 3
	for roundNumber(n) > value*(1+1e-9) {
		n--
	}
	return n
}

func (r ruler) linear(low, high float64) scale {
	const mostSteps = 8
	for n := roundBelow((high - low) / mostSteps); ; n++ {
		step := roundNumber(n)
		if r.Whole && step < 1 && high-low >= 1 {
			continue
		}
		s := scale{low: low, high: high}
		if r.Min == nil {
			s.low = step * math.Floor(low/step+1e-9)
		}
		if r.Max == nil {
			s.high = step * math.Ceil(high/step-1e-9)
		}
		if (s.high-s.low)/step < 3.5 {
			s = s.trimmed(low, high, step)
		}
		for i := math.Ceil(s.low/step - 1e-9); i <= s.high/step+1e-9; i++ {
			s.ticks = append(s.ticks, tick{value: i * step, major: true})
		}
		s.number()
		if len(s.ticks) <= 2 || len(s.ticks) <= mostSteps+1 && r.fits(s) {
			return s
		}
	}
}

// trimmed is for an axis with room for few numbers. If rounding its ends to a whole step would leave much
// of it empty, it ends between two ticks.
func (s scale) trimmed(low, high, step float64) scale {
	const mostEmpty = 0.2
	short, fine := s, step/5
	if low-s.low > mostEmpty*(s.high-s.low) {
		short.low = fine * math.Floor(low/fine+1e-9)
	}
	if s.high-high > mostEmpty*(s.high-s.low) {
		short.high = fine * math.Ceil(high/fine-1e-9)
	}
	if math.Floor(short.high/step+1e-9) <= math.Ceil(short.low/step-1e-9) { // it would have one number
		return s
	}
	return short
}

func (r ruler) logarithmic(low, high float64) scale {
	s := scale{low: low, high: high, log: true}
	if r.Min == nil {
		s.low = roundNumber(roundBelow(low))
	}
	if r.Max == nil {
		s.high = 1 / roundNumber(roundBelow(1/high)) // the inverse of a round number is round
	}
	first, last := int(math.Floor(math.Log10(s.low))), int(math.Ceil(math.Log10(s.high)))
	for stride := 0; ; stride++ { // in decades between labels; 0 labels 2 and 5 too
		s.ticks = nil
		for decade := first; decade <= last; decade++ {
			for digit := 1; digit <= 9 && (digit == 1 || stride <= 1); digit++ {
				t := tick{value: float64(digit) * math.Pow10(decade)}
				t.major = digit == 1 && decade%max(1, stride) == 0 || stride == 0 && (digit == 2 || digit == 5)
				if s.shows(t.value) {
					s.ticks = append(s.ticks, t)
				}
			}
		}
		s.number()
		if stride == 0 && len(s.labels()) < 2 {
			r.Min, r.Max = &s.low, &s.high
			s.ticks = r.linear(s.low, s.high).ticks
			return s
		}
		if r.fits(s) && (stride > 0 || len(s.labels()) <= 8) {
			return s
		}
	}
}

// fits tells whether the labels stand clear of each other.
func (r ruler) fits(s scale) bool {
	s.from, s.to = 0, r.length
	end := vg.Length(math.Inf(-1))
	for _, t := range s.ticks {
		if t.label == "" {
			continue
		}
		half := textWidth(t.label, textSize)/2 + 3.5
		if r.upright {
			half = min(textSize, 3+r.length/15) // a low panel needs its numbers closer
		}
		if s.at(t.value)-half < end {
			return false
		}
		end = s.at(t.value) + half
	}
	return true
}

// nearZero is the size below which a signed log axis is about linear. Beyond it, each factor of ten takes equal room.
const nearZero = 2

// signedLog returns a scale on which small and large values of either sign can be read.
func (r ruler) signedLog(values []float64) scale {
	// An end that is near a power of ten goes on to it, and so gets a number.
	endFor := func(size float64) float64 {
		size = max(nearZero, 1.3*size)
		if decade := math.Pow10(int(math.Ceil(math.Log10(size)))); size > decade/2 {
			return decade
		}
		return size
	}
	s := scale{low: -endFor(-slices.Min(values)), high: endFor(slices.Max(values)), signedLog: true, to: r.length}
	if r.Min != nil || r.Max != nil {
		linear := r.scale(values)
		s.low, s.high = linear.low, linear.high
	}
	s.ticks = []tick{{major: true}}
	for _, sign := range []float64{-1, +1} {
		labelled := 0.0 // the nearest major tick
		for size := 1.0; size <= max(-s.low, s.high); size *= 10 {
			for multiple := 1.0; multiple < 10; multiple++ {
				t := tick{value: sign * size * multiple}
				needed := textWidth(styleOf([]float64{t.value}, true).text(-size*multiple), textSize) + 6
				if r.upright {
					needed = linePitch
				}
				room := vg.Length(math.Abs(float64(s.at(t.value) - s.at(labelled))))
				if room > needed && (multiple == 1 || multiple == 3 && r.length > 200) {
					t.major, labelled = true, t.value
				}
				s.ticks = append(s.ticks, t)
			}
		}
	}
	s.ticks = slices.DeleteFunc(s.ticks, func(t tick) bool { return !s.shows(t.value) })
	s.number()
	return s
}

// interval returns the ends of e's interval, cut to the values that are possible on axis.
func interval(axis analyze.Axis, e analyze.Estimate) (low, high float64) {
	low, high = e.Mean-e.Margin, e.Mean+e.Margin
	if !axis.Signed {
		low = max(low, min(0, e.Mean))
	}
	if axis.Limit > 0 {
		high = min(high, max(axis.Limit, e.Mean))
	}
	return low, high
}
