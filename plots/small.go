package plots

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/nsreplay/nsreplay/analyze"
)

// Many curves on one pair of axes cannot be told apart. This file gives each a small panel, beside the baseline.

const (
	mostCurves      = 5
	mostSmallSeries = 25
	// pageHeight is what a journal's page has for a figure, with room left for its caption.
	pageHeight = 8.8 * vg.Inch
	smallGap   = 9
)

// needsSmallPanels is false for a figure that they would misstate: they share one X axis, and find a series by its label.
func needsSmallPanels(figure analyze.Figure) (isCrowded bool) {
	for _, p := range figure.Panels {
		labels := map[string]bool{}
		for _, s := range p.Series {
			labels[s.Label] = true
		}
		hasCurves := p.Kind == analyze.Curves || p.Kind == analyze.Lines || p.Kind == analyze.Dots
		firstX := figure.Panels[0].X
		if !hasCurves || len(labels) < len(p.Series) || !sameAxis(p.X, firstX) || !slices.Equal(p.X.Categories, firstX.Categories) {
			return false
		}
		isCrowded = isCrowded || len(p.Series) > mostCurves
	}
	return isCrowded
}

// markerSize is less in small panels, where a full marker would hide its own interval.
func (d *Drawing) markerSize() vg.Length {
	if d.small {
		return 0.8 * markerSize
	}
	return markerSize
}

// chooseBaseline returns the place in d.series of the series that every small panel repeats.
func (d *Drawing) chooseBaseline() int {
	named := slices.IndexFunc(d.series, func(s analyze.Series) bool { return s.Label == d.figure.Baseline })
	if named >= 0 {
		return named
	}
	return max(0, slices.IndexFunc(d.series, func(s analyze.Series) bool { return !s.Recorded }))
}

// smallPanel is one series of one of the figure's panels.
type smallPanel struct {
	source        int // among the figure's panels
	series, title string
}

// block is some small panels under one heading.
type block struct {
	heading string
	panels  []smallPanel
}

// arrangement is one way to set out the small panels. Its blocks have the same titles in the same places.
type arrangement struct {
	blocks  []block
	columns int
}

// arrangements returns the ways to fill a width, the most readable first.
func (d *Drawing) arrangements(width vg.Length) []arrangement {
	const roomy, narrow, axisRoom, mostRoomy = 64, 44, 34, 5
	var byPanel, bySeries []block
	for i, s := range d.series {
		if i != d.baseline {
			bySeries = append(bySeries, block{heading: s.Label})
		}
	}
	for source, panel := range d.figure.Panels {
		byPanel = append(byPanel, block{heading: panel.Title})
		for i, b := range bySeries {
			byPanel[source].panels = append(byPanel[source].panels, smallPanel{source, b.heading, b.heading})
			bySeries[i].panels = append(b.panels, smallPanel{source, b.heading, panel.Title})
		}
	}
	arrange := func(blocks []block, most int) arrangement {
		return arrangement{blocks, evenColumns(len(blocks[0].panels), most)}
	}
	mostWide, mostNarrow := int((width-axisRoom)/roomy), int((width-axisRoom)/narrow)
	all := []arrangement{arrange(byPanel, min(mostRoomy, mostWide))}
	if len(byPanel) > 1 && d.panelsShareY() {
		all = append(all, arrange(bySeries, mostWide))
	}
	return append(all, arrange(byPanel, mostNarrow))
}

// laySmall takes the first arrangement that fits a page or slide with panels of a good height.
// Failing that, it takes the one that fits with the largest panels, or else the shortest.
func (d *Drawing) laySmall(width, header vg.Length) error {
	const goodHeight = 45
	var best *smallLayout
	room := cmp.Or(d.paper.Y, pageHeight) - 2*outerMargin - header
	excess := func(l *smallLayout) vg.Length { return max(0, l.height()-room-0.01) }
	for _, a := range d.arrangements(width) {
		l := &smallLayout{drawing: d, arrangement: a}
		if err := l.settle(width, room); err != nil {
			continue
		}
		if best == nil || cmp.Or(cmp.Compare(excess(l), excess(best)), cmp.Compare(best.area.X*best.area.Y, l.area.X*l.area.Y)) < 0 {
			best = l
		}
		if excess(best) == 0 && best.area.Y >= goodHeight {
			break
		}
	}
	if best == nil || d.paper.Y > 0 && excess(best) > 0 {
		return errCrowded
	}
	d.paper.Y = cmp.Or(d.paper.Y, 2*outerMargin+header+best.height())
	best.place(d.paper.Y - outerMargin - header)
	return nil
}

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
	const clear = 4 // of a marker or number at the top of an axis
	below = l.axes[0].underAxis()
	above = l.headingHeight() + clear
	if l.isTable() {
		return l.area.Y, above, tickLength + 3
	}
	return l.titleHeight() + clear + l.area.Y + below + 4, above + l.titleHeight(), below + 3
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
