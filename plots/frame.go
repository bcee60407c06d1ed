package plots

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	tickLength = 3
	tickRoom   = tickLength + 2 // from an axis to its numbers
)

// frame is a panel with its axes, and their place on the paper.
type frame struct {
	analyze.Panel
	drawing *Drawing
	area    vg.Rectangle

	across, up          scale
	title, bottom, side []string   // lines of text
	slots               [][]string // the lines under each group of bars
	uprightSlots        []string   // instead, where words would have to be broken
	rows                []string   // the names of bars on their side
	rowsWidth           vg.Length  // 0 if the panels share their names
	energy              scale      // a map's colours; it has no ticks if there are none
	energyTitle         []string
	forest              forest
	hidesX, hidesY      bool      // a neighbour shows the numbers of this axis
	sidestep            vg.Length // from one curve to the next, so that their intervals stand apart
}

// margins are the room that a frame needs around its area.
type margins struct{ left, right, top, bottom vg.Length }

func (m margins) union(other margins) margins {
	return margins{max(m.left, other.left), max(m.right, other.right), max(m.top, other.top), max(m.bottom, other.bottom)}
}

// label chooses scales and breaks lines, for an area of the given size.
func (f *frame) label(size vg.Point) error {
	if size.X < 40 || f.Kind.Sideways() && size.Y < vg.Length(len(f.Series))*(textSize+0.5) || !f.Kind.Sideways() && size.Y < 45 {
		return errCrowded
	}
	f.title = wrap(f.Title, labelSize, size.X)
	if f.Kind.Sideways() {
		f.across, f.bottom = ruler{f.Y, size.X, false}.scale(f.measured()), wrap(f.Y.Label, labelSize, size.X+8)
		return nil
	}
	f.bottom, f.side = wrap(f.X.Label, labelSize, size.X), wrap(f.Y.Label, labelSize, size.Y+6)
	if f.Kind == analyze.Map {
		f.scaleMap(size)
		return nil
	}
	err := f.chooseScales(size)
	if f.up.signedLog {
		f.side = wrap(f.Y.Label+", logarithmic away from 0", labelSize, size.Y+6)
	}
	return err
}

// chooseScales is for panels with an upright Y axis.
func (f *frame) chooseScales(size vg.Point) error {
	values, upright := f.measured(), ruler{f.Y, size.Y, true}
	f.up = upright.scale(values)
	if f.Kind == analyze.Dots && f.Y.Signed && !f.Y.Log && !f.drawing.small && hasFarOutlier(values) {
		f.up = upright.signedLog(values)
	}
	if !hasSlots(f.Panel) {
		f.sidestep = f.widestSidestep()
		f.across = f.scaleX(size.X - 2*f.inset())
		return nil
	}
	slot := size.X / vg.Length(max(1, len(f.X.Categories)))
	if slot < linePitch || f.Kind == analyze.GroupedBars && groupShare*slot/vg.Length(len(f.Series)) < 2 {
		return errCrowded
	}
	f.across, f.slots, f.uprightSlots = scale{low: -0.5, high: float64(max(1, len(f.X.Categories))) - 0.5}, nil, nil
	words := strings.Fields(strings.ReplaceAll(strings.Join(f.X.Categories, " "), "-", "- "))
	if widest(words) > slot-3 {
		f.uprightSlots = shorten(f.X.Categories, 70)
		return nil
	}
	for _, category := range f.X.Categories {
		f.slots = append(f.slots, wrap(category, textSize, slot-3))
	}
	return nil
}

// measured returns the values that the Y axis must show. Panels of one quantity share them, to be compared by eye.
func (f *frame) measured() (values []float64) {
	add := func(e analyze.Estimate) {
		if low, high := interval(f.Y, e); e.N > 0 {
			values = append(values, low, e.Mean, high)
		}
	}
	limit := 0.0
	for _, panel := range f.drawing.figure.Panels {
		if panel.Y.Label != f.Y.Label || panel.Title == "" && &panel.Series[0] != &f.Series[0] {
			continue
		}
		limit = max(limit, panel.Y.Limit)
		for _, s := range panel.Series {
			sum := 0.0
			for _, p := range s.Points {
				if sum += p.Mean; f.Kind == analyze.StackedBars {
					p.Mean, p.Margin = sum, 0
				}
				if (f.X.Min == nil || p.X >= *f.X.Min) && (f.X.Max == nil || p.X <= *f.X.Max) {
					add(p.Estimate)
				}
			}
			add(s.Total)
		}
		for _, r := range panel.References {
			values = append(values, r.Y)
		}
	}
	switch {
	case len(values) == 0:
		return []float64{0}
	case f.Y.Log && (f.Kind.Sideways() || f.Kind == analyze.GroupedBars): // the shortest bar needs some length
		for _, v := range slices.Clone(values) {
			values = append(values, 0.8*v)
		}
	case f.Kind == analyze.Dots && !f.Y.Signed:
	case f.Kind == analyze.Curves && slices.Min(values) > slices.Max(values)/3: // only bars have to start at 0
	case f.Kind == analyze.Bars || f.Kind == analyze.Lines:
		values = append(values, 0, limit)
	default:
		values = append(values, 0)
	}
	return values
}

