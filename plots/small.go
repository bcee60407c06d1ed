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
			bySeries[i].panels = append(bySeries[i].panels, smallPanel{source, b.heading, panel.Title})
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
