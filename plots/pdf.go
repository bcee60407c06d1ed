package plots

import (
	"image/color"
	"io"
	"math"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is the part of a vg.Canvas that figures use. Package vgpdf has only
// Windows-1252 text, darkens translucent colours, and dates its files.
type pdfCanvas struct {
	vg.Canvas // nil: stands for Scale, DrawImage and whatever else is not used
	page      *fpdf.Fpdf
	height    vg.Length
}

func (d *Drawing) writePDF(w io.Writer) error {
	page := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: d.paper.X.Points(), Ht: d.paper.Y.Points()}})
	page.SetCatalogSort(true)
	page.SetCreationDate(time.Unix(0, 0).UTC())
	page.SetModificationDate(time.Unix(0, 0).UTC())
	page.AddUTF8FontFromBytes("LiberationSans", "", fontFile())
	page.SetFont("LiberationSans", "", textSize)
	page.AddPage()
	page.SetLineJoinStyle("round")
	d.paint(&pdfCanvas{page: page, height: d.paper.Y})
	return page.Output(w)
}

// place turns a point into fpdf's terms, in which y runs down.
func (c *pdfCanvas) place(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c *pdfCanvas) Push() { c.page.TransformBegin() }
func (c *pdfCanvas) Pop()  { c.page.TransformEnd() }

func (c *pdfCanvas) Rotate(radians float64) {
	c.page.TransformRotate(radians*180/math.Pi, 0, c.height.Points())
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.page.SetLineWidth(width.Points()) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, dash := range pattern {
		dashes[i] = dash.Points()
	}
	c.page.SetDashPattern(dashes, offset.Points())
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	plain := color.NRGBAModel.Convert(ink).(color.NRGBA)
	r, g, b := int(plain.R), int(plain.G), int(plain.B)
	c.page.SetDrawColor(r, g, b)
	c.page.SetFillColor(r, g, b)
	c.page.SetTextColor(r, g, b)
	if now, _ := c.page.GetAlpha(); now != float64(plain.A)/255 {
		c.page.SetAlpha(float64(plain.A)/255, "Normal")
	}
}

func (c *pdfCanvas) Stroke(path vg.Path) { c.trace(path, "D") }
func (c *pdfCanvas) Fill(path vg.Path)   { c.trace(path, "F") }

// trace takes straight pieces only, which are all that figures have.
func (c *pdfCanvas) trace(path vg.Path, style string) {
	for _, piece := range path {
		switch piece.Type {
		case vg.MoveComp:
			c.page.MoveTo(c.place(piece.Pos))
		case vg.CloseComp:
			c.page.ClosePath()
		default:
			c.page.LineTo(c.place(piece.Pos))
		}
	}
	c.page.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	x, y := c.place(at)
	c.page.SetFontSize(face.Font.Size.Points())
	c.page.Text(x, y, replaceMissing(text, missingSign))
}
