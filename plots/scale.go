package plots

import (
	"math"
	"slices"
	"strconv"
	"strings"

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

// tick is a minor one if it has no label.
type tick struct {
	value float64
	label string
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
		for i := math.Ceil(s.low/step - 1e-9); i <= s.high/step+1e-9; i++ {
			s.ticks = append(s.ticks, tick{i * step, numberText(i*step, step)})
		}
		if len(s.ticks) <= 2 || len(s.ticks) <= mostSteps+1 && r.fits(s) {
			return s
		}
	}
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
				if digit == 1 && decade%max(1, stride) == 0 || stride == 0 && (digit == 2 || digit == 5) {
					t.label = numberText(t.value, math.Pow10(decade))
				}
				if s.shows(t.value) {
					s.ticks = append(s.ticks, t)
				}
			}
		}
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
			half = textSize
		}
		if s.at(t.value)-half < end {
			return false
		}
		end = s.at(t.value) + half
	}
	return true
}

// numberText shows value with the decimals that step needs.
func numberText(value, step float64) string {
	if value == 0 {
		return "0"
	}
	text := strconv.FormatFloat(value, 'f', max(0, -int(math.Floor(math.Log10(step)+1e-9))), 64)
	if step >= 1e7 || step < 1e-6 {
		digits, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', 12, 64), "e")
		power, _ := strconv.Atoi(exponent)
		text = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".") + "e" + strconv.Itoa(power)
	}
	if math.Abs(value) >= 1e4 && !strings.Contains(text, "e") {
		whole, _, _ := strings.Cut(text, ".")
		for at := len(whole) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
			text = text[:at] + "," + text[at:]
		}
	}
	return strings.ReplaceAll(text, "-", "−")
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
