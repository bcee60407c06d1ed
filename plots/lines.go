package plots

import (
	"cmp"
	"image/color"
	"maps"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	curveInset   = 5 // keeps a curve's first interval off the axis
	mostBands    = 4 // more would blend into one, so intervals are then bars at the markers
	whiskerWidth = 0.6
	// A sidestep clears the next curve's marker if there is room, and always its interval.
	widestSidestep, narrowestSidestep = 4.6, 1.5
)

// marksEachPoint is false for lines, and for several curves whose markers and bars would run together.
func (f *frame) marksEachPoint() bool {
	const mostPoints = 12
	isDense := func(s analyze.Series) bool { return len(s.Points) > mostPoints }
	return f.Kind == analyze.Curves && (len(f.Series) < 2 || !slices.ContainsFunc(f.Series, isDense))
}

// curves returns the most series that f, or a small panel made from it, shows.
func (f *frame) curves() int {
	if f.drawing.small {
		return 2
	}
	return len(f.Series)
}

// widestSidestep is 0 if no two series have intervals, since markers alone may stay where they belong.
func (f *frame) widestSidestep() vg.Length {
	withIntervals := 0
	for _, s := range f.Series {
		if slices.ContainsFunc(s.Points, func(p analyze.Point) bool { return p.Margin > 0 }) {
			withIntervals++
		}
	}
	const widestSpread = 14 // from the first curve to the last
	if withIntervals < 2 {
		return 0
	}
	return min(widestSidestep*f.drawing.markerSize()/markerSize, widestSpread/vg.Length(f.curves()-1))
}

// narrowSidestep keeps the points of one X together, and clear of those of the next.
func (f *frame) narrowSidestep() {
	for _, s := range f.Series {
		for i := 1; i < len(s.Points) && f.marksEachPoint() && f.sidestep > 0; i++ {
			gap := f.across.at(s.Points[i].X) - f.across.at(s.Points[i-1].X)
			f.sidestep = max(narrowestSidestep, min(f.sidestep, max(gap, -gap)/vg.Length(len(f.Series)+1)))
		}
	}
}

// aside returns how far a series' points are drawn from their X.
func (f *frame) aside(series int) vg.Point {
	return vg.Point{X: f.sidestep * (vg.Length(series) - vg.Length(len(f.Series)-1)/2)}
}

// marker is a point that is drawn with its symbol.
type marker struct {
	analyze.Point
	aside  vg.Point
	hasBar bool // for its interval, which no band shows
}

// paintLines draws all intervals first and all markers last, so that neither hides the other.
func (f *frame) paintLines(c draw.Canvas) {
	looks, markers := make([]look, len(f.Series)), f.markers()
	for i, s := range f.Series {
		looks[i], _ = f.drawing.lookOf(s.Label)
		if f.hasBands() {
			f.paintBand(c, s, looks[i].band())
		}
		for _, m := range markers[i] {
			x := f.across.at(m.X) + m.aside.X
			place := func(along, aside vg.Length) vg.Point { return vg.Point{X: x + aside, Y: along} }
			if m.hasBar {
				halfCap := 0.38 * cmp.Or(f.sidestep, widestSidestep)
				f.whisker(c, f.up, m.Estimate, halfCap, place, draw.LineStyle{Color: looks[i].color, Width: whiskerWidth})
			}
		}
	}
	for i, s := range f.Series {
		f.paintLine(c, i, looks[i], s)
	}
	for i := range f.Series {
		for _, m := range markers[i] {
			if f.up.shows(m.Mean) {
				looks[i].markSized(c, f.point(m.X, m.Mean).Add(m.aside), f.drawing.markerSize())
			}
		}
	}
	for _, r := range f.References {
		at, fill := f.point(r.X, r.Y), white
		if own, found := f.drawing.lookOf(r.Series); found {
			fill = own.color
		}
		if owner := slices.IndexFunc(f.Series, func(s analyze.Series) bool { return s.Label == r.Series }); owner >= 0 && f.marksEachPoint() {
			at = at.Add(f.aside(owner))
		}
		if f.shows(r.X, r.Y) {
			markReference(c, at, fill)
		}
	}
}

func (f *frame) hasBands() bool { return !f.marksEachPoint() && len(f.Series) <= mostBands }

func (f *frame) paintLine(c draw.Canvas, series int, own look, s analyze.Series) {
	for _, stretch := range f.stretches(s) {
		line := make([]vg.Point, len(stretch))
		for i, p := range stretch {
			line[i] = f.point(p.X, p.Mean)
		}
		for _, piece := range f.clip(line) {
			for i := 0; i < len(piece) && f.marksEachPoint(); i++ {
				piece[i] = piece[i].Add(f.aside(series))
			}
			c.StrokeLines(own.line(), piece)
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

// markers returns the points of each series that get a marker: all of a curve's, each that stands alone, and a few
// along a line.
func (f *frame) markers() [][]marker {
	all, onLines := make([][]marker, len(f.Series)), make([][]analyze.Point, len(f.Series))
	for i, s := range f.Series {
		for _, stretch := range f.stretches(s) {
			for _, p := range stretch {
				switch {
				case !f.across.shows(p.X):
				case f.marksEachPoint() || len(stretch) == 1:
					all[i] = append(all[i], marker{p, f.aside(i), true})
				case len(f.Series) > 1:
					onLines[i] = append(onLines[i], p)
				}
			}
		}
	}
	for i, chosen := range f.staggered(onLines) {
		all[i] = append(all[i], chosen...)
	}
	return all
}

// staggered lets the lines take turns at having a marker, so that equal lines all show and no two bars meet.
func (f *frame) staggered(lines [][]analyze.Point) [][]marker {
	turns := 4 * len(lines)
	if f.drawing.small {
		turns /= 2
	}
	all, progress := make([][]marker, len(lines)), f.progress()
	var taken []vg.Length
	for turn := range turns {
		isDueAndFree := func(p analyze.Point) bool {
			isNear := func(x vg.Length) bool { return max(x-f.across.at(p.X), f.across.at(p.X)-x) < widestSidestep }
			return progress[p.X] >= (float64(turn)+0.5)/float64(turns) && !slices.ContainsFunc(taken, isNear)
		}
		i := turn % len(lines)
		if at := slices.IndexFunc(lines[i], isDueAndFree); at >= 0 {
			all[i] = append(all[i], marker{Point: lines[i][at], hasBar: !f.hasBands()})
			taken = append(taken, f.across.at(lines[i][at].X))
		}
	}
	var aside vg.Point
	for i, line := range lines {
		if all[i] == nil && line != nil { // there are fewer points than lines
			aside.X += narrowestSidestep
			all[i] = []marker{{line[(len(line)-1)/2], aside, !f.hasBands()}}
		}
	}
	return all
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
