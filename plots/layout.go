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
	panelGap    = 6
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
	if count > most {
		return fmt.Errorf("it has %d series, and at most %d can be told apart", count, most)
	}
	d.looks = chooseLooks(d.series)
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
	names := d.nameRows(width)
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
			room = room.union(d.frames[i].margins())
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
			d.frames[i].rows = nil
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
			narrowest = max(narrowest, 85+f.rowsWidth)
		}
	}
	most := max(1, int(width/narrowest))
	rows := (len(d.frames) + most - 1) / most
	return (len(d.frames) + rows - 1) / rows
}

func (d *Drawing) naturalHeight(width vg.Length) (height vg.Length) {
	for _, f := range d.frames {
		switch {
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
}
