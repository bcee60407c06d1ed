package plots

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/nsreplay/nsreplay/analyze"
)

// scale runs axis from 0 to top, with about the given number of round ticks.
// With extend, it goes on to the next tick.
func scale(axis *plot.Axis, top float64, ticks int, extend bool) {
	if !(top > 0) {
		top = 1
	}
	decade := math.Pow(10, math.Floor(math.Log10(top/float64(ticks))))
	step := 10 * decade
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*decade*float64(ticks) >= top {
			step = multiple * decade
		}
	}
	if extend {
		top = step * math.Ceil(top/step-1e-9)
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var marks plot.ConstantTicks
	for i := 0.0; i*step <= top*(1+1e-9); i++ {
		marks = append(marks, plot.Tick{Value: min(i*step, top), Label: strconv.FormatFloat(i*step, 'f', decimals, 64)})
	}
	axis.Min, axis.Max, axis.Tick.Marker = 0, top, marks
}

// interval returns the ends of p's interval, cut to the values that are possible.
func interval(panel analyze.Panel, p analyze.Point) (low, high float64) {
	low, high = max(0, p.Mean-p.Margin), p.Mean+p.Margin
	if panel.YLimit > 0 {
		high = min(high, panel.YLimit)
	}
	return low, high
}

// highest returns the greatest value that the panel must show.
func highest(panel analyze.Panel) float64 {
	top := panel.YLimit
	for _, series := range panel.Series {
		for _, p := range series.Points {
			_, high := interval(panel, p)
			top = max(top, high)
		}
	}
	return top
}
