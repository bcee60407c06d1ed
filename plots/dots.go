package plots

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

// widestScatter is how far a dot may be moved aside from others at the same X.
const widestScatter = 5

// paintDots draws a marker for each point, and a line at 0 if values lie on both sides of it.
func (f *frame) paintDots(c draw.Canvas) {
	if zero := f.up.at(0); f.Y.Signed && f.up.shows(0) {
		c.StrokeLine2(rule, c.Min.X, zero, c.Max.X, zero)
	}
	scatter := vg.Length(widestScatter)
	if hasSlots(f.Panel) {
		scatter = (f.across.at(1) - f.across.at(0)) / 4
	}
	earlier := map[float64]int{} // the dots at each X so far
	for _, s := range f.Series {
		own, _ := f.drawing.lookOf(s.Label)
		scatters := hasSlots(f.Panel) || isOfFewValues(s)
		for _, p := range s.Points {
			if p.N == 0 || offLogAxis(f.Panel, p) || !f.shows(p.X, p.Mean) {
				continue
			}
			// Steps of the golden ratio leave the first dot in place, and spread the others evenly.
			_, step := math.Modf(0.5 + float64(earlier[p.X])*math.Phi)
			if scatters {
				earlier[p.X]++
			}
			aside := vg.Point{X: scatter * vg.Length(2*step-1)}
			own.markSized(c, f.point(p.X, p.Mean).Add(aside), f.drawing.markerSize())
		}
	}
}

// hasFarOutlier tells whether a few changes, in per cent, are so large that a linear axis would flatten all others.
func hasFarOutlier(values []float64) bool {
	const largestLinear, mostTimesUsual = 300, 4
	sizes := make([]float64, len(values))
	for i, value := range values {
		sizes[i] = math.Abs(value)
	}
	slices.Sort(sizes)
	return slices.Max(sizes) > max(largestLinear, mostTimesUsual*sizes[len(sizes)*9/10])
}

// isOfFewValues tells a list of values from a range, on which a dot that is moved aside would misstate its X.
func isOfFewValues(s analyze.Series) bool {
	const few = 6
	values := map[float64]bool{}
	for _, p := range s.Points {
		values[p.X] = true
	}
	return len(values) <= few
}

// hasSlots reports whether the X axis has categories, side by side.
func hasSlots(p analyze.Panel) bool {
	return p.Kind == analyze.GroupedBars || p.Kind == analyze.Dots && p.X.Categories != nil
}
