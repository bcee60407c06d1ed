package sweep

import (
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
)

// AxisOf returns an axis for a setting, and where a value lies on it. It has categories unless each of the listed
// values is a number.
func AxisOf(label string, listed []string, log bool) (axis analyze.Axis, place func(value string) float64) {
	if slices.ContainsFunc(listed, isWord) {
		return analyze.Axis{Label: label, Categories: listed}, func(value string) float64 { return float64(slices.Index(listed, value)) }
	}
	return analyze.Axis{Label: label, Log: log}, func(value string) float64 {
		number, _ := strconv.ParseFloat(value, 64)
		return number
	}
}

func isWord(value string) bool {
	_, err := strconv.ParseFloat(value, 64)
	return err != nil
}

// sampledFigures has a figure for each range, with a panel for each metric and a dot for each draw.
func (p *Plan) sampledFigures(groups []analyze.Group) (figures []analyze.Figure) {
	for _, r := range p.Ranges {
		if !r.IsDrawn() {
			continue
		}
		figure := analyze.Figure{
			Name:    "against-" + r.Name(),
			Caption: "Each dot is the mean over the seeds of one draw. The other drawn settings differ from dot to dot.",
		}
		for _, metric := range p.shownMetrics() {
			if panel := p.dots(groups, r, metric.Definition()); len(panel.Series) > 0 {
				figure.Panels = append(figure.Panels, panel)
			}
		}
		if len(figure.Panels) > 0 {
			figures = append(figures, figure)
		}
	}
	return figures
}

func (p *Plan) dots(groups []analyze.Group, r Range, d analyze.Definition) analyze.Panel {
	axis, place := AxisOf(r.Name(), r.Values, r.Log)
	panel := analyze.Panel{Kind: analyze.Dots, X: axis, Y: analyze.Axis{Label: d.Title()}}
	for _, protocol := range p.Protocols {
		series := analyze.Series{Label: protocol, Protocol: protocol}
		for _, g := range groups {
			if e := g.Estimate(d.Metric); g.Protocol == protocol && e.N > 0 {
				mean := analyze.Estimate{N: e.N, Mean: e.Mean * d.Scale}
				series.Points = append(series.Points, analyze.Point{X: place(g.Value(r.Name())), Estimate: mean})
			}
		}
		if series.Points != nil {
			panel.Series = append(panel.Series, series)
		}
	}
	return panel
}
