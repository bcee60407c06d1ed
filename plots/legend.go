package plots

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	lineSample = 22 // wide enough for a dash on each side of the marker
	boxSample  = 12
	sampleGap  = 3
	entryGap   = 7
)

// legend is centred rows of entries above the axes, where it cannot cover data.
type legend struct {
	entries []entry
	sample  vg.Length     // the width of each
	rows    [][]vg.Length // the room of each entry
}

type entry struct {
	label string
	draw  func(c draw.Canvas, middle vg.Point)
}

func lineEntry(label string, style draw.LineStyle, width vg.Length) entry {
	return entry{label, func(c draw.Canvas, at vg.Point) { c.StrokeLine2(style, at.X-width/2, at.Y, at.X+width/2, at.Y) }}
}

func boxEntry(label string, l look) entry {
	corner := vg.Point{X: boxSample / 2, Y: 3.6}
	return entry{label, func(c draw.Canvas, at vg.Point) { l.fill(c, at.Sub(corner), at.Add(corner)) }}
}

// newLegend explains what d's axes do not.
func (d *Drawing) newLegend(width vg.Length) legend {
	l := legend{sample: boxSample}
	switch d.kind() {
	case analyze.Map:
		l.entries = mapEntries(d.figure.Panels[0].Field)
	case analyze.StackedBars:
		for i, category := range d.categories {
			if d.hasPart(category) {
				l.entries = append(l.entries, boxEntry(category, partLooks[i]))
			}
		}
	case analyze.GroupedBars:
		for i, s := range d.series {
			l.entries = append(l.entries, boxEntry(s.Label, d.looks[i]))
		}
	case analyze.Forest:
		l.entries = forestEntries(d.figure.Panels[0].Rows)
	case analyze.Dots:
		for i := range d.series {
			l.entries = append(l.entries, entry{d.inLegend(i), d.looks[i].mark})
		}
	case analyze.Curves, analyze.Lines:
		l.sample = lineSample
		for i := range d.series {
			l.entries = append(l.entries, entry{d.inLegend(i), func(c draw.Canvas, at vg.Point) {
				lineEntry("", d.looks[i].line(), lineSample).draw(c, at)
				if d.kind() == analyze.Curves || len(d.series) > 1 { // a line that is alone has no markers
					d.looks[i].mark(c, at)
				}
			}})
		}
	}
	for _, panel := range d.figure.Panels {
		for _, r := range panel.References {
			if !slices.ContainsFunc(l.entries, func(e entry) bool { return e.label == r.Label }) {
				l.entries = append(l.entries, entry{r.Label, func(c draw.Canvas, at vg.Point) { markReference(c, at, white) }})
			}
		}
	}
	l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return e.label == "" })
	l.fit(width)
	return l
}

// inLegend returns what the legend calls a series. It is empty for one that a small panel's title names.
func (d *Drawing) inLegend(series int) string {
	switch {
	case !d.small:
		return d.series[series].Label
	case series == d.baseline:
		return d.series[series].Label + " (baseline, in every panel)"
	}
	return ""
}

// hasPart tells whether any stacked bar shows a category.
func (d *Drawing) hasPart(category string) bool {
	for _, panel := range d.figure.Panels {
		for _, s := range panel.Series {
			if slices.ContainsFunc(s.Points, func(p analyze.Point) bool { return p.Mean != 0 && panel.X.Categories[int(p.X)] == category }) {
				return true
			}
		}
	}
	return false
}

// fit sets the entries in a grid. If one long label would make that much taller, they run on like words.
func (l *legend) fit(width vg.Length) {
	labels := make([]string, len(l.entries))
	for i, e := range l.entries {
		labels[i] = e.label
	}
	widths := make([]vg.Length, len(labels))
	for i, label := range shorten(labels, width-l.sample-sampleGap) {
		l.entries[i].label = label
		widths[i] = l.sample + sampleGap + textWidth(label, textSize) + entryGap
	}
	l.rows = inGrid(widths, width+entryGap)
	if running := runningOn(widths, width+entryGap); len(running)+1 < len(l.rows) {
		l.rows = running
	}
}

// inGrid returns the room of each entry in each row. It takes as few rows as width allows, and fills them evenly.
func inGrid(widths []vg.Length, width vg.Length) (grid [][]vg.Length) {
	for rows := 1; rows <= len(widths); rows++ {
		columns := make([]vg.Length, (len(widths)+rows-1)/rows)
		for i, own := range widths {
			columns[i%len(columns)] = max(columns[i%len(columns)], own)
		}
		grid = nil
		for row := range slices.Chunk(widths, len(columns)) {
			grid = append(grid, columns[:len(row)])
		}
		if sum(columns) <= width {
			break
		}
	}
	return grid
}

func runningOn(widths []vg.Length, width vg.Length) (rows [][]vg.Length) {
	for _, own := range widths {
		if rows == nil || sum(rows[len(rows)-1])+own > width {
			rows = append(rows, nil)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], own)
	}
	return rows
}

func sum(lengths []vg.Length) (total vg.Length) {
	for _, length := range lengths {
		total += length
	}
	return total
}

func (l *legend) height() vg.Length {
	if len(l.entries) == 0 {
		return 0
	}
	return vg.Length(len(l.rows))*linePitch + 3.5
}

func (l *legend) draw(c draw.Canvas, top vg.Point) {
	var width vg.Length
	for _, row := range l.rows {
		width = max(width, sum(row)-entryGap)
	}
	entries := l.entries
	for i, row := range l.rows {
		for j, e := range entries[:len(row)] {
			x, y := top.X-width/2+sum(row[:j]), top.Y-linePitch*(vg.Length(i)+0.5)
			e.draw(c, vg.Point{X: x + l.sample/2, Y: y})
			write(c, vg.Point{X: x + l.sample + sampleGap, Y: y}, e.label, textSize, alignLeft)
		}
		entries = entries[len(row):]
	}
}
