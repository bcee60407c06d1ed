package plots

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes are final, and in points: a figure goes into a paper unscaled.
const (
	textSize    = 8
	labelSize   = 9
	linePitch   = 10.5
	missingSign = '□'
)

// Where the point given for a text lies along it.
const (
	alignLeft   = 0
	alignCenter = 0.5
	alignRight  = 1
)

// fontFile returns a copy, since fpdf writes into the font that it cuts.
func fontFile() []byte { return slices.Clone(liberationsansregular.TTF) }

var typeface = sync.OnceValue(func() *sfnt.Font {
	parsed, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // it is compiled in
	}
	return parsed
})

func face(size vg.Length) font.Face {
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Face: typeface()}
}

func replaceMissing(text string, sign rune) string {
	var buffer sfnt.Buffer
	return strings.Map(func(r rune) rune {
		if glyph, err := typeface().GlyphIndex(&buffer, r); err != nil || glyph == 0 {
			return sign
		}
		return r
	}, text)
}

// printable makes one line of text, without the characters that XML forbids or that reorder what follows.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return missingSign
		}
		return r
	}, strings.Join(strings.Fields(text), " "))
}

// textWidth gives a missing character a full em, since an SVG viewer may find it in another font.
// It leaves out kerning, as SVG and PDF do.
func textWidth(text string, size vg.Length) (width vg.Length) {
	f := face(size)
	for _, r := range replaceMissing(printable(text), '—') {
		width += f.Width(string(r))
	}
	return width
}

func widest(texts []string) (width vg.Length) {
	for _, text := range texts {
		width = max(width, textWidth(text, textSize))
	}
	return width
}

// write draws text with the middle of its digits at the height of at.
func write(c draw.Canvas, at vg.Point, text string, size, align vg.Length) {
	if text = printable(text); text != "" {
		c.SetColor(color.Black)
		c.FillString(face(size), vg.Point{X: at.X - align*textWidth(text, size), Y: at.Y - 0.35*size}, text)
	}
}

// writeLines centres lines below top.
func writeLines(c draw.Canvas, top vg.Point, lines []string, size vg.Length) {
	for i, line := range lines {
		write(c, vg.Point{X: top.X, Y: top.Y - (vg.Length(i)+0.5)*linePitch}, line, size, alignCenter)
	}
}

// writeUpward centres lines, which read from the bottom up, to the right of left.
func writeUpward(c draw.Canvas, left vg.Point, lines []string, size vg.Length) {
	c.Push()
	c.Rotate(math.Pi / 2)
	writeLines(c, vg.Point{X: left.Y, Y: -left.X}, lines, size)
	c.Pop()
}

func heightOf(lines []string) vg.Length { return vg.Length(len(lines)) * linePitch }

// wrap breaks text after a late comma, else at a space or hyphen, else anywhere.
// It cuts what would take more than four lines.
func wrap(text string, size, width vg.Length) (lines []string) {
	const mostLines = 4
	for rest := []rune(printable(text)); len(rest) > 0; {
		end, used := 0, vg.Length(0)
		for ; end < len(rest); end++ {
			if used += textWidth("|"+string(rest[end])+"|", size) - textWidth("||", size); used > width && end > 0 {
				break
			}
		}
		if end < len(rest) && len(lines) == mostLines-1 {
			return append(lines, string(rest[:max(0, end-3)])+"…")
		}
		if end < len(rest) {
			end = breakAt(rest[:end+1])
		}
		lines, rest = append(lines, string(rest[:end])), []rune(strings.TrimLeft(string(rest[end:]), " "))
	}
	return lines
}

// breakAt returns where to break a line that is too long by its last character.
func breakAt(line []rune) int {
	last, found := len(line)-1, 0
	for at := last; at > 0; at-- {
		switch {
		case line[at] == ' ' && line[at-1] == ',' && at > last/3:
			return at
		case found == 0 && (line[at] == ' ' || line[at-1] == '-'):
			found = at
		}
	}
	return cmp.Or(found, last)
}

// shorten makes names fit width. It first drops the ends that all the long ones share, since those do not tell them apart.
func shorten(names []string, width vg.Length) []string {
	const kept = 3 // of a shared end
	var long [][]rune
	for _, name := range names {
		if textWidth(name, textSize) > width {
			long = append(long, []rune(name))
		}
	}
	shared := func(at func(name []rune, i int) rune) (count int) {
		for len(long) > 1 && !slices.ContainsFunc(long, func(name []rune) bool { return count >= len(name) || at(name, count) != at(long[0], count) }) {
			count++
		}
		return max(0, count-kept)
	}
	head := shared(func(name []rune, i int) rune { return name[i] })
	tail := shared(func(name []rune, i int) rune { return name[len(name)-1-i] })
	short := slices.Clone(names)
	for i, name := range names {
		tooWide := func() bool { return textWidth(short[i], textSize) > width }
		runes := []rune(name)
		if tooWide() && head > 1 {
			runes = append([]rune("…"), runes[head:]...)
			short[i] = string(runes)
		}
		if tooWide() && tail > 1 && tail < len(runes) {
			runes = append(runes[:len(runes)-tail], '…')
			short[i] = string(runes)
		}
		for keep := min(len(runes)-1, int(width)/2); keep > 0 && tooWide(); keep-- {
			short[i] = string(runes[:keep/3]) + "…" + string(runes[len(runes)-keep+keep/3:])
		}
	}
	return short
}
