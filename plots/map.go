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
	mostNodes = 5000
	mostNamed = 60
	keyGap    = 7 // between a map and the key to its colours
	keyWidth  = 6
	nodeSize  = 2.7
)

var (
	linkLine  = draw.LineStyle{Color: rgb(0xB4B4B4), Width: 0.4}
	trackLine = draw.LineStyle{Color: rgb(0x0072B2), Width: 0.7, Dashes: []vg.Length{2, 1.2}}
	// heat darkens steadily, so that it reads in grey. It is Paul Tol's YlOrBr.
	heat = []color.NRGBA{rgb(0xFFFFE5), rgb(0xFEE391), rgb(0xFB9A29), rgb(0xCC4C02), rgb(0x662506)}
)

func heatAt(share float64) color.NRGBA {
	place := max(0, min(1, share)) * float64(len(heat)-1)
	i := min(int(place), len(heat)-2)
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + (place-float64(i))*(float64(b)-float64(a))))
	}
	return color.NRGBA{R: mix(heat[i].R, heat[i+1].R), G: mix(heat[i].G, heat[i+1].G), B: mix(heat[i].B, heat[i+1].B), A: 255}
}

func markNode(c draw.Canvas, at vg.Point, size vg.Length, fill color.Color, node analyze.FieldNode) {
	outline := draw.LineStyle{Color: black, Width: min(ruleWidth, size/4)}
	if node.Misbehaves != "" {
		markRing(c, at, size, node.Misbehaves)
	}
	switch {
	case node.Dead:
		cross.draw(c, at, size, black, draw.LineStyle{})
	case node.Estimated:
		diamond.draw(c, at, size, fill, outline)
	default:
		circle.draw(c, at, size, fill, outline)
	}
}

func mapEntries(field *analyze.Field) []entry {
	node := func(label string, sample analyze.FieldNode) entry {
		return entry{label, func(c draw.Canvas, at vg.Point) { markNode(c, at, nodeSize, white, sample) }}
	}
	isEstimated := func(n analyze.FieldNode) bool { return n.Estimated }
	var entries []entry
	if slices.ContainsFunc(field.Nodes, func(n analyze.FieldNode) bool { return !n.Estimated }) {
		entries = append(entries, node("Node", analyze.FieldNode{}))
	}
	if slices.ContainsFunc(field.Nodes, isEstimated) {
		entries = append(entries, node("Estimated position", analyze.FieldNode{Estimated: true}))
	}
	if slices.ContainsFunc(field.Nodes, func(n analyze.FieldNode) bool { return n.Dead }) {
		entries = append(entries, node("Dead", analyze.FieldNode{Dead: true}))
	}
	entries = append(entries, misbehaviourEntries(field)...)
	if len(field.Links) > 0 {
		entries = append(entries, lineEntry(field.LinkLabel, linkLine, boxSample))
	}
	if slices.ContainsFunc(field.Nodes, func(n analyze.FieldNode) bool { return len(n.Track) > 0 }) {
		entries = append(entries, lineEntry(field.TrackLabel, trackLine, boxSample))
	}
	if len(entries) == 1 && !slices.ContainsFunc(field.Nodes, isEstimated) { // circles alone need no key
		return nil
	}
	return entries
}

// extent returns the ground that a map shows: its nodes and tracks with a border, and never a thin strip.
func (f *frame) extent() (x, y scale) {
	first := f.Field.Nodes[0]
	x, y = scale{low: first.X, high: first.X}, scale{low: first.Y, high: first.Y}
	for _, node := range f.Field.Nodes {
		for _, p := range append(slices.Concat(node.Track...), node.Place) {
			x.low, x.high, y.low, y.high = min(x.low, p.X), max(x.high, p.X), min(y.low, p.Y), max(y.high, p.Y)
		}
	}
	longer := max(x.high-x.low, y.high-y.low, 10, 1e-6*max(math.Abs(first.X), math.Abs(first.Y)))
	widen := func(s scale, axis analyze.Axis) scale {
		border := max(0.05*longer, (0.3*longer-(s.high-s.low))/2)
		s.low, s.high = s.low-border, s.high+border
		if axis.Min != nil {
			if s.low = *axis.Min; s.high <= s.low {
				s.high = s.low + max(longer, math.Abs(s.low))
			}
		}
		if axis.Max != nil {
			if s.high = *axis.Max; s.high <= s.low {
				s.low = s.high - max(longer, math.Abs(s.high))
			}
		}
		return s
	}
	return widen(x, f.X), widen(y, f.Y)
}

func (f *frame) aspect() vg.Length {
	x, y := f.extent()
	return vg.Length((y.high - y.low) / (x.high - x.low))
}

func (f *frame) mapHeight(width vg.Length) vg.Length {
	return max(60, min(width*f.aspect(), 1.3*width, 330))
}

// trueToScale returns the middle of area, in which a metre is equally long on both axes.
func (f *frame) trueToScale(area vg.Rectangle) vg.Rectangle {
	size, aspect := area.Size(), f.aspect()
	width := min(size.X, size.Y/aspect)
	spare := size.Sub(vg.Point{X: width, Y: width * aspect}).Scale(0.5)
	return vg.Rectangle{Min: area.Min.Add(spare), Max: area.Max.Sub(spare)}
}

