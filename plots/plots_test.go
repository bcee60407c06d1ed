package plots_test

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"flag"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/sfnt"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/plots"
)

var gallery = flag.String("gallery", "", "write every kind of figure into this folder, to be looked at")

func Example() {
	figure := analyze.Figure{Panels: []analyze.Panel{{Kind: analyze.Curves, X: analyze.Axis{Label: "Nodes"}, Y: analyze.Axis{Label: "Delivery (%)"},
		Series: []analyze.Series{{Label: "aodv", Protocol: "aodv", Points: []analyze.Point{
			{X: 20, Estimate: analyze.Estimate{N: 5, Mean: 91, Margin: 3}},
			{X: 50, Estimate: analyze.Estimate{N: 5, Mean: 84, Margin: 2}},
		}}},
		References: []analyze.Reference{{Label: "published", Series: "aodv", X: 50, Y: 86}},
	}}}
	drawing, err := plots.Lay(figure, plots.IEEE)
	if err != nil {
		panic(err)
	}
	var file bytes.Buffer
	if err := drawing.Write(&file, plots.PNG); err != nil {
		panic(err)
	}
	picture, _ := png.DecodeConfig(&file)
	fmt.Println(float64(picture.Width)/600, "inches wide")
	// Output: 3.5 inches wide
}

const hostile = `<script>&"$x$ (\) ±µ Ж`

var (
	protocols = []string{"aodv", "dsr", "aomdv", "dsdv", "e2aodv", "ela-aodv", "pl-aomdv-split", "pl-aomdv-ccf", "pcev-aomdv", "olsr"}
	kinds     = []analyze.PanelKind{analyze.Bars, analyze.StackedBars, analyze.GroupedBars, analyze.Curves, analyze.Lines, analyze.Dots, analyze.Map}
)

// sample is an ordinary figure, of made-up numbers.
func sample(kind analyze.PanelKind, count int) analyze.Figure {
	panel := analyze.Panel{Kind: kind, X: analyze.Axis{Label: "Pause time (s)"}, Y: analyze.Axis{Label: "Delivery (%)", Limit: 100}}
	points, step := map[analyze.PanelKind]int{analyze.Bars: 1, analyze.Lines: 40}[kind], 30.0
	if points == 0 {
		points = 4
	}
	if kind == analyze.StackedBars || kind == analyze.GroupedBars {
		panel.X, step = analyze.Axis{Label: "Mobility", Categories: []string{"grid", "Manhattan", "random waypoint", "Gauss-Markov"}}, 1
	}
	for i, name := range protocols[:count] {
		s := analyze.Series{Label: name, Protocol: name}
		for j := range points {
			e := analyze.Estimate{N: 5, Mean: 88 - 5*float64(i) + 6*math.Sin(float64(i)+4*float64(j)/float64(points)), Margin: 2 + float64(i%3)}
			if kind == analyze.StackedBars {
				e.Mean /= 4
				s.Total = analyze.Estimate{N: 5, Mean: s.Total.Mean + e.Mean, Margin: 3}
			}
			s.Points = append(s.Points, analyze.Point{X: step * float64(j), Estimate: e})
		}
		panel.Series = append(panel.Series, s)
	}
	if kind != analyze.Dots {
		panel.References = []analyze.Reference{{Label: "published", Series: "aodv", X: step, Y: 97}}
	}
	if kind == analyze.Map {
		field := &analyze.Field{LinkLabel: "Link", TrackLabel: "Track", EnergyLabel: "Energy used (J)"}
		for i := range 3 * count {
			at := analyze.Place{X: float64(i * 370 % 1000), Y: float64(i*i*53%700) - 200}
			field.Nodes = append(field.Nodes, analyze.FieldNode{Name: fmt.Sprint(i), Place: at, Energy: new(float64(i)), Dead: i == 2,
				Track: [][]analyze.Place{{{X: at.X - 50, Y: at.Y + 20}, at}}})
			field.Links = append(field.Links, [2]int{i, i / 2})
		}
		panel = analyze.Panel{Kind: kind, X: analyze.Axis{Label: "x (m)"}, Y: analyze.Axis{Label: "y (m)"}, Field: field}
	}
	return analyze.Figure{Name: string(kind), Panels: []analyze.Panel{panel}}
}

