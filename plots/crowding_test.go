package plots

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols/registry"
)

// equalCurves has the same points for each of the first protocols, in each of its panels.
func equalCurves(kind analyze.PanelKind, series, panels int, xs ...float64) (figure analyze.Figure) {
	for i := range panels {
		panel := analyze.Panel{Kind: kind, Title: fmt.Sprint("Case ", i), Y: analyze.Axis{Label: "Delivery (%)"}}
		for _, protocol := range protocolOrder[:series] {
			s := analyze.Series{Label: protocol, Protocol: protocol}
			for _, x := range xs {
				s.Points = append(s.Points, analyze.Point{X: x, Estimate: analyze.Estimate{N: 5, Mean: 50, Margin: 20}})
			}
			panel.Series = append(panel.Series, s)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

func laid(t *testing.T, figure analyze.Figure, size Size) *Drawing {
	t.Helper()
	d, err := Lay(figure, size)
	if err != nil {
		t.Fatalf("%s: %v", size, err)
	}
	return d
}

// painted is what a drawing put on the paper.
type painted struct {
	bars  map[color.Color][]vg.Length // where upright error bars stand
	texts []string
	boxes []vg.Rectangle // of the texts that are not turned
}

func paintOf(d *Drawing) painted {
	canvas, p := &recorder.Canvas{}, painted{bars: map[color.Color][]vg.Length{}}
	d.paint(canvas)
	var ink color.Color
	var width vg.Length
	turned := false
	for _, action := range canvas.Actions {
		switch a := action.(type) {
		case *recorder.SetColor:
			ink = a.Color
		case *recorder.SetLineWidth:
			width = a.Width
		case *recorder.Rotate:
			turned = true
		case *recorder.Pop:
			turned = false
		case *recorder.Stroke:
			if width == whiskerWidth && len(a.Path) == 2 && a.Path[0].Pos.X == a.Path[1].Pos.X {
				p.bars[ink] = append(p.bars[ink], a.Path[0].Pos.X)
			}
		case *recorder.FillString:
			p.texts = append(p.texts, a.String)
			if !turned {
				size := vg.Point{X: textWidth(a.String, a.Size), Y: 0.75 * a.Size}
				p.boxes = append(p.boxes, vg.Rectangle{Min: a.Point, Max: a.Point.Add(size)})
			}
		}
	}
	return p
}

func TestErrorBarsOfDifferentProtocolsStandApart(t *testing.T) {
	for name, figure := range map[string]analyze.Figure{
		"two curves":  equalCurves(analyze.Curves, 2, 1, 10, 20, 30),
		"five curves": equalCurves(analyze.Curves, 5, 1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11),
		"five lines":  equalCurves(analyze.Lines, 5, 1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9),
		"short lines": equalCurves(analyze.Lines, 5, 1, 0, 1, 2),
		"lone points": equalCurves(analyze.Lines, 3, 1, 5),
	} {
		d := laid(t, figure, ACM)
		bars := paintOf(d).bars
		var all []vg.Length
		for _, xs := range bars {
			all = append(all, xs...)
		}
		slices.Sort(all)
		if len(bars) != len(d.series) || all[0] < d.frames[0].area.Min.X || all[len(all)-1] > d.frames[0].area.Max.X {
			t.Errorf("%s: %d series have bars, from %.1f to %.1f", name, len(bars), all[0], all[len(all)-1])
		}
		for i := 1; i < len(all); i++ {
			if all[i]-all[i-1] < 2*whiskerWidth {
				t.Errorf("%s: there are bars at %.1f and at %.1f", name, all[i-1], all[i])
			}
		}
	}
}

func TestCurvesOfManyPointsHaveBandsInPlaceOfBars(t *testing.T) {
	d := laid(t, equalCurves(analyze.Curves, 3, 1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12), IEEE)
	if bars := paintOf(d).bars; len(bars) > 0 || !d.frames[0].hasBands() {
		t.Errorf("there are bars at %v", bars)
	}
}

func TestCurvesWithoutIntervalsStayAtTheirX(t *testing.T) {
	figure := equalCurves(analyze.Curves, 2, 1, 10, 20)
	for i := range figure.Panels[0].Series[1].Points {
		figure.Panels[0].Series[1].Points[i].Margin = 0
	}
	if aside := laid(t, figure, IEEE).frames[0].aside(0); aside.X != 0 {
		t.Errorf("the first curve is moved by %v", aside.X)
	}
}

func TestBeyondFiveCurvesEachHasAPanelWithTheBaseline(t *testing.T) {
	if frames := laid(t, equalCurves(analyze.Curves, 5, 1, 1, 2), Auto).frames; len(frames) != 1 {
		t.Errorf("five curves have %d panels", len(frames))
	}
	for _, kind := range []analyze.PanelKind{analyze.Curves, analyze.Lines, analyze.Dots} {
		for named, want := range map[string]string{"": "AOMDV", "dsr": "DSR"} {
			figure := equalCurves(kind, 6, 1, 1, 2)
			figure.Baseline, figure.Panels[0].Series[0].Recorded = named, true
			figure.Panels[0].Series[5].Points[0].Mean = 900
			d := laid(t, figure, Auto)
			shown := []string{want}
			for _, f := range d.frames {
				if len(f.Series) != 2 || f.Series[0].Label != want || f.up.high < 900 {
					t.Fatalf("%s: a panel has %v, up to %g", kind, f.Series, f.up.high)
				}
				shown = append(shown, f.Series[1].Label)
			}
			texts := paintOf(d).texts
			for _, s := range d.series {
				isNamed := func(text string) bool { return strings.HasPrefix(text, s.Label) }
				if !slices.Contains(shown, s.Label) || !slices.ContainsFunc(texts, isNamed) {
					t.Errorf("%s: %s is not among the curves %q and the texts %q", kind, s.Label, shown, texts)
				}
			}
		}
	}
}

func TestSmallPanelsHideNoSeriesAndShareNoAxisThatDiffers(t *testing.T) {
	for name, spoil := range map[string]func(*analyze.Panel){
		"two series have one label": func(p *analyze.Panel) { p.Series[2].Label = p.Series[1].Label },
		"the X axes differ":         func(p *analyze.Panel) { p.X.Label = "Speed" },
	} {
		figure := equalCurves(analyze.Curves, 7, 2, 1, 2)
		spoil(&figure.Panels[1])
		if frames := laid(t, figure, Auto).frames; len(frames) != 2 {
			t.Errorf("%s, and there are %d panels", name, len(frames))
		}
	}
}

func TestSmallPanelsFitAPageAndNoTextCoversAnother(t *testing.T) {
	for size, most := range map[Size]int{IEEEWide: 8, ACM: 2, Slide: 2} {
		for panels := 1; panels <= most; panels++ {
			d := laid(t, equalCurves(analyze.Curves, len(protocolOrder), panels, 0, 500, 1000), size)
			if d.paper.Y > pageHeight+1 || len(d.frames) != panels*(len(protocolOrder)-1) || d.Warnings() != nil {
				t.Errorf("%s, %d panels: %d frames are %.0f pt high: %q", size, panels, len(d.frames), d.paper.Y, d.Warnings())
			}
			boxes := paintOf(d).boxes
			for i, a := range boxes {
				covers := func(b vg.Rectangle) bool {
					return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
				}
				if slices.ContainsFunc(boxes[:i], covers) || min(a.Min.X, a.Min.Y) < 0 || a.Max.X > d.paper.X || a.Max.Y > d.paper.Y {
					t.Fatalf("%s, %d panels: the text at %v covers another, or the edge", size, panels, a)
				}
			}
		}
	}
	tall := laid(t, equalCurves(analyze.Curves, len(protocolOrder), mostPanels, 1, 2), ACM)
	if warnings := tall.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "taller than a page") {
		t.Errorf("got %q", warnings)
	}
}

func TestPanelsOfOneQuantityShareAnAxis(t *testing.T) {
	texts := paintOf(laid(t, equalCurves(analyze.Curves, 2, 3, 1, 2), IEEEWide)).texts
	if count := strings.Count(strings.Join(texts, "\n"), "Delivery"); count != 1 {
		t.Errorf("a row of three panels has %d titles for Y", count)
	}
}

func TestTheValuesThatWereTriedShareAStyle(t *testing.T) {
	for want, xs := range map[string][]float64{"5,000 10,000 20,000": {5000, 10000, 20000}, "0 0.5 1.0": {0, 0.5, 1}} {
		if got := laid(t, equalCurves(analyze.Curves, 1, 1, xs...), IEEE).frames[0].across.labels(); strings.Join(got, " ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestOneLongLabelDoesNotMakeALegendAColumn(t *testing.T) {
	figure := equalCurves(analyze.Curves, 5, 1, 1, 2)
	figure.Panels[0].Series[0].Label = "A label that takes all the width of a column in a journal"
	if rows := laid(t, figure, IEEE).legend.rows; len(rows) > 3 {
		t.Errorf("the legend has %d rows", len(rows))
	}
}

func TestFourMetricsOfEveryProtocolFitAColumn(t *testing.T) {
	if height := laid(t, equalCurves(analyze.Bars, len(protocolOrder), 4, 0), ACM).paper.Y; height > pageHeight {
		t.Errorf("the figure is %.1f in high", height/vg.Inch)
	}
}

func TestAShortAxisIsNotHalfEmpty(t *testing.T) {
	s := ruler{length: 60}.scale([]float64{0, 1170})
	if s.high != 1200 || len(s.labels()) < 2 {
		t.Errorf("the axis ends at %g, with %q", s.high, s.labels())
	}
}

func TestOneHugeChangeDoesNotFlattenTheOthers(t *testing.T) {
	figure := equalCurves(analyze.Dots, 1, 1, make([]float64, 40)...)
	figure.Panels[0].Y.Signed = true
	for i := range figure.Panels[0].Series[0].Points {
		figure.Panels[0].Series[0].Points[i].Estimate = analyze.Estimate{N: 1, Mean: float64(i - 20)}
	}
	figure.Panels[0].Series[0].Points[0].Mean = 1500
	f := laid(t, figure, IEEE).frames[0]
	if share := math.Abs(f.up.share(19) - f.up.share(-19)); share < 0.3 || !strings.Contains(strings.Join(f.side, " "), "log") {
		t.Errorf("the usual dots take %.2f of an axis called %q", share, f.side)
	}
}

func TestEachProtocolHasALookOfItsOwn(t *testing.T) {
	seen := map[string]string{}
	for _, protocol := range registry.All() {
		if !slices.Contains(protocolOrder, protocol.Name) {
			t.Errorf("%s takes whatever look is free", protocol.Name)
		}
	}
	for _, protocol := range append(slices.Clip(protocolOrder), "mine") {
		l := chooseLooks([]analyze.Series{{Protocol: protocol}})[0]
		for _, trait := range []string{fmt.Sprint("colour", l.color), fmt.Sprint("dash", l.dashes), fmt.Sprint("marker", l.marker, l.hollow)} {
			if seen[trait] != "" {
				t.Errorf("%s and %s have the same %s", protocol, seen[trait], trait)
			}
			seen[trait] = protocol
		}
	}
}
