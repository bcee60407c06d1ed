package plots

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	sampleWidth = 22
	sampleGap   = 3
	entryGap    = 7
	legendPitch = 11
)

// legend is a centred grid of entries above the axes.
type legend struct {
	series  []analyze.Series
	columns []vg.Length // their widths
}

// newLegend takes as many columns as fit in width.
func newLegend(series []analyze.Series, width vg.Length) legend {
	for count := len(series); ; count-- {
		l := legend{series, make([]vg.Length, count)}
		for i, s := range series {
			l.columns[i%count] = max(l.columns[i%count], sampleWidth+sampleGap+textStyle(textSize).Width(shorten(s.Label))+entryGap)
		}
		if count == 1 || l.left(count)-entryGap <= width {
			return l
		}
	}
}

func (l legend) left(column int) vg.Length {
	var sum vg.Length
	for _, width := range l.columns[:column] {
		sum += width
	}
	return sum
}

func (l legend) height() vg.Length {
	rows := (len(l.series) + len(l.columns) - 1) / len(l.columns)
	return vg.Length(rows)*legendPitch + 3
}

func (l legend) draw(c draw.Canvas) {
	style := textStyle(textSize)
	style.YAlign = draw.YCenter
	count := len(l.columns)
	start := c.Center().X - (l.left(count)-entryGap)/2
	for i, look := range chooseLooks(l.series) {
		x, y := start+l.left(i%count), c.Max.Y-legendPitch*(vg.Length(i/count)+0.5)
		c.StrokeLine2(look.line(), x, y, x+sampleWidth, y)
		c.DrawGlyphNoClip(look.glyph(), vg.Point{X: x + sampleWidth/2, Y: y})
		c.FillText(style, vg.Point{X: x + sampleWidth + sampleGap, Y: y}, shorten(l.series[i].Label))
	}
}
