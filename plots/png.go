package plots

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"io"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
	"github.com/klauspost/compress/zlib"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

const dotsPerInch = 600

// raster shows a box for a character that the font lacks.
type raster struct{ *vgimg.Canvas }

func (r raster) FillString(face font.Face, at vg.Point, text string) {
	r.Canvas.FillString(face, at, replaceMissing(text, missingSign))
}

// writePNG does without image/png, which records no resolution, and whose search
// for each row's best filter takes longer than all the drawing.
func (d *Drawing) writePNG(w io.Writer) error {
	picture := image.NewRGBA(image.Rect(0, 0, int(d.paper.X.Dots(dotsPerInch)+0.5), int(d.paper.Y.Dots(dotsPerInch)+0.5)))
	pen := gg.NewContextForRGBA(picture) // left to itself, vgimg would copy the picture
	pen.SetLineCapButt()
	pen.InvertY()
	d.paint(raster{vgimg.NewWith(vgimg.UseImageWithContext(picture, pen), vgimg.UseDPI(dotsPerInch))})
	dots, err := deflateRows(picture)
	if err != nil {
		return err
	}
	const depth, trueColor, metre = 8, 2, 1
	number := func(value int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(value)) }
	chunk := func(name string, parts ...[]byte) []byte {
		body := append([]byte(name), slices.Concat(parts...)...)
		return binary.BigEndian.AppendUint32(append(number(len(body)-len(name)), body...), crc32.ChecksumIEEE(body))
	}
	perMetre := number(int(math.Round(dotsPerInch / 0.0254)))
	_, err = w.Write(slices.Concat([]byte("\x89PNG\r\n\x1a\n"),
		chunk("IHDR", number(picture.Rect.Dx()), number(picture.Rect.Dy()), []byte{depth, trueColor, 0, 0, 0}),
		chunk("pHYs", perMetre, perMetre, []byte{metre}), chunk("IDAT", dots), chunk("IEND")))
	return err
}

// deflateRows stores each row as its difference from the one above, which in a figure is mostly nothing.
func deflateRows(picture *image.RGBA) ([]byte, error) {
	const filterUp = 2
	var packed bytes.Buffer
	packer, width := zlib.NewWriter(&packed), picture.Rect.Dx()
	above, changes := make([]byte, 4*width), make([]byte, 1+3*width)
	changes[0] = filterUp
	for y := range picture.Rect.Dy() {
		row := picture.Pix[y*picture.Stride:][:4*width]
		for x := range width {
			to, now, before := changes[1+3*x:][:3], row[4*x:][:3], above[4*x:][:3]
			to[0], to[1], to[2] = now[0]-before[0], now[1]-before[1], now[2]-before[2]
		}
		if _, err := packer.Write(changes); err != nil {
			return nil, errors.Join(err, packer.Close())
		}
		above = row
	}
	err := packer.Close()
	return packed.Bytes(), err
}
