package plots

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"io"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// transcript notes the text that is drawn on a canvas.
type transcript struct {
	vg.Canvas
	text string
}

func (t *transcript) FillString(face font.Face, at vg.Point, text string) {
	t.text += text
	t.Canvas.FillString(face, at, text)
}

// writeSVG embeds only the characters that are used: the whole font would add half a megabyte.
func (d *Drawing) writeSVG(w io.Writer) error {
	canvas := vgsvg.New(d.paper.X, d.paper.Y)
	drawn := &transcript{Canvas: canvas}
	d.paint(drawn)
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	head, body, _ := bytes.Cut(file.Bytes(), []byte("<g "))
	subset := fpdf.UTF8CutFont(fontFile(), replaceMissing(drawn.text, ' '))
	_, err := fmt.Fprintf(w, "%s<style>@font-face{font-family:\"Liberation Sans\";src:url(data:font/ttf;base64,%s)}</style>\n"+
		"<g stroke-linejoin=\"round\" %s", head, base64.StdEncoding.EncodeToString(subset), body)
	return err
}
