package plots

import (
	"image/color"
	"maps"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	markersPerLine = 4
	curveInset     = 6 // keeps a curve's first interval off the axis
	mostBands      = 4 // more would blend into one, so intervals are then bars at the markers
)

// paintLines draws all intervals first and all markers last, so that neither hides the other.
func (f *frame) paintLines(c draw.Canvas) {
	banded, progress := f.Kind == analyze.Lines && len(f.Series) <= mostBands, f.progress()
	looks, marked := make([]look, len(f.Series)), make([][]analyze.Point, len(f.Series))
	for i, s := range f.Series {
		looks[i], _ = f.drawing.lookOf(s.Label)
		marked[i] = f.marked(i, progress)
		if banded {
			f.paintBand(c, s, looks[i].band())
			continue
		}
		for _, p := range marked[i] {
			place := func(along, aside vg.Length) vg.Point { return vg.Point{X: f.across.at(p.X) + aside, Y: along} }
			f.whisker(c, f.up, p.Estimate, 1.8, place, draw.LineStyle{Color: looks[i].color, Width: ruleWidth})
		}
	}
	for i, s := range f.Series {
		for _, stretch := range f.stretches(s) {
			line := make([]vg.Point, len(stretch))
			for j, p := range stretch {
				line[j] = f.point(p.X, p.Mean)
			}
			c.StrokeLines(looks[i].line(), f.clip(line)...)
		}
	}
	for i := range f.Series {
		for _, p := range marked[i] {
			if f.up.shows(p.Mean) {
				looks[i].mark(c, f.point(p.X, p.Mean))
			}
		}
	}
	for _, r := range f.References {
		fill := white
		if own, found := f.drawing.lookOf(r.Series); found {
			fill = own.color
		}
		if f.shows(r.X, r.Y) {
			markReference(c, f.point(r.X, r.Y), fill)
		}
	}
}

func (f *frame) paintBand(c draw.Canvas, s analyze.Series, pale color.Color) {
	for _, stretch := range f.stretches(s) {
		var lower, upper []vg.Point
		for _, p := range stretch {
			low, high := interval(f.Y, p.Estimate)
			lower, upper = append(lower, f.point(p.X, low)), append(upper, f.point(p.X, high))
		}
		if !slices.Equal(lower, upper) {
			slices.Reverse(upper)
			c.FillPolygon(pale, c.ClipPolygonXY(append(lower, upper...)))
		}
	}
}

// marked returns the points of a series that get a marker: all of a curve's, and of a line's
// a few, staggered so that equal lines all show, and each that stands alone.
func (f *frame) marked(series int, progress map[float64]float64) (points []analyze.Point) {
	next := (float64(series) + 0.5) / float64(len(f.Series)) / markersPerLine
	for _, stretch := range f.stretches(f.Series[series]) {
		for _, p := range stretch {
			if f.across.shows(p.X) && (f.Kind == analyze.Curves || len(stretch) == 1 || len(f.Series) > 1 && progress[p.X] >= next) {
				points = append(points, p)
				for next <= progress[p.X] {
					next += 1.0 / markersPerLine
				}
			}
		}
	}
	return points
}

// progress rises from 0 to 1 along the X axis, and fastest where the lines are apart, since that is where markers help.
func (f *frame) progress() map[float64]float64 {
	const closest, farthest = 0.02, 0.2 // as shares of the Y axis
	heights := map[float64][]float64{}
	for _, s := range f.Series {
		for _, p := range s.Points {
			if p.N > 0 && f.across.shows(p.X) {
				heights[p.X] = append(heights[p.X], f.up.share(p.Mean))
			}
		}
	}
	progress, sum, before := map[float64]float64{}, 0.0, 0.0
	for _, x := range slices.Sorted(maps.Keys(heights)) {
		sum += (f.across.share(x) - before) * max(closest, min(farthest, slices.Max(heights[x])-slices.Min(heights[x])))
		progress[x], before = sum, f.across.share(x)
	}
	for x := range progress {
		progress[x] /= max(sum, 1e-9)
	}
	return progress
}

// stretches splits a series at its gaps, and at the values that a log axis cannot show.
func (f *frame) stretches(s analyze.Series) (all [][]analyze.Point) {
	for points := s.Points; len(points) > 0; {
		gap := slices.IndexFunc(points, func(p analyze.Point) bool { return p.N == 0 || offLogAxis(f.Panel, p) })
		if gap < 0 {
			return append(all, points)
		}
		if gap > 0 {
			all = append(all, points[:gap])
		}
		points = points[gap+1:]
	}
	return all
}

func offLogAxis(panel analyze.Panel, p analyze.Point) bool {
	return panel.Y.Log && p.Mean <= 0 || panel.X.Log && p.X <= 0 && !panel.Kind.Sideways() && !hasSlots(panel)
}