// scaleX gives curves a tick at each value that was tried, if those are few, and a little room at both ends.
func (f *frame) scaleX(length vg.Length) scale {
	var values []float64
	for _, panel := range f.drawing.figure.Panels {
		if panel.X.Label != f.X.Label {
			continue
		}
		for _, s := range panel.Series {
			for _, p := range s.Points {
				values = append(values, p.X)
			}
		}
		for _, r := range panel.References {
			values = append(values, r.X)
		}
	}
	if f.X.Log {
		values = slices.DeleteFunc(values, func(v float64) bool { return v < tiniest })
	}
	slices.Sort(values)
	values = slices.Compact(values)
	r := ruler{f.X, length, false}
	round := r.scale(values)
	if f.Kind == analyze.Lines || f.X.Min != nil || f.X.Max != nil || len(values) < 2 || len(values) > 12 {
		return round
	}
	tried := scale{low: values[0], high: values[len(values)-1], log: f.X.Log}
	for _, v := range values {
		tried.ticks = append(tried.ticks, tick{value: v, major: true})
	}
	tried.number()
	if !r.fits(tried) || widest(tried.labels()) > 40 {
		return round
	}
	return tried
}

func (f *frame) underAxis() vg.Length {
	height := max(linePitch, widest(f.uprightSlots)+2)
	for _, lines := range f.slots {
		height = max(height, heightOf(lines))
	}
	return tickLength + 0.5 + height
}

func (f *frame) besideAxis() vg.Length {
	return tickRoom + widest(f.up.labels()) + 2 + heightOf(f.side)
}

// overhang returns how far the first and the last number of the X axis may reach beyond its ends.
func (f *frame) overhang() (first, last vg.Length) {
	labels := f.across.labels()
	if len(labels) == 0 {
		return 0, 0
	}
	beyond := func(label string) vg.Length { return max(0, textWidth(label, textSize)/2-f.inset()) }
	return beyond(labels[0]), beyond(labels[len(labels)-1])
}

// inset keeps the first markers and intervals off the Y axis.
func (f *frame) inset() vg.Length {
	switch {
	case f.Kind == analyze.Curves:
		return curveInset + f.sidestep*vg.Length(f.curves()-1)/2
	case f.Kind == analyze.Dots && !hasSlots(f.Panel):
		return curveInset + 3
	}
	return 0
}

func (f *frame) margins() margins {
	m := margins{left: f.besideAxis(), right: 4, top: 4 + heightOf(f.title), bottom: f.underAxis() + heightOf(f.bottom) + 1}
	if f.Kind.Sideways() {
		m.left, m.top = 4+f.rowsWidth, heightOf(f.title)
	}
	if f.Kind == analyze.StackedBars { // whose legend would touch the grid
		m.top += 3
	}
	first, last := f.overhang()
	m = m.union(margins{left: first, right: last})
	if len(f.energy.ticks) > 0 {
		m.right = keyGap + keyWidth + tickRoom + widest(f.energy.labels()) + 2 + heightOf(f.energyTitle)
	}
	return m
}

func (f *frame) place(area vg.Rectangle) {
	if f.Kind == analyze.Map {
		area = f.trueToScale(area)
	}
	f.area = area
	f.across.from, f.across.to, f.up.from, f.up.to = area.Min.X, area.Max.X, area.Min.Y, area.Max.Y
	f.energy.from, f.energy.to = area.Min.Y, area.Max.Y
	f.across.from, f.across.to = area.Min.X+f.inset(), area.Max.X-f.inset()
	f.narrowSidestep()
}

func (f *frame) point(x, y float64) vg.Point { return vg.Point{X: f.across.at(x), Y: f.up.at(y)} }

func (f *frame) shows(x, y float64) bool { return f.across.shows(x) && f.up.shows(y) }

// clip cuts a line to the axes, with a hair to spare so that one along an axis is kept.
func (f *frame) clip(line []vg.Point) [][]vg.Point {
	const hair = 0.01
	bounds := draw.Canvas{Rectangle: vg.Rectangle{Min: vg.Point{X: f.across.from - hair, Y: f.up.from - hair}, Max: vg.Point{X: f.across.to + hair, Y: f.up.to + hair}}}
	return bounds.ClipLinesXY(line)
}

func (f *frame) paint(canvas vg.Canvas) {
	c := draw.Canvas{Canvas: canvas, Rectangle: f.area}
	f.paintAxes(c)
	switch f.Kind {
	case analyze.Bars, analyze.StackedBars:
		f.paintRows(c)
	case analyze.GroupedBars:
		f.paintGroups(c)
	case analyze.Curves, analyze.Lines:
		f.paintLines(c)
	case analyze.Map:
		f.paintMap(c)
	case analyze.Dots:
		f.paintDots(c)
	case analyze.Forest:
		f.paintForest(c)
	}
}

// whisker draws e's interval along s, which place turns into points. An end that the axis cuts off has no cap.
func (f *frame) whisker(c draw.Canvas, s scale, e analyze.Estimate, halfCap vg.Length, place func(along, aside vg.Length) vg.Point, styles ...draw.LineStyle) {
	low, high := interval(f.Y, e)
	if e.N == 0 || s.within(low) >= s.within(high) {
		return
	}
	lines := [][]vg.Point{{place(s.within(low), 0), place(s.within(high), 0)}}
	for _, end := range []float64{low, high} {
		if s.shows(end) {
			lines = append(lines, []vg.Point{place(s.at(end), -halfCap), place(s.at(end), halfCap)})
		}
	}
	for _, style := range styles {
		c.StrokeLines(style, lines...)
	}
}