// inPanels repeats a figure's panel, as for the values of a second setting.
func inPanels(figure analyze.Figure, count int) analyze.Figure {
	figure.Panels = slices.Repeat(figure.Panels, count)
	for i := range figure.Panels {
		figure.Panels[i].Title = fmt.Sprint("nodes = ", 20*(i+1))
	}
	return figure
}

// awkward has two panels, long and hostile text, an unknown, a zero, huge numbers and an interval beyond what is possible.
func awkward(kind analyze.PanelKind) analyze.Figure {
	figure := sample(kind, 4)
	figure.Title = hostile + "\x00\xff😀 " + strings.Repeat("a long title ", 8)
	p := &figure.Panels[0]
	p.Title, p.X.Label, p.Y.Label, p.Y.Limit = "speed = 10", strings.Repeat("W", 40), "A quantity whose name is longer than its axis (kb/s)", 0
	if kind != analyze.Map {
		p.Series[1].Label, p.Series[2].Label, p.Series[3].Label = strings.Repeat("long/", 40)+"a/out.tr", strings.Repeat("long/", 40)+"b/out.tr", hostile
		p.Series[0].Points[0].Estimate = analyze.Estimate{}
		p.Series[1].Points[0].Estimate = analyze.Estimate{N: 1}
		p.Series[2].Points[0].Estimate = analyze.Estimate{N: 2, Mean: 2e6, Margin: 3e6}
	}
	logarithmic := *p
	logarithmic.Y.Log, logarithmic.X.Log = true, true
	figure.Panels = append(figure.Panels, logarithmic)
	return figure
}

func draw(t *testing.T, figure analyze.Figure, size plots.Size, format plots.Format) []byte {
	t.Helper()
	var file bytes.Buffer
	drawing, err := plots.Lay(figure, size)
	if err == nil {
		err = drawing.Write(&file, format)
	}
	if err != nil {
		t.Fatalf("%s: %v", size, err)
	}
	return file.Bytes()
}

