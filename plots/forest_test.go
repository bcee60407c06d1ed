package plots_test

import (
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/plots"
)

func forestOf(rows int, largest float64) analyze.Figure {
	panel := analyze.Panel{Kind: analyze.Forest, Y: analyze.Axis{Label: "Effect (%)", Signed: true}}
	for range rows {
		panel.Rows = append(panel.Rows,
			analyze.Row{Group: "paper", Label: "a claim", Note: "holds", Mean: new(2.0), Interval: &[2]float64{-1, largest}})
	}
	panel.Rows[0] = analyze.Row{Group: "paper", Label: "unknown", Note: "not testable"}
	return analyze.Figure{Name: "forest", Panels: []analyze.Panel{panel}}
}

func TestAForestSaysWhatItShowsAndOnWhatScale(t *testing.T) {
	for largest, label := range map[float64]string{5: "Effect (%)", 500: "Effect (%), on a scale that is logarithmic away from 0"} {
		texts := svgTexts(t, draw(t, forestOf(3, largest), plots.Auto, plots.SVG))
		for _, want := range []string{label, "paper", "a claim", "not testable", "mean and 95% interval", "0"} {
			if !slices.Contains(texts, want) {
				t.Errorf("%q is not among %q", want, texts)
			}
		}
		if slices.Contains(texts, "spread over draws") {
			t.Error("the legend has a mark that no row has")
		}
	}
}

func TestAForestThatDoesNotFitIsRefused(t *testing.T) {
	if _, err := plots.Lay(forestOf(40, 5), plots.Slide); err == nil {
		t.Error("40 rows were put on a slide")
	}
	if _, err := plots.Lay(forestOf(40, 5), plots.IEEE); err != nil {
		t.Error(err)
	}
}

func TestDotsMayStandAtCategories(t *testing.T) {
	dots := analyze.Series{Label: "aodv", Points: []analyze.Point{{X: 1, Estimate: analyze.Estimate{N: 2, Mean: -3}}}}
	figure := analyze.Figure{Panels: []analyze.Panel{{Kind: analyze.Dots, X: analyze.Axis{Categories: []string{"1Mb", "2Mb"}}, Series: []analyze.Series{dots}}}}
	if texts := svgTexts(t, draw(t, figure, plots.Auto, plots.SVG)); !slices.Contains(texts, "2Mb") {
		t.Errorf("got %q", texts)
	}
	dots.Points[0].X = 2
	if figure.Validate() == nil {
		t.Error("a dot beyond the categories was taken")
	}
}
