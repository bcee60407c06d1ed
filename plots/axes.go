package plots

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

// paintAxes draws the grid, the two axes with their numbers, and the titles.
func (f *frame) paintAxes(c draw.Canvas) {
	left, right, bottom, top := c.Min.X, c.Max.X, c.Min.Y, c.Max.Y
	for _, t := range f.across.ticks {
		x := f.across.at(t.value)
		if t.label != "" && (f.Kind.Sideways() || f.across.log) {
			c.StrokeLine2(gridLine, x, bottom, x, top)
		}
		c.StrokeLine2(rule, x, bottom, x, bottom-t.length())
	}
	if !f.hidesX {
		f.writeUnderAxis(c)
	}
	for _, t := range f.up.ticks {
		y := f.up.at(t.value)
		if t.label != "" && f.Kind != analyze.Map {
			c.StrokeLine2(gridLine, left, y, right, y)
		}
		c.StrokeLine2(rule, left, y, left-t.length(), y)
		if !f.hidesY {
			write(c, vg.Point{X: left - tickRoom, Y: y}, t.label, textSize, alignRight)
		}
	}
	axes := []vg.Point{{X: left, Y: top}, c.Min, {X: right, Y: bottom}}
	if f.Kind == analyze.Forest { // its upright line is at 0
		axes = axes[1:]
	}
	c.StrokeLines(rule, axes)
	middle := c.Center()
	writeLines(c, vg.Point{X: middle.X, Y: top + f.margins().top}, f.title, labelSize)
	writeLines(c, vg.Point{X: middle.X, Y: bottom - f.underAxis() - 1}, f.bottom, labelSize)
	if len(f.side) > 0 && !f.hidesY {
		writeUpward(c, vg.Point{X: left - f.besideAxis(), Y: middle.Y}, f.side, labelSize)
	}
}

func (f *frame) writeUnderAxis(c draw.Canvas) {
	for _, t := range f.across.ticks {
		writeLines(c, vg.Point{X: f.across.at(t.value), Y: c.Min.Y - tickLength - 0.5}, []string{t.label}, textSize)
	}
	for i, lines := range f.slots {
		writeLines(c, vg.Point{X: f.across.at(float64(i)), Y: c.Min.Y - 2}, lines, textSize)
	}
	for i, name := range f.uprightSlots {
		at := vg.Point{X: f.across.at(float64(i)) - linePitch/2, Y: c.Min.Y - 3 - textWidth(name, textSize)/2}
		writeUpward(c, at, []string{name}, textSize)
	}
}

func (t tick) length() vg.Length {
	if t.label == "" {
		return tickLength / 2.0
	}
	return tickLength
}
