package analyze

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// Figure is the data of one figure, for package plots to draw.
type Figure struct {
	Name   string // a file name, without its extension
	Panels []Panel
}

// PanelKind is how a panel shows its series.
type PanelKind uint8

// The kinds of panel.
const (
	Bars  PanelKind = iota // one bar for each series, from its only point
	Lines                  // points joined by lines
)

// Panel is one pair of axes.
type Panel struct {
	Kind           PanelKind
	XLabel, YLabel string
	XMax           float64 // the X axis runs from 0 to this
	YLimit         float64 // no true value is above this; 0 if there is no such bound
	Series         []Series
}

// Series is one group's values.
type Series struct {
	Label    string
	Protocol string
	Recorded bool
	Points   []Point
}

// Point is an estimate at X. One with N of 0 is a gap.
type Point struct {
	X float64
	Estimate
}

// Figures returns a comparison of the groups, their delivery over time and
// their nodes alive over time. It leaves out those for which there is no data.
func Figures(groups []Group) []Figure {
	var duration trace.Time
	for _, g := range groups {
		for _, r := range g.Results {
			duration = max(duration, r.duration)
		}
	}
	figures := []Figure{
		{"comparison", comparison(groups)},
		{"delivery-over-time", []Panel{deliveryOverTime(groups, duration)}},
		{"nodes-alive", []Panel{nodesAlive(groups, duration)}},
	}
	for i := range figures {
		figures[i].Panels = slices.DeleteFunc(figures[i].Panels, func(p Panel) bool {
			return !slices.ContainsFunc(p.Series, Series.hasData)
		})
	}
	return slices.DeleteFunc(figures, func(f Figure) bool { return len(f.Panels) == 0 })
}

func (s Series) hasData() bool {
	return slices.ContainsFunc(s.Points, func(p Point) bool { return p.N > 0 })
}

func (g Group) series(points ...Point) Series {
	return Series{Label: g.Label, Protocol: g.Protocol, Recorded: g.Recorded, Points: points}
}

func comparison(groups []Group) []Panel {
	last := Throughput
	if slices.ContainsFunc(groups, func(g Group) bool { return g.Estimate(EnergyConsumed).N > 0 }) {
		last = EnergyConsumed
	}
	var panels []Panel
	for _, metric := range []Metric{DeliveryRatio, DelayMean, RoutingLoad, last} {
		d := metric.Definition()
		panel := Panel{Kind: Bars, YLabel: d.Title()}
		if metric == DeliveryRatio {
			panel.YLimit = 100
		}
		for _, g := range groups {
			e := g.Estimate(metric)
			panel.Series = append(panel.Series, g.series(Point{Estimate: Estimate{e.N, e.Mean * d.Scale, e.Margin * d.Scale}}))
		}
		panels = append(panels, panel)
	}
	return panels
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

// deliveryOverTime shows, of the packets sent in each stretch of time, the share that ever arrived.
func deliveryOverTime(groups []Group, duration trace.Time) Panel {
	width := roundStep(duration, 25)
	panel := Panel{Kind: Lines, XLabel: "Time of sending (s)", YLabel: DeliveryRatio.Definition().Title(), XMax: duration.Seconds(), YLimit: 100}
	for _, g := range groups {
		ratios := make([][]float64, duration/width+1)
		for _, r := range g.Results {
			for i, b := range r.timeline.widened(width).bins {
				if b.sent > 0 {
					ratios[i] = append(ratios[i], 100*float64(b.received)/float64(b.sent))
				}
			}
		}
		series := g.series()
		for i, values := range ratios {
			if start := trace.Time(i) * width; start < duration {
				series.Points = append(series.Points, Point{(start + min(start+width, duration)).Seconds() / 2, estimate(values)})
			}
		}
		panel.Series = append(panel.Series, series)
	}
	return panel
}

func nodesAlive(groups []Group, duration trace.Time) Panel {
	step := roundStep(duration, 250)
	panel := Panel{Kind: Lines, XLabel: "Time (s)", YLabel: "Nodes alive", XMax: duration.Seconds()}
	for _, g := range groups {
		series := g.series()
		for at := trace.Time(0); at < duration+step; at += step {
			at := min(at, duration)
			var alive []float64
			for _, r := range g.Results {
				if r.batteries > 0 {
					dead, _ := slices.BinarySearch(r.deaths, at+1)
					alive = append(alive, float64(r.batteries-dead))
					panel.YLimit = max(panel.YLimit, float64(r.batteries))
				}
			}
			series.Points = append(series.Points, Point{at.Seconds(), estimate(alive)})
		}
		panel.Series = append(panel.Series, series)
	}
	return panel
}