func TestGallery(t *testing.T) {
	if *gallery == "" {
		t.Skip("needs -gallery DIR")
	}
	keep := func(name string, figure analyze.Figure, size plots.Size) {
		for _, format := range []plots.Format{plots.PNG, plots.SVG, plots.PDF} {
			path := filepath.Join(*gallery, name+"."+string(format))
			if err := os.WriteFile(path, draw(t, figure, size, format), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	for _, kind := range kinds {
		for _, count := range []int{2, 5, len(protocols)} {
			keep(fmt.Sprint(kind, "-", count), sample(kind, count), plots.Auto)
		}
		keep(string(kind)+"-awkward", awkward(kind), plots.Auto)
	}
	for _, size := range []plots.Size{plots.ACM, plots.Slide} {
		keep("small-"+string(size), sample(analyze.Lines, len(protocols)), size)
	}
	for _, count := range []int{4, 8} {
		keep(fmt.Sprint("small-", count, "-panels"), inPanels(sample(analyze.Curves, len(protocols)), count), plots.Auto)
	}
}

func TestEqualDataGivesEqualBytes(t *testing.T) {
	t.Parallel()
	for _, format := range []plots.Format{plots.PNG, plots.SVG, plots.PDF} {
		figure := sample(analyze.Lines, 3)
		figure.Title = "Åé ± µ" // with glyphs that are made of others
		if first := draw(t, figure, plots.ACM, format); !bytes.Equal(first, draw(t, figure, plots.ACM, format)) {
			t.Errorf("two %s files differ", format)
		} else if dates := regexp.MustCompile(`Date \(D:(\d{4})`).FindAllSubmatch(first, -1); slices.ContainsFunc(dates, func(d [][]byte) bool { return string(d[1]) != "1970" }) {
			t.Errorf("the %s file is dated %s", format, dates)
		}
	}
}

func TestPNGHasItsSizeAndResolution(t *testing.T) {
	t.Parallel()
	for size, inches := range map[plots.Size]float64{plots.IEEE: 3.5, plots.IEEEWide: 7.16, plots.Elsevier: 90 / 25.4, plots.ACM: 3.33, plots.Slide: 160 / 25.4} {
		file := draw(t, sample(analyze.Bars, 2), size, plots.PNG)
		picture, err := png.DecodeConfig(bytes.NewReader(file))
		if err != nil || !bytes.Contains(file[:60], []byte("pHYs\x00\x00\x5c\x46\x00\x00\x5c\x46\x01")) { // 23622 a metre
			t.Fatalf("no resolution of 600 dpi: %v", err)
		}
		if math.Abs(float64(picture.Width)-600*inches) > 0.5 || size == plots.Slide && math.Abs(float64(picture.Width)*9/16-float64(picture.Height)) > 1 {
			t.Errorf("%s is %d by %d dots", size, picture.Width, picture.Height)
		}
	}
}

func TestNothingIsClipped(t *testing.T) {
	t.Parallel()
	figures := map[analyze.PanelKind]analyze.Figure{"small panels": sample(analyze.Lines, len(protocols))}
	for _, kind := range kinds {
		figures[kind] = awkward(kind)
	}
	for kind, figure := range figures {
		decoded, err := png.Decode(bytes.NewReader(draw(t, figure, plots.ACM, plots.PNG)))
		if err != nil {
			t.Fatal(err)
		}
		picture, inked := decoded.(*image.RGBA), 0
		for end, y := picture.Rect.Max, 0; y < end.Y; y++ {
			for x := range end.X {
				if picture.RGBAAt(x, y).R == 0xff {
					continue
				}
				if inked++; min(x, y, end.X-1-x, end.Y-1-y) < 8 {
					t.Fatalf("%s has ink at the edge, at %d, %d", kind, x, y)
				}
			}
		}
		if inked < 10000 {
			t.Errorf("%s has only %d dots of ink", kind, inked)
		}
	}
}

func svgTexts(t *testing.T, file []byte) []string {
	t.Helper()
	var svg struct {
		Level   []string `xml:"g>text"`
		Upright []string `xml:"g>g>text"`
	}
	if err := xml.Unmarshal(file, &svg); err != nil {
		t.Fatal(err)
	}
	return append(svg.Level, svg.Upright...)
}

func TestSVGEmbedsItsFontAndKeepsNamesAsText(t *testing.T) {
	file := draw(t, awkward(analyze.Lines), plots.IEEE, plots.SVG)
	texts := svgTexts(t, file)
	for _, want := range []string{hostile, "…ng/a/out.tr", "…ng/b/out.tr"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
	embedded, err := base64.StdEncoding.DecodeString(string(regexp.MustCompile(`@font-face.*base64,([^)]*)`).FindSubmatch(file)[1]))
	if err != nil {
		t.Fatal(err)
	}
	font, err := sfnt.Parse(embedded)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range hostile {
		if glyph, err := font.GlyphIndex(nil, r); glyph == 0 {
			t.Errorf("the font lacks %q: %v", r, err)
		}
	}
}

func TestPDFEmbedsItsFontAndKeepsNamesAsText(t *testing.T) {
	file := draw(t, awkward(analyze.Lines), plots.IEEE, plots.PDF)
	if !bytes.Contains(file, []byte("/FontFile2")) {
		t.Error("no font is embedded")
	}
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("reading the text back needs pdftotext, from poppler-utils")
	}
	reader := exec.CommandContext(t.Context(), "pdftotext", "-", "-")
	reader.Stdin = bytes.NewReader(file)
	if text, err := reader.CombinedOutput(); err != nil || !bytes.Contains(text, []byte(hostile)) || bytes.Contains(text, []byte("Error")) {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		axis   analyze.Axis
		values []float64
		want   string
	}{
		{analyze.Axis{}, []float64{0.01, 0.29}, "0 0.05 0.10 0.15 0.20 0.25 0.30"},
		{analyze.Axis{}, []float64{82, 96}, "82 84 86 88 90 92 94 96"},
		{analyze.Axis{Whole: true}, []float64{0, 2}, "0 1 2"},
		{analyze.Axis{}, []float64{0, 0}, "0 0.2 0.4 0.6 0.8 1.0"},
		{analyze.Axis{Signed: true}, []float64{-12, 30}, "−20 −10 0 10 20 30"},
		{analyze.Axis{}, []float64{0, 1.4e8}, "0 2e7 4e7 6e7 8e7 1e8 1.2e8 1.4e8"},
		{analyze.Axis{}, []float64{0, 15000}, "0 2,000 4,000 6,000 8,000 10,000 12,000 14,000 16,000"},
		{analyze.Axis{}, []float64{0, 8000}, "0 1000 2000 3000 4000 5000 6000 7000 8000"},
		{analyze.Axis{Log: true}, []float64{100, 1e5}, "100 1,000 10,000 100,000"},
		{analyze.Axis{Log: true}, []float64{1e5, 1e9}, "1e5 1e6 1e7 1e8 1e9"},
		{analyze.Axis{Log: true}, []float64{0, 3, 40}, "2 5 10 20 50"},
		{analyze.Axis{Log: true}, []float64{0.01, 1000}, "0.01 0.1 1 10 100 1000"},
		{analyze.Axis{Min: new(55.0), Max: new(95.0)}, []float64{0, 100}, "55 60 65 70 75 80 85 90 95"},
	} {
		var s analyze.Series
		for _, value := range c.values {
			s.Points = append(s.Points, analyze.Point{X: 777, Estimate: analyze.Estimate{N: 1, Mean: value}})
		}
		panel := analyze.Panel{Kind: analyze.Curves, X: analyze.Axis{Min: new(700.0), Max: new(800.0)}, Y: c.axis, Series: []analyze.Series{s}}
		texts := svgTexts(t, draw(t, analyze.Figure{Panels: []analyze.Panel{panel}}, plots.IEEE, plots.SVG))
		if _, got, _ := strings.Cut(strings.Join(texts, " "), " 800 "); got != c.want {
			t.Errorf("%v: got %s, want %s", c.values, got, c.want)
		}
	}
}

func TestWhatCannotBeShownIsSaid(t *testing.T) {
	figure := awkward(analyze.GroupedBars)
	figure.Panels[0].Y.Max = new(1000.0)
	drawing, err := plots.Lay(figure, plots.IEEE)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"leaves out 1 of the values", "cuts off the end of 1 of the bars", "😀\", so PNG and PDF"} {
		if got := strings.Join(drawing.Warnings(), "\n"); !strings.Contains(got, want) {
			t.Errorf("%q is not in %s", want, got)
		}
	}
	for want, spoil := range map[string]func(*analyze.Panel){
		"it has 13 series":       func(p *analyze.Panel) { p.Series = slices.Repeat(p.Series[:1], 13) },
		"too crowded":            func(p *analyze.Panel) { p.X.Categories = make([]string, 30) },
		"cannot be drawn: NaN":   func(p *analyze.Panel) { p.Series[0].Points[0].Mean = math.NaN() },
		"at 4":                   func(p *analyze.Panel) { p.Series[0].Points[0].X = 4 },
		"is not a kind of panel": func(p *analyze.Panel) { p.Kind = "pie" },
	} {
		figure := sample(analyze.GroupedBars, 2)
		spoil(&figure.Panels[0])
		if _, err := plots.Lay(figure, plots.IEEE); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
