package plots

import (
	"image/color"

	"github.com/nsreplay/nsreplay/analyze"
)

// Stroke is how a series' line is drawn.
type Stroke struct {
	Color  color.NRGBA
	Dashes []float64 // lengths of dash and gap in turn, in widths of the line; none for a solid one
}

// Strokes returns the lines that figures give to some series, so that other drawings can match them.
func Strokes(series []analyze.Series) []Stroke {
	strokes := make([]Stroke, len(series))
	for i, look := range chooseLooks(series) {
		strokes[i].Color = look.color
		for _, length := range look.dashes {
			strokes[i].Dashes = append(strokes[i].Dashes, float64(length/lineWidth))
		}
	}
	return strokes
}
