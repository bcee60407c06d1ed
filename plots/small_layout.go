package plots

import (
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/nsreplay/nsreplay/analyze"
)

// smallLayout is an arrangement with its measures.
type smallLayout struct {
	arrangement
	drawing *Drawing
	area    vg.Point // of each panel
	axes    []frame  // for each of the figure's panels, with the scales that its small panels share
	left    vg.Length
	gap     vg.Length // between columns
	titles  [][]string
	side    vg.Length // the width of the Y axis's title
	bottom  []string  // the X axis's title
}

func (l *smallLayout) rowsInBlock() int { return (len(l.blocks[0].panels) + l.columns - 1) / l.columns }

// isTable tells whether each block is one row, so that only the first needs titles.
func (l *smallLayout) isTable() bool { return l.rowsInBlock() == 1 }

func (l *smallLayout) titleHeight() (height vg.Length) {
	for _, title := range l.titles {
		height = max(height, heightOf(title))
	}
	return height
}

func (l *smallLayout) headingHeight() vg.Length {
	if slices.ContainsFunc(l.blocks, func(b block) bool { return b.heading != "" }) {
		return linePitch + 2
	}
	return 0
}

// steps returns the distance from row to row, and the room that a block needs above its first row and below its last.
func (l *smallLayout) steps() (pitch, above, below vg.Length) {
	const headroom = 4 // for a marker or number at the top of an axis
	below = l.axes[0].underAxis()
	above = l.headingHeight() + headroom
	if l.isTable() {
		return l.area.Y, above, tickLength + 3
	}
	return l.titleHeight() + headroom + l.area.Y + below + 4, above + l.titleHeight(), below + 3
}

func (l *smallLayout) height() vg.Length {
	pitch, above, below := l.steps()
	height := vg.Length(len(l.blocks)) * (above + vg.Length(l.rowsInBlock()-1)*pitch + l.area.Y + below)
	if l.isTable() {
		height += l.titleHeight()
	}
	return height - below + l.axes[0].underAxis() + 1 + heightOf(l.bottom)
}

// settle chooses the panels' size and scales. Each follows from the other, so it takes a few rounds.
func (l *smallLayout) settle(width, room vg.Length) error {
	const lowest, low, highest = 36, 62, 78
	d, rows := l.drawing, vg.Length(len(l.blocks)*l.rowsInBlock())
	l.axes, l.gap, l.side = make([]frame, len(d.figure.Panels)), smallGap, linePitch
	l.bottom = wrap(d.figure.Panels[0].X.Label, labelSize, width-30)
	var right vg.Length
	for round := range 4 {
		l.area.X = (width - l.left - right - vg.Length(l.columns-1)*l.gap) / vg.Length(l.columns)
		natural := max(low, min(highest, 0.85*l.area.X))
		if d.paper.Y > 0 {
			natural = 1.2 * l.area.X
		}
		if round == 0 {
			l.area.Y = natural
		} else {
			l.area.Y = max(lowest, min(natural, l.area.Y+(room-l.height())/rows))
		}
		l.titles = nil
		for _, p := range l.blocks[0].panels {
			l.titles = append(l.titles, wrap(p.title, textSize, l.area.X+l.gap-2))
		}
		for i, panel := range d.figure.Panels {
			f := frame{Panel: panel, drawing: d}
			if err := f.chooseScales(l.area); err != nil || l.area.X < 32 {
				return errCrowded
			}
			l.axes[i] = f
			first, last := f.overhang()
			l.side = max(l.side, heightOf(l.sideTitle(i)))
			l.left, right = max(l.left, l.side+2+widest(f.up.labels())+tickRoom), max(right, last, 3)
			l.gap = max(l.gap, first+last+5)
		}
	}
	l.area.X = (width - l.left - right - vg.Length(l.columns-1)*l.gap) / vg.Length(l.columns)
	return nil
}

// sideTitle returns the lines of a Y axis's title. It stands beside all blocks if they show one quantity.
func (l *smallLayout) sideTitle(source int) []string {
	rows := l.rowsInBlock()
	if l.drawing.panelsShareY() {
		rows *= len(l.blocks)
	}
	return wrap(l.drawing.figure.Panels[source].Y.Label, labelSize, vg.Length(rows)*(l.area.Y+linePitch)-linePitch)
}

// place gives the drawing its frames, and the headings and titles between them.
func (l *smallLayout) place(top vg.Length) {
	d, left := l.drawing, outerMargin+l.left
	pitch, above, below := l.steps()
	middle := left + (vg.Length(l.columns)*(l.area.X+l.gap)-l.gap)/2
	leftOf := func(column int) vg.Length { return left + vg.Length(column)*(l.area.X+l.gap) }
	addTitle := func(i int, over vg.Length) {
		at := vg.Point{X: leftOf(i%l.columns) + l.area.X/2, Y: over + heightOf(l.titles[i])}
		d.captions = append(d.captions, caption{lines: l.titles[i], at: at, size: textSize})
	}
	addSide := func(source int, from, to vg.Length) {
		at := vg.Point{X: outerMargin, Y: (from + to) / 2}
		d.captions = append(d.captions, caption{lines: l.sideTitle(source), at: at, size: labelSize, upward: true})
	}
	if l.isTable() {
		top -= l.titleHeight()
		for i := range l.titles {
			addTitle(i, top)
		}
	}
	d.frames = nil
	start, end := top-above, top
	for n, b := range l.blocks {
		heading := shorten([]string{b.heading}, (d.paper.X-left)*textSize/labelSize)
		d.captions = append(d.captions, caption{lines: heading, at: vg.Point{X: left, Y: top - 2}, size: labelSize, flushLeft: true})
		for i, p := range b.panels {
			corner := vg.Point{X: leftOf(i % l.columns), Y: top - above - vg.Length(i/l.columns)*pitch - l.area.Y}
			f := l.axes[p.source].showing(d.series[d.baseline].Label, p.series)
			f.hidesY, f.hidesX = i%l.columns > 0, l.isTable() && n < len(l.blocks)-1
			f.place(vg.Rectangle{Min: corner, Max: corner.Add(l.area)})
			d.frames, end = append(d.frames, f), corner.Y
			if !l.isTable() {
				addTitle(i, corner.Y+l.area.Y+3)
			}
		}
		if !d.panelsShareY() {
			addSide(n, top-above, end)
		}
		top = end - below
	}
	if d.panelsShareY() {
		addSide(0, start, end)
	}
	d.captions = append(d.captions, caption{lines: l.bottom, at: vg.Point{X: middle, Y: end - l.axes[0].underAxis() - 1}, size: labelSize})
}

// showing returns a copy of f with only the given series, in that order.
func (f *frame) showing(labels ...string) frame {
	small := *f
	small.Series = nil
	for _, label := range labels {
		if i := slices.IndexFunc(f.Series, func(s analyze.Series) bool { return s.Label == label }); i >= 0 {
			small.Series = append(small.Series, f.Series[i])
		}
	}
	small.References = slices.DeleteFunc(slices.Clone(f.References), func(r analyze.Reference) bool {
		return r.Series != "" && !slices.Contains(labels, r.Series)
	})
	return small
}
