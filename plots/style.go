package plots

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

// Sizes are final: a figure goes into a paper unscaled.
const (
	columnWidth = 3.5 * vg.Inch
	pageWidth   = 7.16 * vg.Inch
	panelHeight = 2.2 * vg.Inch
	barPitch    = 15 // points
	outerMargin = 4
	textSize    = 8
	labelSize   = 9
	ruleWidth   = 0.5
	lineWidth   = 1.1
	markerSize  = 2.2
	dotsPerInch = 600
)

var gridColor = color.Gray{Y: 225}

// look is how one protocol is drawn. Dash and marker tell protocols apart in greyscale.
type look struct {
	color  color.NRGBA
	dashes []vg.Length
	marker draw.GlyphDrawer
}

func rgb(value uint32) color.NRGBA {
	return color.NRGBA{R: uint8(value >> 16), G: uint8(value >> 8), B: uint8(value), A: 255}
}

// The colours are Okabe and Ito's, then Paul Tol's, all distinct to the colour-blind.
var (
	protocolOrder = []string{"aodv", "aomdv", "e2aodv", "ela-aodv", "pl-aomdv-split", "pl-aomdv-ccf", "pcev-aomdv", "dsr", "dsdv"}
	looks         = []look{
		{rgb(0x0072B2), nil, draw.CircleGlyph{}},
		{rgb(0xD55E00), []vg.Length{5, 2}, draw.BoxGlyph{}},
		{rgb(0x009E73), []vg.Length{5, 1.5, 1, 1.5}, draw.PyramidGlyph{}},
		{rgb(0xCC79A7), []vg.Length{2.5, 1.5}, draw.RingGlyph{}},
		{rgb(0xE69F00), []vg.Length{9, 2}, draw.SquareGlyph{}},
		{rgb(0x56B4E9), []vg.Length{5, 1.5, 1, 1.5, 1, 1.5}, draw.TriangleGlyph{}},
		{rgb(0x882255), []vg.Length{9, 2, 3, 2}, draw.PlusGlyph{}},
		{rgb(0x332288), []vg.Length{2.5, 3}, draw.RingGlyph{}},
		{rgb(0x999933), []vg.Length{1, 3}, draw.SquareGlyph{}},
	}
	recordedLook = look{rgb(0x333333), []vg.Length{1, 1.5}, draw.CrossGlyph{}}
)

// chooseLooks gives a protocol its own look, and a trace beside replays the
// recorded one. Other series, and a protocol's second, take looks that are free.
func chooseLooks(series []analyze.Series) []look {
	chosen, taken := make([]look, len(series)), make([]bool, len(looks))
	hasReplays := slices.ContainsFunc(series, func(s analyze.Series) bool { return !s.Recorded })
	for i, s := range series {
		if own := slices.Index(protocolOrder, s.Protocol); s.Recorded && hasReplays {
			chosen[i] = recordedLook
		} else if own >= 0 && !taken[own] {
			chosen[i], taken[own] = looks[own], true
		}
	}
	for i := range chosen {
		if chosen[i].marker != nil {
			continue
		}
		free := slices.Index(taken, false)
		if free < 0 {
			free = i % len(looks)
		}
		chosen[i], taken[free] = looks[free], true
	}
	return chosen
}

func (l look) line() draw.LineStyle {
	return draw.LineStyle{Color: l.color, Width: lineWidth, Dashes: l.dashes}
}

func (l look) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: l.color, Radius: markerSize, Shape: l.marker}
}

func (l look) band() color.Color {
	pale := l.color
	pale.A = 40
	return pale
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

func newPlot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = textStyle(labelSize).Font, textStyle(textSize).Font
		axis.Width, axis.Tick.Width, axis.Tick.Length = ruleWidth, ruleWidth, 3
		axis.Padding, axis.Label.Padding = 0, 3
	}
	return p
}
