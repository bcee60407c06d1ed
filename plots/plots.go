// Package plots draws the figures that package analyze describes. It computes
// no metric, and equal data gives equal bytes.
package plots

import (
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Format is a kind of image file, spelt as its extension.
type Format string

// The formats.
const (
	PNG Format = "png" // at 600 dpi
	SVG Format = "svg" // with its font embedded
	PDF Format = "pdf" // likewise
)

// Size is the width at which a figure will be printed. Its text is then 8 or 9 points.
type Size string

// The sizes. Only a slide has a fixed height.
const (
	Auto     Size = "auto"      // IEEE, or IEEEWide for several panels, many bars or a forest plot
	IEEE     Size = "ieee"      // 3.5 in
	IEEEWide Size = "ieee-wide" // 7.16 in
	Elsevier Size = "elsevier"  // 90 mm
	ACM      Size = "acm"       // 3.33 in
	Slide    Size = "slide"     // 160 by 90 mm
)

var papers = map[Size]vg.Point{
	IEEE: {X: 3.5 * vg.Inch}, IEEEWide: {X: 7.16 * vg.Inch}, Elsevier: {X: 90 * vg.Millimeter}, ACM: {X: 3.33 * vg.Inch},
	Slide: {X: 160 * vg.Millimeter, Y: 90 * vg.Millimeter},
}

// Width returns the width that a table must fit to go with figures of this size. It is 0 for [Auto].
func (s Size) Width() tables.Width {
	if s == Slide {
		return tables.Width(140 * vg.Millimeter) // what Beamer's margins leave
	}
	return tables.Width(papers[s].X)
}

// Write draws figure at the size [Auto].
func Write(w io.Writer, figure analyze.Figure, format Format) error {
	drawing, err := Lay(figure, Auto)
	if err != nil {
		return err
	}
	return drawing.Write(w, format)
}

// Lay fits figure to a size, with printed names in place of its ids.
// It refuses one that is too crowded to be read at that size.
func Lay(figure analyze.Figure, size Size) (*Drawing, error) {
	if size == Auto {
		size = sizeFor(figure)
	}
	paper, known := papers[size]
	if !known {
		return nil, fmt.Errorf("unknown size %q", size)
	}
	d := &Drawing{figure: figure.InPrint(), paper: paper}
	err := figure.Validate()
	if err == nil {
		err = d.lay()
	}
	if err != nil {
		return nil, fmt.Errorf("the figure %s cannot be drawn: %w", figure.Name, err)
	}
	return d, nil
}

// sizeFor takes two columns of a page for what would be crowded in one.
func sizeFor(figure analyze.Figure) Size {
	const mostBars = 24
	isWide := func(p analyze.Panel) bool {
		return p.Kind == analyze.Forest || p.Kind == analyze.GroupedBars && len(p.Series)*len(p.X.Categories) > mostBars
	}
	if len(figure.Panels) > 1 || needsSmallPanels(figure) || slices.ContainsFunc(figure.Panels, isWide) {
		return IEEEWide
	}
	return IEEE
}

// Write draws d. It may be called from several goroutines at once.
func (d *Drawing) Write(w io.Writer, format Format) error {
	switch format {
	case PNG:
		return d.writePNG(w)
	case SVG:
		return d.writeSVG(w)
	case PDF:
		return d.writePDF(w)
	}
	return fmt.Errorf("unknown image format %q", format)
}
