package plots

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/nsreplay/nsreplay/analyze"
)

// Warnings says what of the figure's data the drawing cannot show.
func (d *Drawing) Warnings() (warnings []string) {
	var hidden, cut int
	for _, panel := range d.figure.Panels { // and not the frames, which may repeat the baseline
		for _, s := range panel.Series {
			for _, p := range s.Points {
				if p.N > 0 && offLogAxis(panel, p) {
					hidden++
				}
			}
		}
	}
	for _, f := range d.frames {
		for _, s := range f.Series {
			for _, p := range s.Points {
				switch {
				case p.N == 0, offLogAxis(f.Panel, p):
				case f.Kind == analyze.Bars && !f.across.shows(p.Mean), f.Kind == analyze.GroupedBars && !f.up.shows(p.Mean):
					cut++
				}
			}
			if s.Total.N > 0 && f.Kind == analyze.StackedBars && f.across.share(s.Total.Mean) > 1+1e-9 {
				cut++
			}
		}
	}
	if hidden > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: a log axis cannot show 0 or less, which leaves out %d of the values", d.figure.Name, hidden))
	}
	if cut > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: the range cuts off the end of %d of the bars", d.figure.Name, cut))
	}
	if d.small && d.paper.Y > pageHeight+1 {
		warnings = append(warnings, fmt.Sprintf("%s: at %.1f in, it is taller than a page; nsreplay plot draws less of it with --series or --where",
			d.figure.Name, d.paper.Y/vg.Inch))
	}
	drawn := &transcript{Canvas: &recorder.Canvas{}}
	d.paint(drawn)
	shown := []rune(replaceMissing(drawn.text, missingSign))
	var missing []rune
	for i, r := range []rune(drawn.text) {
		if r != shown[i] && !slices.Contains(missing, r) {
			missing = append(missing, r)
		}
	}
	if len(missing) > 0 {
		warnings = append(warnings, fmt.Sprintf("the figures' font lacks %q, so PNG and PDF show boxes instead", string(missing)))
	}
	return warnings
}
