package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	ruleWidth  = 0.5
	lineWidth  = 1
	markerSize = 2.1
)

var (
	black, white = rgb(0), rgb(0xFFFFFF)
	rule         = draw.LineStyle{Color: black, Width: ruleWidth}
	gridLine     = draw.LineStyle{Color: rgb(0xE1E1E1), Width: ruleWidth}
)

// look is how one protocol is drawn. Dash, marker and hatch tell protocols apart in greyscale.
type look struct {
	color  color.NRGBA
	dashes []vg.Length
	marker shape
	hollow bool
	hatch  hatch
	thin   bool
}

func rgb(value uint32) color.NRGBA {
	return color.NRGBA{R: uint8(value >> 16), G: uint8(value >> 8), B: uint8(value), A: 255}
}

// The colours are Okabe and Ito's, then Paul Tol's, all distinct to the colour-blind.
var (
	protocolOrder = []string{"aodv", "aomdv", "e2aodv", "ela-aodv", "dsr", "pl-aomdv-ccf", "dsdv", "pl-aomdv-split", "pcev-aomdv", "olsr"}
	palette       = []look{
		{color: rgb(0x0072B2), marker: circle},
		{color: rgb(0xD55E00), dashes: []vg.Length{5, 2}, marker: square, hatch: rising},
		{color: rgb(0x009E73), dashes: []vg.Length{5, 1.5, 1, 1.5}, marker: triangle, hatch: level},
		{color: rgb(0xCC79A7), dashes: []vg.Length{2.5, 1.5}, marker: circle, hollow: true, hatch: falling},
		{color: rgb(0xE69F00), dashes: []vg.Length{9, 2}, marker: square, hollow: true, hatch: rising | falling},
		{color: rgb(0x56B4E9), dashes: []vg.Length{5, 1.5, 1, 1.5, 1, 1.5}, marker: triangle, hollow: true, hatch: dotted},
		{color: rgb(0x882255), dashes: []vg.Length{9, 2, 3, 2}, marker: diamond, hatch: falling},
		{color: rgb(0x332288), dashes: []vg.Length{2.5, 3}, marker: wedge, hatch: dotted},
		{color: rgb(0x999933), dashes: []vg.Length{1.8, 1.2, 1.8, 3}, marker: diamond, hollow: true, hatch: level | upright},
		{color: rgb(0x117733), dashes: []vg.Length{7, 4}, marker: wedge, hollow: true, hatch: upright},
		{color: rgb(0x44AA99), dashes: []vg.Length{3, 1.5, 1, 1.5}, marker: arrow, hatch: rising | falling},
		{color: rgb(0xAA4499), dashes: []vg.Length{12, 2, 1, 2}, marker: arrow, hollow: true, hatch: rising | level},
	}
	recordedLook = look{color: rgb(0x333333), dashes: []vg.Length{1, 1.5}, marker: cross}
	// partLooks fill the parts of a stacked bar. They alternate between dark and light, and are no protocol's.
	partLooks = []look{
		{color: rgb(0x004488)}, {color: rgb(0xEECC66)}, {color: rgb(0x994455), hatch: rising}, {color: rgb(0x99DDFF), hatch: falling},
		{color: rgb(0x225522), hatch: dotted}, {color: rgb(0xEE99AA), hatch: level}, {color: rgb(0x6699CC), hatch: rising | falling},
		{color: rgb(0xDDDDDD), hatch: dotted},
	}
)

// chooseLooks gives a protocol its own look, and a trace beside replays the
// recorded one. Other series, and a protocol's second, take looks that are free.
func chooseLooks(series []analyze.Series) []look {
	chosen, taken := make([]look, len(series)), make([]bool, len(palette))
	recordedIsFree := slices.ContainsFunc(series, func(s analyze.Series) bool { return !s.Recorded })
	for i, s := range series {
		if own := slices.Index(protocolOrder, s.Protocol); s.Recorded && recordedIsFree {
			chosen[i], recordedIsFree = recordedLook, false
		} else if own >= 0 && !taken[own] {
			chosen[i], taken[own] = palette[own], true
		}
	}
	for i := range chosen {
		if chosen[i].marker != nil {
			continue
		}
		free := slices.Index(taken, false)
		spare := slices.Index(taken[len(protocolOrder):], false)
		if series[i].Protocol != "" && spare >= 0 { // so that it is not mistaken for a protocol of another figure
			free = len(protocolOrder) + spare
		}
		if free < 0 {
			free = i % len(palette)
		}
		chosen[i], taken[free] = palette[free], true
	}
	return chosen
}

// asBaseline is for the curve that small panels repeat. A thin dark line neither outshines
// a panel's own curve, nor looks like a pale one in grey.
func (l look) asBaseline() look { return look{color: rgb(0x555555), marker: l.marker, thin: true} }

func (l look) line() draw.LineStyle {
	if l.thin {
		return draw.LineStyle{Color: l.color, Width: ruleWidth}
	}
	return draw.LineStyle{Color: l.color, Width: lineWidth, Dashes: l.dashes}
}

