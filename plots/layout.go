package plots

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	outerMargin = 3
	panelGap    = 9
	sharedGap   = 8 // left of a panel that repeats no Y axis
	barPitch    = 14
	mostPanels  = 12
	mostRows    = 40
)

// Drawing is a figure that has been fitted to a size.
type Drawing struct {
	figure     analyze.Figure
	paper      vg.Point
	series     []analyze.Series // of all panels, each label once
	looks      []look           // one for each of series
	categories []string         // of all panels
	title      []string
	legend     legend
	frames     []frame
	captions   []caption
	small      bool // each series has a small panel
	baseline   int  // the one of series that each small panel repeats
}

// caption is text that belongs to several frames.
type caption struct {
	lines             []string
	at                vg.Point // the middle of its top, unless it is flush left
	size              vg.Length
	upward, flushLeft bool
}

func (t caption) paint(c draw.Canvas) {
	switch {
	case t.upward:
		writeUpward(c, t.at, t.lines, t.size)
	case t.flushLeft:
		write(c, t.at.Sub(vg.Point{Y: linePitch / 2}), t.lines[0], t.size, alignLeft)
	default:
		writeLines(c, t.at, t.lines, t.size)
	}
}

// panelsShareY tells whether all panels have the same Y axis, so that it need not be repeated.
func (d *Drawing) panelsShareY() bool {
	first := d.figure.Panels[0]
	return !slices.ContainsFunc(d.figure.Panels[1:], func(p analyze.Panel) bool {
		return p.Title == "" || first.Title == "" || !sameAxis(p.Y, first.Y)
	})
}

func sameAxis(a, b analyze.Axis) bool {
	same := func(x, y *float64) bool { return x == y || x != nil && y != nil && *x == *y }
	return a.Label == b.Label && a.Log == b.Log && a.Whole == b.Whole && a.Signed == b.Signed && same(a.Min, b.Min) && same(a.Max, b.Max)
}

func (d *Drawing) kind() analyze.PanelKind { return d.figure.Panels[0].Kind }

func (d *Drawing) lookOf(label string) (l look, found bool) {
	if i := slices.IndexFunc(d.series, func(s analyze.Series) bool { return s.Label == label }); i >= 0 {
		return d.looks[i], true
	}
	return look{}, false
}

// gather gives a series or a category the same look in every panel, and refuses more than can be told apart.
func (d *Drawing) gather() error {
	if len(d.figure.Panels) > mostPanels {
		return fmt.Errorf("it has %d panels, and at most %d can be read", len(d.figure.Panels), mostPanels)
	}
	labels, most, count := map[string]bool{}, len(palette), 0
	for _, panel := range d.figure.Panels {
		for _, s := range panel.Series {
			if !labels[s.Label] {
				labels[s.Label], d.series = true, append(d.series, s)
			}
		}
		for _, category := range panel.X.Categories {
			if panel.Kind == analyze.StackedBars && !slices.Contains(d.categories, category) {
				d.categories = append(d.categories, category)
			}
			if len(d.categories) > len(partLooks) {
				return fmt.Errorf("at most %d parts of a bar can be told apart", len(partLooks))
			}
		}
		if count = max(count, len(d.series), len(panel.Series)); panel.Kind == analyze.Map && len(panel.Field.Nodes) > mostNodes {
			return fmt.Errorf("it has %d nodes, and at most %d can be told apart", len(panel.Field.Nodes), mostNodes)
		}
	}
	if d.kind().Sideways() {
		most = mostRows
	}
	d.small = needsSmallPanels(d.figure)
	if d.small {
		most, d.baseline = mostSmallSeries, d.chooseBaseline()
	}
	if count > most {
		return fmt.Errorf("it has %d series, and at most %d can be told apart", count, most)
	}
	d.looks = chooseLooks(d.series)
	if d.small {
		d.looks[d.baseline] = d.looks[d.baseline].asBaseline()
	}
	if d.kind() == analyze.Bars { // each is named, so its colour can stand for the protocol alone
		for i, s := range d.series {
			if first := slices.IndexFunc(d.series, func(t analyze.Series) bool { return t.Protocol == s.Protocol && t.Recorded == s.Recorded }); s.Protocol != "" {
				d.looks[i] = d.looks[first]
			}
		}
	}
	return nil
}

