package plots_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/plots"
)

func Example() {
	figure := analyze.Figure{Panels: []analyze.Panel{{Kind: analyze.Lines, XLabel: "Time (s)", YLabel: "Nodes alive", XMax: 10,
		Series: []analyze.Series{{Label: "aodv", Protocol: "aodv", Points: []analyze.Point{
			{X: 0, Estimate: analyze.Estimate{N: 5, Mean: 20}},
			{X: 10, Estimate: analyze.Estimate{N: 5, Mean: 12, Margin: 2}},
		}}}}}}
	var file bytes.Buffer
	if err := plots.Write(&file, figure, plots.PNG); err != nil {
		panic(err)
	}
	image, _ := png.DecodeConfig(&file)
	fmt.Println(float64(image.Width)/600, "inches wide")
	// Output: 3.5 inches wide
}

const hostile = `<script>&"$x$`

// awkward has more series than looks, a gap, an unknown, nothing but zeros, and an interval beyond what is possible.
func awkward(kind analyze.PanelKind) analyze.Figure {
	panel := analyze.Panel{Kind: kind, YLabel: "Delivery (%)", XMax: 3, YLimit: 100, Series: []analyze.Series{
		{Label: hostile, Recorded: true, Points: []analyze.Point{{}, {X: 1, Estimate: analyze.Estimate{N: 1, Mean: 40}}}},
		{Label: strings.Repeat("long/", 40), Protocol: "aodv", Points: []analyze.Point{{Estimate: analyze.Estimate{N: 2, Mean: 60, Margin: 500}}}},
	}}
	for range 10 {
		panel.Series = append(panel.Series, analyze.Series{Label: "zero", Points: []analyze.Point{{Estimate: analyze.Estimate{N: 1}}}})
	}
	return analyze.Figure{Panels: []analyze.Panel{panel}}
}

func draw(t *testing.T, figure analyze.Figure, format plots.Format) []byte {
	t.Helper()
	var first, second bytes.Buffer
	if plots.Write(&first, figure, format) != nil || plots.Write(&second, figure, format) != nil || !bytes.Equal(first.Bytes(), second.Bytes()) {
		t.Fatalf("two %s files of the same data are not the same", format)
	}
	return first.Bytes()
}

func TestPNGRecordsItsResolutionAndClipsNothing(t *testing.T) {
	for _, kind := range []analyze.PanelKind{analyze.Bars, analyze.Lines} {
		file := draw(t, awkward(kind), plots.PNG)
		image, err := png.Decode(bytes.NewReader(file))
		if err != nil || !bytes.Contains(file[:60], []byte("pHYs\x00\x00\x5c\x46\x00\x00\x5c\x46\x01")) { // 23622 a metre
			t.Fatalf("no resolution of 600 dpi: %v", err)
		}
		inked := 0
		for bounds, y := image.Bounds(), 0; y < bounds.Max.Y; y++ {
			for x := range bounds.Max.X {
				if r, _, _, _ := image.At(x, y).RGBA(); r == 0xffff {
					continue
				}
				if inked++; min(x, y, bounds.Max.X-1-x, bounds.Max.Y-1-y) < 5 {
					t.Fatalf("kind %d has ink at the edge, at %d, %d", kind, x, y)
				}
			}
		}
		if inked < 10000 {
			t.Errorf("kind %d has only %d dots of ink", kind, inked)
		}
	}
}

func TestSVGEmbedsItsFontAndKeepsNamesAsText(t *testing.T) {
	file := draw(t, awkward(analyze.Lines), plots.SVG)
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(file, &svg); err != nil || !strings.Contains(strings.Join(svg.Texts, "\n"), hostile) || !bytes.Contains(file, []byte("@font-face")) {
		t.Errorf("got %q, %v", svg.Texts, err)
	}
}