func (l look) band() color.Color {
	pale := l.color
	pale.A = 45
	if l.thin {
		pale.A = 30
	}
	return pale
}

func (l look) mark(c draw.Canvas, at vg.Point) { l.markSized(c, at, markerSize) }

func (l look) markSized(c draw.Canvas, at vg.Point, size vg.Length) {
	if l.thin {
		size *= 0.75
	}
	if l.hollow {
		l.marker.draw(c, at, size-0.15, white, draw.LineStyle{Color: l.color, Width: 0.38 * size})
	} else {
		l.marker.draw(c, at, size, l.color, draw.LineStyle{})
	}
}

// markReference draws the star of a value that was not measured here.
func markReference(c draw.Canvas, at vg.Point, fill color.Color) {
	star.draw(c, at, 1.7*markerSize, fill, rule)
}

// shape is the corners of a marker, around the origin and about 1 from it.
type shape []vg.Point

var (
	circle   = polygon(32, 0, 1)
	square   = polygon(4, 45, 1.25)
	triangle = polygon(3, 90, 1.35)
	wedge    = polygon(3, -90, 1.35)
	diamond  = polygon(4, 0, 1.3)
	star     = polygon(10, 90, 1, 0.45)
	arrow    = polygon(3, 0, 1.35)
	cross    = crossed(math.Pi / 4)
)

// polygon takes its corners' distances from radii in turn.
func polygon(corners int, firstDegrees float64, radii ...float64) (s shape) {
	for i := range corners {
		sin, cos := math.Sincos(firstDegrees*math.Pi/180 + 2*math.Pi*float64(i)/float64(corners))
		s = append(s, vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(vg.Length(radii[i%len(radii)])))
	}
	return s
}

func crossed(turn float64) (s shape) {
	const arm, half = 1.3, 0.24
	for i := range 4 {
		sin, cos := math.Sincos(turn + float64(i)*math.Pi/2)
		for _, p := range [][2]float64{{arm, -half}, {arm, half}, {half, half}} {
			s = append(s, vg.Point{X: vg.Length(p[0]*cos - p[1]*sin), Y: vg.Length(p[0]*sin + p[1]*cos)})
		}
	}
	return s
}

func (s shape) draw(c draw.Canvas, at vg.Point, size vg.Length, fill color.Color, edge draw.LineStyle) {
	var path vg.Path
	path.Move(at.Add(s[0].Scale(size)))
	for _, corner := range s[1:] {
		path.Line(at.Add(corner.Scale(size)))
	}
	path.Close()
	c.SetColor(fill)
	c.Fill(path)
	if edge.Width > 0 {
		c.SetLineStyle(edge)
		c.Stroke(path)
	}
}

// hatch is a set of directions in which a bar is ruled.
type hatch uint8

const (
	rising hatch = 1 << iota
	falling
	level
	upright
	dotted
)

// fill draws a bar, whose corners may come in any order.
func (l look) fill(c draw.Canvas, a, b vg.Point) {
	const pitch = 2.6
	box := vg.Rectangle{Min: vg.Point{X: min(a.X, b.X), Y: min(a.Y, b.Y)}, Max: vg.Point{X: max(a.X, b.X), Y: max(a.Y, b.Y)}}
	size, ground := box.Size(), l.color
	if size.X == 0 || size.Y == 0 {
		return
	}
	if ground == recordedLook.color { // too dark to fill with
		ground = rgb(0xC4C4C4)
	}
	c.SetColor(ground)
	c.Fill(box.Path())

	var ruling vg.Path
	add := func(direction hatch, x0, y0, x1, y1 vg.Length) {
		if l.hatch&direction != 0 {
			ruling.Move(box.Min.Add(vg.Point{X: x0, Y: y0}))
			ruling.Line(box.Min.Add(vg.Point{X: x1, Y: y1}))
		}
	}
	for d := vg.Length(pitch / 2); d < size.X+size.Y; d += pitch * math.Sqrt2 {
		left, right := max(0, d-size.Y), min(d, size.X)
		add(falling, left, d-left, right, d-right)
		add(rising, left, size.Y-d+left, right, size.Y-d+right)
	}
	for x := vg.Length(pitch / 2); x < size.X; x += pitch {
		add(upright, x, 0, x, size.Y)
	}
	for y := vg.Length(pitch / 2); y < size.Y; y += pitch {
		add(level, 0, y, size.X, y)
		for x := vg.Length(pitch / 2); l.hatch&dotted != 0 && x+0.4 < size.X && y+0.4 < size.Y; x += pitch {
			add(dotted, x-0.4, y, x+0.4, y)
		}
	}
	if len(ruling) > 0 {
		style := draw.LineStyle{Color: white, Width: 0.55}
		if color.GrayModel.Convert(ground).(color.Gray).Y > 130 {
			style.Color, style.Width = rgb(0x333333), 0.35
		}
		if l.hatch == dotted {
			style.Width = 0.8
		}
		c.SetLineStyle(style)
		c.Stroke(ruling)
	}
	c.SetLineStyle(draw.LineStyle{Color: black, Width: 0.3})
	c.Stroke(box.Path())
}
