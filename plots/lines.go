package plots

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const markersPerLine = 6

func linesSize(panels []analyze.Panel) (width, height vg.Length) {
	return columnWidth, vg.Length(len(panels))*panelHeight + newLegend(panels[0].Series, columnWidth-2*outerMargin).height()
}

// drawLines stacks the panels under one legend, which so never covers data.
func drawLines(c draw.Canvas, panels []analyze.Panel) {
	legend := newLegend(panels[0].Series, c.Size().X)
	legend.draw(c)
	tiles := draw.Tiles{Rows: len(panels), Cols: 1, PadTop: legend.height(), PadY: 6}
	for i, panel := range panels {
		p := newPlot()
		p.X.Label.Text, p.Y.Label.Text = panel.XLabel, panel.YLabel
		p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: gridColor, Width: ruleWidth}}, lines(panel))
		scale(&p.X, panel.XMax, 6, false)
		// Below five, ticks would fall between whole nodes.
		scale(&p.Y, highest(panel), min(6, max(1, int(highest(panel)))), true)
		p.Draw(tiles.At(c, 0, i))
	}
}

type lines analyze.Panel

// Plot implements [plot.Plotter]. All bands go first, so that none dims a line.
func (l lines) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	looks := chooseLooks(l.Series)
	for i, series := range l.Series {
		for _, stretch := range stretches(series.Points) {
			var lower, upper []vg.Point
			for _, point := range stretch {
				low, high := interval(analyze.Panel(l), point)
				lower, upper = append(lower, vg.Point{X: x(point.X), Y: y(low)}), append(upper, vg.Point{X: x(point.X), Y: y(high)})
			}
			if !slices.Equal(lower, upper) {
				slices.Reverse(upper)
				c.FillPolygon(looks[i].band(), append(lower, upper...))
			}
		}
	}
	for i, series := range l.Series {
		spacing := max(1, len(series.Points)/markersPerLine)
		phase := spacing * (2*i + 1) / (2 * len(l.Series)) // staggered, so that equal curves all show
		for _, stretch := range stretches(series.Points) {
			var line []vg.Point
			for _, point := range stretch {
				line = append(line, vg.Point{X: x(point.X), Y: y(point.Mean)})
			}
			c.StrokeLines(looks[i].line(), line)
			for j := min(phase, len(line)-1); j < len(line); j += spacing {
				c.DrawGlyphNoClip(looks[i].glyph(), line[j])
			}
		}
	}
}

// stretches splits points at their gaps.
func stretches(points []analyze.Point) [][]analyze.Point {
	var all [][]analyze.Point
	for len(points) > 0 {
		gap := slices.IndexFunc(points, func(p analyze.Point) bool { return p.N == 0 })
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