// lay puts the title, then the legend, then a grid of panels. It sets the paper's height, unless that is fixed.
func (d *Drawing) lay() error {
	if err := d.gather(); err != nil {
		return err
	}
	width := d.paper.X - 2*outerMargin
	d.title, d.legend = wrap(d.figure.Title, labelSize, width), d.newLegend(width)
	header := d.titleHeight() + d.legend.height()
	d.frames = make([]frame, len(d.figure.Panels))
	for i, panel := range d.figure.Panels {
		d.frames[i] = frame{Panel: panel, drawing: d}
	}
	if d.kind() == analyze.Forest {
		return d.layForest(width, header)
	}
	if d.small {
		return d.laySmall(width, header)
	}
	names := d.nameRows(width)
	sharesY := len(d.frames) > 1 && d.panelsShareY() && !d.kind().Sideways() && d.kind() != analyze.Map
	columns := d.columns(width - names)
	rows := (len(d.frames) + columns - 1) / columns

	// Margins follow from the labels, and labels from the room that margins leave: a few rounds settle both.
	var room margins
	var area vg.Point
	for range 3 {
		area.X = (width-names-vg.Length(columns-1)*panelGap)/vg.Length(columns) - room.left - room.right
		if area.Y = d.naturalHeight(area.X); d.paper.Y > 0 {
			fixed := (d.paper.Y-2*outerMargin-header-vg.Length(rows-1)*panelGap)/vg.Length(rows) - room.top - room.bottom
			if !d.kind().Sideways() || fixed < 2*area.Y {
				area.Y = fixed
			} else {
				area.Y *= 2
			}
		}
		for i := range d.frames {
			if err := d.frames[i].label(area); err != nil {
				return err
			}
			needed := d.frames[i].margins()
			if sharesY { // like the names of rows, the axis stands once, left of all columns
				names, needed.left = max(names, needed.left-sharedGap), sharedGap
			}
			room = room.union(needed)
		}
	}
	pitch := vg.Point{X: (width - names + panelGap) / vg.Length(columns), Y: room.top + area.Y + room.bottom + panelGap}
	height := vg.Length(rows)*pitch.Y - panelGap
	if d.paper.Y == 0 {
		d.paper.Y = header + height + 2*outerMargin
	}
	spare := d.paper.Y - 2*outerMargin - header - height
	if spare < 0 {
		area.Y, pitch.Y, spare = area.Y+spare/vg.Length(rows), pitch.Y+spare/vg.Length(rows), 0
	}
	area.X = pitch.X - panelGap - room.left - room.right
	for i := range d.frames {
		left := outerMargin + names + vg.Length(i%columns)*pitch.X + room.left
		top := d.paper.Y - outerMargin - header - spare/2 - vg.Length(i/columns)*pitch.Y - room.top
		d.frames[i].place(vg.Rectangle{Min: vg.Point{X: left, Y: top - area.Y}, Max: vg.Point{X: left + area.X, Y: top}})
		if i%columns > 0 && names > 0 {
			d.frames[i].rows, d.frames[i].hidesY = nil, true
		}
	}
	return nil
}

var errCrowded = errors.New("it is too crowded for this size")

func (d *Drawing) titleHeight() vg.Length {
	if len(d.title) == 0 {
		return 0
	}
	return heightOf(d.title) + 4
}

// nameRows names the rows of bars on their side. If all panels have the same rows,
// they share one column of names, and it returns that column's width.
func (d *Drawing) nameRows(width vg.Length) vg.Length {
	if !d.kind().Sideways() {
		return 0
	}
	shared := true
	for i := range d.frames {
		f := &d.frames[i]
		for _, s := range f.Series {
			f.rows = append(f.rows, s.Label)
		}
		f.rows = shorten(f.rows, min(0.42*width, 130))
		shared = shared && slices.Equal(f.rows, d.frames[0].rows)
	}
	if shared {
		return widest(d.frames[0].rows)
	}
	for i := range d.frames {
		d.frames[i].rowsWidth = widest(d.frames[i].rows)
	}
	return 0
}

// columns returns how many panels stand side by side: as many as can be read, in rows of equal length.
func (d *Drawing) columns(width vg.Length) int {
	narrowest := vg.Length(145)
	if d.kind().Sideways() {
		narrowest = 0
		for _, f := range d.frames {
			narrowest = max(narrowest, 74+f.rowsWidth)
		}
	}
	return evenColumns(len(d.frames), int(width/narrowest))
}

// evenColumns returns the columns that put count things in the fewest rows, and fill those evenly.
func evenColumns(count, most int) int {
	most = max(1, most)
	rows := (count + most - 1) / most
	return (count + rows - 1) / rows
}

func (d *Drawing) naturalHeight(width vg.Length) (height vg.Length) {
	for _, f := range d.frames {
		switch {
		case f.Kind == analyze.StackedBars: // whose intervals lie under them
			height = max(height, vg.Length(len(f.Series))*(barPitch+2)+4)
		case f.Kind.Sideways():
			height = max(height, vg.Length(len(f.Series))*barPitch+4)
		case f.Kind == analyze.Map:
			height = max(height, f.mapHeight(width))
		default:
			height = max(105, min(170, 0.66*width))
		}
	}
	return height
}

func (d *Drawing) paint(canvas vg.Canvas) {
	c := draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Max: d.paper}}
	c.SetColor(white)
	c.Fill(c.Path())
	top := vg.Point{X: d.paper.X / 2, Y: d.paper.Y - outerMargin}
	writeLines(c, top, d.title, labelSize)
	d.legend.draw(c, top.Sub(vg.Point{Y: d.titleHeight()}))
	for i := range d.frames {
		d.frames[i].paint(canvas)
	}
	for _, t := range d.captions {
		t.paint(c)
	}
}
