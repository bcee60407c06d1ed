// Package plots draws the figures that package analyze describes. It computes
// no metric, and equal data gives equal bytes.
package plots

import (
	"fmt"
	"io"

	"gonum.org/v1/plot/vg"

	"github.com/nsreplay/nsreplay/analyze"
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
	Auto     Size = "auto"      // IEEE, or IEEEWide for several panels or a forest plot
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
		size = IEEE
		if len(figure.Panels) > 1 || len(figure.Panels) == 1 && figure.Panels[0].Kind == analyze.Forest {
			size = IEEEWide
		}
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
