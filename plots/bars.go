package plots

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

// Bars lie on their side, so that their names are read directly and need no legend.
func barsSize(panels []analyze.Panel) (width, height vg.Length) {
	return pageWidth, vg.Length(len(panels[0].Series))*barPitch + 44
}

// drawBars puts the panels side by side, after one column of names.
func drawBars(c draw.Canvas, panels []analyze.Panel) {
	const gap = 12
	style := textStyle(textSize)
	style.XAlign, style.YAlign = draw.XRight, draw.YCenter
	var names vg.Length
	for _, series := range panels[0].Series {
		names = max(names, style.Width(shorten(series.Label)))
	}
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadLeft: names + 3, PadX: gap}
	for i, panel := range panels {
		p := newPlot()
		p.X.Label.Text = panel.YLabel
		scale(&p.X, highest(panel), 5, true)
		p.HideY()
		p.Add(&plotter.Grid{Vertical: draw.LineStyle{Color: gridColor, Width: ruleWidth}}, bars(panel))
		p.Y.Min, p.Y.Max = 0.4-float64(len(panel.Series)), 0.6
		tile := tiles.At(c, i, 0)
		p.Draw(tile)
		if i > 0 {
			continue
		}
		area := p.DataCanvas(tile)
		for row, series := range panel.Series {
			c.FillText(style, vg.Point{X: area.Min.X - 4, Y: area.Y(p.Y.Norm(-float64(row)))}, shorten(series.Label))
		}
	}
}

// shorten keeps the end of a long name, which is where files differ.
func shorten(label string) string {
	const longest = 32
	if runes := []rune(label); len(runes) > longest {
		return "…" + string(runes[len(runes)-longest+1:])
	}
	return label
}

type bars analyze.Panel

// Plot implements [plot.Plotter].
func (b bars) Plot(c draw.Canvas, p *plot.Plot) {
	const halfBar, halfCap = barPitch * 0.33, barPitch * 0.16
	x, y := p.Transforms(&c)
	rule := draw.LineStyle{Color: color.Black, Width: ruleWidth * 1.4}
	for row, look := range chooseLooks(b.Series) {
		point, middle := b.Series[row].Points[0], y(-float64(row))
		if point.N == 0 {
			style := textStyle(textSize)
			style.Color, style.YAlign = color.Gray{Y: 90}, draw.YCenter
			c.FillText(style, vg.Point{X: x(0) + 3, Y: middle}, "unknown")
			continue
		}
		fill := look.color
		if fill == recordedLook.color { // too dark to fill with
			fill = rgb(0xAAAAAA)
		}
		left, right := x(0), x(point.Mean)
		c.FillPolygon(fill, []vg.Point{{X: left, Y: middle - halfBar}, {X: right, Y: middle - halfBar}, {X: right, Y: middle + halfBar}, {X: left, Y: middle + halfBar}})
		if point.Margin > 0 {
			low, high := interval(analyze.Panel(b), point)
			c.StrokeLine2(rule, x(low), middle, x(high), middle)
			c.StrokeLine2(rule, x(low), middle-halfCap, x(low), middle+halfCap)
			c.StrokeLine2(rule, x(high), middle-halfCap, x(high), middle+halfCap)
		}
	}
	c.StrokeLine2(draw.LineStyle{Color: color.Black, Width: ruleWidth}, x(0), c.Min.Y, x(0), c.Max.Y)
}
