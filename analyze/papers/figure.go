package papers

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols"
)

// Where a figure's x or panels is no varied setting.
const (
	overTime = -1
	onePanel = -1
)

// timeSteps is for a figure over time that names no times.
const timeSteps = 40

// figure is one of a paper's, to be drawn from runs.
type figure struct {
	analyze.Figure // with no panels yet
	measure        measure
	protocols      []protocols.Protocol
	at             grid
	x, panels      int // places among the varied settings
	marks          []analyze.Reference
}

func (j *judge) figure(f figure) (drawn analyze.Figure, hasData bool) {
	drawn, values := f.Figure, []string{""}
	if f.panels != onePanel {
		values = f.at[f.panels]
	}
	for i, value := range values {
		at, title := slices.Clone(f.at), ""
		if f.panels != onePanel {
			at[f.panels], title = []string{value}, fmt.Sprintf("(%c) %s", 'a'+i%26, j.describe(f.panels, value))
		}
		if panel := j.panel(f, at.points()); len(panel.Series) > 0 {
			panel.Title = title
			drawn.Panels = append(drawn.Panels, panel)
		}
	}
	return drawn, len(drawn.Panels) > 0
}

func (j *judge) panel(f figure, points []point) analyze.Panel {
	d := f.measure.definition()
	panel := analyze.Panel{Kind: analyze.Curves, X: analyze.Axis{Label: "Time (s)"}, Y: analyze.Axis{Label: d.Title(), Whole: d.Count}}
	var places []float64
	if f.x != overTime {
		if panel.X, places = j.axisOf(f.x, f.at[f.x]); panel.X.Categories != nil {
			panel.Kind = analyze.GroupedBars
		}
	}
	if d.Unit == "%" {
		panel.Y.Limit = 100
	}
	for _, protocol := range f.protocols {
		series := analyze.Series{Label: protocol.Name, Protocol: protocol.Name, Recorded: !j.ownRuns}
		for i, at := range points {
			in, times := j.cell(comparison{measure: f.measure}, protocol, at, nil), f.measure.instants()
			if f.measure.countsNodes() {
				panel.Y.Limit = max(panel.Y.Limit, float64(in.nodes))
			}
			if f.x == overTime && f.measure.times == nil {
				panel.Kind, times = analyze.Lines, nil
				for step := range timeSteps + 1 {
					times = append(times, in.duration*float64(step)/timeSteps)
				}
			}
			for _, time := range times {
				p := analyze.Point{X: time, Estimate: estimateOf(f.measure, in, time, d.Scale)}
				if f.x != overTime {
					p.X = places[i]
				}
				series.Points = append(series.Points, p)
			}
		}
		if slices.ContainsFunc(series.Points, func(p analyze.Point) bool { return p.N > 0 }) {
			panel.Series = append(panel.Series, series)
		}
	}
	for _, mark := range f.marks {
		if panel.Kind != analyze.GroupedBars {
			panel.References = append(panel.References, mark)
		}
	}
	return panel
}

func estimateOf(m measure, in cell, time, scale float64) analyze.Estimate {
	var values []float64
	for _, r := range in.runs {
		if value, defined := m.of(r, in, time); defined {
			values = append(values, value*scale)
		}
	}
	return analyze.EstimateOf(values)
}

// axisOf has categories unless every value is a number.
func (s *Study) axisOf(varied int, values []string) (axis analyze.Axis, places []float64) {
	v := s.experiment.Varied[varied]
	label := s.labelOf(v)
	if s.about.labels[v.Key] != "" {
		first := []rune(label)[:1]
		label = strings.ToUpper(string(first)) + strings.TrimPrefix(label, string(first))
	}
	axis.Label = analyze.Definition{Label: label, Unit: s.unitOf(v.Key)}.Title()
	var indexes []float64
	for i, value := range values {
		if number, err := strconv.ParseFloat(value, 64); err == nil {
			places = append(places, number)
		}
		indexes = append(indexes, float64(i))
	}
	if len(places) < len(values) {
		axis.Categories, places = values, indexes
	}
	return axis, places
}
