package analyze

import (
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// period is the time that some runs cover together.
type period struct {
	start, end trace.Time
	bin        trace.Time // a multiple of every run's
}

func periodOf(groups []Group) period {
	p, chosen := period{start: trace.Never}, false
	for _, g := range groups {
		for _, r := range g.Results {
			p, chosen = period{min(p.start, r.start), max(p.end, r.duration), max(p.bin, r.timeline.width)}, chosen || r.timeline.chosen
		}
	}
	if p.start = min(p.start, p.end); !chosen {
		p.bin = max(p.bin, roundStep(p.end-p.start, 25))
	}
	return p
}

func (p period) axis(label string) Axis {
	if p.start == p.end {
		return Axis{Label: label}
	}
	return Axis{Label: label, Min: new(p.start.Seconds()), Max: new(p.end.Seconds())}
}

// roundStep returns the least of 1, 2, 5, 10, ... times firstBinWidth that cuts span into at most pieces.
func roundStep(span trace.Time, pieces int) trace.Time {
	for decade := firstBinWidth; ; decade *= 10 {
		for _, multiple := range []trace.Time{1, 2, 5} {
			if step := multiple * decade; step*trace.Time(pieces) >= span {
				return step
			}
		}
	}
}

// overTime shows one of TimeMetrics, at the middle of each stretch of the period.
func (p period) overTime(metric Metric, timeLabel string, groups []Group) Panel {
	panel, spans := Panel{Kind: Lines, X: p.axis(timeLabel), Y: metricAxis(metric)}, Spans(p.start, p.end, p.bin)
	for _, g := range groups {
		values := make([][]float64, len(spans))
		for _, r := range g.Results {
			r.timeline = r.timeline.widened(p.bin)
			r.timeline.chosen = true
			for _, span := range r.OverTime() {
				if value, known := span.Metrics[metric]; known {
					i := span.Start/p.bin - p.start/p.bin
					values[i] = append(values[i], value*metric.Definition().Scale)
				}
			}
		}
		series := g.series()
		for i, span := range spans {
			series.Points = append(series.Points, Point{span.middle(), EstimateOf(values[i])})
		}
		panel.Series = append(panel.Series, series)
	}
	return panel
}

// throughput has nothing to show of runs with only broadcasts, which it does not count.
func (p period) throughput(groups []Group) Panel {
	if !slices.ContainsFunc(groups, func(g Group) bool { return g.Estimate(Sent).Mean > 0 }) {
		return Panel{}
	}
	return p.overTime(Throughput, "Time (s)", groups)
}

func (s Span) middle() float64 { return (s.Start + s.End).Seconds() / 2 }

func (p period) nodesAlive(groups []Group) Panel {
	step := roundStep(p.end-p.start, 250)
	panel := Panel{Kind: Lines, X: p.axis("Time (s)"), Y: metricAxis(Alive)}
	for _, g := range groups {
		series := g.series()
		for at := p.start; at < p.end+step; at += step {
			at := min(at, p.end)
			var alive []float64
			for _, r := range g.Results {
				if r.batteries > 0 && at < r.duration+step { // a shorter run says nothing of later times
					dead, _ := slices.BinarySearch(r.deaths, at+1)
					alive = append(alive, float64(r.batteries-dead))
					panel.Y.Limit = max(panel.Y.Limit, float64(r.batteries))
				}
			}
			series.Points = append(series.Points, Point{at.Seconds(), EstimateOf(alive)})
		}
		panel.Series = append(panel.Series, series)
	}
	return panel
}

// ConnectivityFigures shows, over time, how well nodes with links of up to reach metres are connected.
func ConnectivityFigures(s *trace.Scenario, reach float64) []Figure {
	figure := Figure{Name: "connectivity", Caption: fmt.Sprintf("From movement alone, with links of up to %.0f m: a node's mean number of neighbours, "+
		"links that come or go, separate parts of the network, and pairs of nodes with a path between them.", reach)}
	spans := MeasureConnectivity(s, reach)
	for _, metric := range ConnectivityMetrics() {
		panel := Panel{Kind: Lines, X: period{end: s.Duration}.axis("Time (s)"), Y: metricAxis(metric), Series: make([]Series, 1)}
		for _, span := range spans {
			value, known := span.Metrics[metric]
			switch metric {
			case LinkChanges: // a rate, since the last span may be shorter
				value, panel.Y = value/(span.End-span.Start).Seconds(), Axis{Label: "Link changes (1/s)"}
			case Partitions:
				panel.Y.Whole = true
			case ConnectedPairs:
				panel.Y.Label = "Connected pairs (%)"
			}
			if known {
				panel.Series[0].Points = append(panel.Series[0].Points, Point{span.middle(), Estimate{N: 1, Mean: value * metric.Definition().Scale}})
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return withData(figure)
}
