// Package plots draws the figures that package analyze describes. It computes
// no metric, and equal data gives equal bytes.
package plots

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/nsreplay/nsreplay/analyze"
)

// Format is a kind of image file, spelt as its extension.
type Format string

// The formats.
const (
	PNG Format = "png" // at 600 dpi
	SVG Format = "svg" // with its font embedded
)

// Write draws figure, whose panels must be of one kind and have the same series.
func Write(w io.Writer, figure analyze.Figure, format Format) error {
	if len(figure.Panels) == 0 || len(figure.Panels[0].Series) == 0 {
		return fmt.Errorf("the figure %q has nothing to draw", figure.Name)
	}
	size, paint := linesSize, drawLines
	if figure.Panels[0].Kind == analyze.Bars {
		size, paint = barsSize, drawBars
	}
	width, height := size(figure.Panels)
	paintOn := func(canvas vg.CanvasSizer) {
		c := draw.New(canvas)
		c.SetColor(color.White)
		c.Fill(c.Path())
		paint(draw.Crop(c, outerMargin, -outerMargin, outerMargin, -outerMargin), figure.Panels)
	}
	switch format {
	case PNG:
		canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))
		paintOn(canvas)
		return writePNG(w, canvas)
	case SVG:
		canvas := vgsvg.NewWith(vgsvg.UseWH(width, height), vgsvg.EmbedFonts(true))
		paintOn(canvas)
		_, err := canvas.WriteTo(w)
		return err
	}
	return fmt.Errorf("unknown image format %q", format)
}

// writePNG adds the chunk that records the resolution, which Go's encoder leaves out.
func writePNG(w io.Writer, canvas *vgimg.Canvas) error {
	const afterHeader = 8 + 25 // the signature and the IHDR chunk
	var encoded bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&encoded); err != nil {
		return err
	}
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dotsPerInch/0.0254)))
	body := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{1})
	chunk := binary.BigEndian.AppendUint32(nil, uint32(len(body)-4))
	chunk = binary.BigEndian.AppendUint32(append(chunk, body...), crc32.ChecksumIEEE(body))
	_, err := w.Write(slices.Insert(encoded.Bytes(), afterHeader, chunk...))
	return err
}
