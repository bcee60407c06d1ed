package plots

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
)

// groupShare is how much of its slot a group of bars fills.
const groupShare = 0.84

// barWhisker has a white edge, to show on a dark or hatched bar.
var barWhisker = []draw.LineStyle{{Color: white, Width: 1.4}, {Color: black, Width: 0.6}}

// paintRows draws bars on their side, so that their names are read directly and need no legend.
func (f *frame) paintRows(c draw.Canvas) {
	pitch := (c.Size().Y - 4) / vg.Length(len(f.Series))
	for row, s := range f.Series {
		middle := c.Max.Y - 2 - (vg.Length(row)+0.5)*pitch
		place := func(along, aside vg.Length) vg.Point { return vg.Point{X: along, Y: middle + aside} }
		half := 0.35 * pitch
		if f.Kind == analyze.StackedBars {
			half = 0.28 * pitch
		}
		bar := func(l look, from, to float64) {
			l.fill(c, place(f.across.within(from), -half), place(f.across.within(to), half))
		}
		if f.rows != nil {
			write(c, place(c.Min.X-4, 0), f.rows[row], textSize, alignRight)
		}
		own, _ := f.drawing.lookOf(s.Label)
		switch {
		case !slices.ContainsFunc(s.Points, func(p analyze.Point) bool { return p.N > 0 }):
			write(c, place(c.Min.X+3, 0), "unknown", textSize, alignLeft)
		case f.Kind == analyze.Bars:
			bar(look{color: own.color}, 0, s.Points[0].Mean)
			f.whisker(c, f.across, s.Points[0].Estimate, 2.2, place, barWhisker...)
		default:
			sum := 0.0
			for _, p := range s.Points {
				bar(partLooks[slices.Index(f.drawing.categories, f.X.Categories[int(p.X)])], sum, sum+p.Mean)
				sum += p.Mean
			}
			// On the bar, the interval would hide the thin parts at its end.
			under := func(along, aside vg.Length) vg.Point { return place(along, aside-half-1.8) }
			f.whisker(c, f.across, s.Total, 1.2, under, rule)
		}
		for _, r := range f.References {
			if r.Series == s.Label && f.across.shows(r.Y) {
				markReference(c, place(f.across.at(r.Y), 0), white)
			}
		}
	}
}

// paintGroups draws upright bars. One whose value is unknown leaves a question mark, not a gap that reads as 0.
func (f *frame) paintGroups(c draw.Canvas) {
	width := min(22, groupShare*(f.across.at(1)-f.across.at(0))/vg.Length(len(f.Series)))
	placer := func(series int, x float64) func(along, aside vg.Length) vg.Point {
		middle := f.across.at(x) + width*(vg.Length(series)-vg.Length(len(f.Series)-1)/2)
		return func(along, aside vg.Length) vg.Point { return vg.Point{X: middle + aside, Y: along} }
	}
	for i, s := range f.Series {
		own, _ := f.drawing.lookOf(s.Label)
		for _, p := range s.Points {
			place := placer(i, p.X)
			if p.N == 0 {
				write(c, place(c.Min.Y+5, 0), "?", textSize, alignCenter)
				continue
			}
			own.fill(c, place(f.up.within(0), -width/2), place(f.up.within(p.Mean), width/2))
			f.whisker(c, f.up, p.Estimate, min(2.2, 0.3*width), place, barWhisker...)
		}
	}
	for _, r := range f.References {
		if f.up.shows(r.Y) {
			owner := slices.IndexFunc(f.Series, func(s analyze.Series) bool { return s.Label == r.Series })
			markReference(c, placer(owner, r.X)(f.up.at(r.Y), 0), white)
		}
	}
}
