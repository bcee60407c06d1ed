package plots

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	mostForestRows = 150
	forestPitch    = 11
	forestIndent   = 6
)

var (
	claimedFill  = rgb(0xEECF7A)
	spreadLine   = draw.LineStyle{Color: rgb(0x7FA9CF), Width: 3.6}
	intervalLine = draw.LineStyle{Color: black, Width: 0.9}
)

// forest is a forest plot's text, and its place on the paper.
type forest struct {
	lines        []forestLine
	names, notes vg.Length // the widths of the columns on either side
}

// forestLine is a row, or without one the heading of a group.
type forestLine struct {
	name string
	row  *analyze.Row
}

// layForest gives the figure's one panel a line for each row and group.
func (d *Drawing) layForest(width, header vg.Length) error {
	f := &d.frames[0]
	if len(f.Rows) > mostForestRows {
		return fmt.Errorf("it has %d rows, and at most %d can be read", len(f.Rows), mostForestRows)
	}
	var labels, notes []string
	for _, row := range f.Rows {
		labels, notes = append(labels, row.Label), append(notes, row.Note)
	}
	labels = shorten(labels, 0.4*width)
	for i, row := range f.Rows {
		if row.Group != "" && (i == 0 || row.Group != f.Rows[i-1].Group) {
			f.forest.lines = append(f.forest.lines, forestLine{name: shorten([]string{row.Group}, 0.4*width)[0]})
		}
		f.forest.lines = append(f.forest.lines, forestLine{labels[i], &f.Rows[i]})
	}
	f.forest.names, f.forest.notes = widest(labels)+forestIndent+8, widest(notes)+10

	area := vg.Point{X: width - f.forest.names - f.forest.notes, Y: vg.Length(len(f.forest.lines))*forestPitch + 2}
	if area.X < 70 {
		return errCrowded
	}
	f.across = f.forestScale(area.X)
	label := f.Y.Label
	if f.across.signedLog {
		label += ", on a scale that is logarithmic away from 0"
	}
	f.bottom = wrap(label, labelSize, area.X+2*min(f.forest.names, f.forest.notes))
	below := f.underAxis() + heightOf(f.bottom) + 1
	height := 2*outerMargin + header + area.Y + below
	if d.paper.Y > 0 && height > d.paper.Y {
		return errCrowded
	}
	d.paper.Y = max(d.paper.Y, height)
	corner := vg.Point{X: outerMargin + f.forest.names, Y: d.paper.Y - outerMargin - header - area.Y}
	f.place(vg.Rectangle{Min: corner, Max: corner.Add(area)})
	return nil
}

// forestScale is linear if all is small. Otherwise small and large effects could not both be read on it.
func (f *frame) forestScale(length vg.Length) scale {
	const largestLinear = 40
	values := []float64{0}
	for _, row := range f.Rows {
		values = append(values, row.Values()...)
	}
	linear := ruler{f.Y, length, false}.scale(values)
	if max(-linear.low, linear.high) <= largestLinear {
		return linear
	}
	return ruler{f.Y, length, false}.signedLog(values)
}

func (f *frame) paintForest(c draw.Canvas) {
	for i, line := range f.forest.lines {
		y := c.Max.Y - (vg.Length(i)+0.5)*forestPitch
		left := c.Min.X - f.forest.names
		if line.row == nil {
			write(c, vg.Point{X: left, Y: y - 0.5}, line.name, labelSize, alignLeft)
			c.StrokeLine2(rule, left, y+forestPitch/2, c.Max.X+f.forest.notes, y+forestPitch/2)
			continue
		}
		write(c, vg.Point{X: left + forestIndent, Y: y}, line.name, textSize, alignLeft)
		write(c, vg.Point{X: c.Max.X + 8, Y: y}, line.row.Note, textSize, alignLeft)
		f.paintRow(c, line.row, y)
	}
	if zero := f.across.at(0); f.across.shows(0) {
		c.StrokeLine2(rule, zero, c.Min.Y, zero, c.Max.Y)
	}
}

func (f *frame) paintRow(c draw.Canvas, row *analyze.Row, y vg.Length) {
	stroke := func(style draw.LineStyle, span *[2]float64) {
		if span != nil {
			c.StrokeLine2(style, f.across.within(span[0]), y, f.across.within(span[1]), y)
		}
	}
	stroke(draw.LineStyle{Color: claimedFill, Width: forestPitch - 2}, row.Claimed)
	stroke(spreadLine, row.Spread)
	stroke(intervalLine, row.Interval)
	if row.Beside != nil && f.across.shows(*row.Beside) {
		markBeside(c, vg.Point{X: f.across.at(*row.Beside), Y: y})
	}
	if row.Mean != nil && f.across.shows(*row.Mean) {
		markMean(c, vg.Point{X: f.across.at(*row.Mean), Y: y})
	}
}

func markMean(c draw.Canvas, at vg.Point) { look{color: black, marker: circle}.mark(c, at) }

func markBeside(c draw.Canvas, at vg.Point) {
	look{color: rgb(0xA03000), marker: diamond, hollow: true}.mark(c, at)
}

// forestEntries explain the marks that some row has.
func forestEntries(rows []analyze.Row) (entries []entry) {
	add := func(e entry, has func(analyze.Row) bool) {
		if slices.ContainsFunc(rows, has) {
			entries = append(entries, e)
		}
	}
	add(entry{"mean and 95% interval", func(c draw.Canvas, at vg.Point) {
		lineEntry("", intervalLine, boxSample).draw(c, at)
		markMean(c, at)
	}}, func(r analyze.Row) bool { return r.Mean != nil })
	add(lineEntry("spread over draws", spreadLine, boxSample), func(r analyze.Row) bool { return r.Spread != nil })
	add(entry{"at the assumed values", markBeside}, func(r analyze.Row) bool { return r.Beside != nil })
	add(lineEntry("claimed", draw.LineStyle{Color: claimedFill, Width: 7}, boxSample), func(r analyze.Row) bool { return r.Claimed != nil })
	return entries
}