func (f *frame) scaleMap(room vg.Point) {
	x, y := f.extent()
	size := f.trueToScale(vg.Rectangle{Max: room}).Size()
	f.across = ruler{analyze.Axis{Min: &x.low, Max: &x.high}, size.X, false}.scale(nil)
	f.up = ruler{analyze.Axis{Min: &y.low, Max: &y.high}, size.Y, true}.scale(nil)
	var energies []float64
	for _, node := range f.Field.Nodes {
		if node.Energy != nil && !node.Dead {
			energies = append(energies, *node.Energy)
		}
	}
	if energies != nil {
		f.energy, f.energyTitle = ruler{length: size.Y, upright: true}.scale(energies), wrap(f.Field.EnergyLabel, labelSize, room.Y+6)
	}
}

func (f *frame) paintMap(c draw.Canvas) {
	c.StrokeLines(rule, []vg.Point{{X: c.Min.X, Y: c.Max.Y}, c.Max, {X: c.Max.X, Y: c.Min.Y}})
	nodes := f.Field.Nodes
	stroke := func(style draw.LineStyle, places ...analyze.Place) {
		line := make([]vg.Point, len(places))
		for i, p := range places {
			line[i] = f.point(p.X, p.Y)
		}
		c.StrokeLines(style, f.clip(line)...)
	}
	for _, link := range f.Field.Links {
		stroke(linkLine, nodes[link[0]].Place, nodes[link[1]].Place)
	}
	for _, node := range nodes {
		for _, piece := range node.Track {
			stroke(trackLine, piece...)
		}
	}
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(n analyze.FieldNode) bool { return !f.shows(n.X, n.Y) })
	size := vg.Length(max(0.7, min(nodeSize, 28/math.Sqrt(float64(len(nodes))))))
	f.paintHalos(c, nodes, size)
	f.nameNodes(c, nodes)
	for _, node := range nodes {
		fill := white
		if node.Energy != nil && !node.Dead {
			fill = heatAt(f.energy.share(*node.Energy))
		}
		markNode(c, f.point(node.X, node.Y), size, fill, node)
	}
	if len(f.energy.ticks) > 0 {
		f.paintKey(c)
	}
}

// nameNodes writes each name on the first side of its node where it covers no node and no other name, or else not at all.
func (f *frame) nameNodes(c draw.Canvas, nodes []analyze.FieldNode) {
	around := func(middle, half vg.Point) vg.Rectangle {
		return vg.Rectangle{Min: middle.Sub(half), Max: middle.Add(half)}
	}
	var taken []vg.Rectangle
	for _, node := range nodes {
		taken = append(taken, around(f.point(node.X, node.Y), vg.Point{X: reachOf(node), Y: reachOf(node)}))
	}
	place := func(node analyze.FieldNode, label string) (fits bool) {
		gap := reachOf(node) + 0.5
		half := vg.Point{X: textWidth(label, textSize)/2 + 0.6, Y: 3.5}
		for _, side := range []vg.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {X: 1, Y: 0.7}, {X: -1, Y: 0.7}, {X: 1, Y: -0.7}, {X: -1, Y: -0.7}} {
			middle := f.point(node.X, node.Y).Add(vg.Point{X: side.X * (half.X + gap), Y: side.Y * (half.Y + gap)})
			box := around(middle, half)
			covers := func(r vg.Rectangle) bool {
				return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
			}
			if c.Contains(box.Min) && c.Contains(box.Max) && !slices.ContainsFunc(taken, covers) {
				c.SetColor(color.NRGBA{R: 255, G: 255, B: 255, A: 200}) // so that no line strikes it out
				c.Fill(box.Path())
				write(c, middle, label, textSize, alignCenter)
				taken = append(taken, around(middle, half.Add(vg.Point{X: 1})))
				return true
			}
		}
		return false
	}
	for _, node := range toName(nodes) {
		for _, label := range labelsOf(node) {
			if place(node, label) {
				break
			}
		}
	}
}

func (f *frame) paintKey(c draw.Canvas) {
	const shades = 48
	key := vg.Rectangle{Min: vg.Point{X: c.Max.X + keyGap, Y: c.Min.Y}, Max: vg.Point{X: c.Max.X + keyGap + keyWidth, Y: c.Max.Y}}
	for i := range shades { // each reaches the top, so that no seam shows
		shade := key
		shade.Min.Y += key.Size().Y * vg.Length(i) / shades
		c.SetColor(heatAt((float64(i) + 0.5) / shades))
		c.Fill(shade.Path())
	}
	c.SetLineStyle(rule)
	c.Stroke(key.Path())
	for _, t := range f.energy.ticks {
		y := f.energy.at(t.value)
		c.StrokeLine2(rule, key.Max.X, y, key.Max.X+tickLength, y)
		write(c, vg.Point{X: key.Max.X + tickRoom, Y: y}, t.label, textSize, alignLeft)
	}
	writeUpward(c, vg.Point{X: key.Max.X + tickRoom + widest(f.energy.labels()) + 2, Y: c.Center().Y}, f.energyTitle, labelSize)
}
