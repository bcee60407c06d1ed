package analyze

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ByProtocol stands for the protocol where a parameter's name is asked for.
const ByProtocol = "protocol"

// Figures returns every figure of the groups for which there is data.
func Figures(groups []Group) []Figure {
	all, lost, facets := periodOf(groups), lossLabels(groups), facetsOf(groups, "", "")
	figure := func(name, caption string, panelOf func([]Group) Panel) Figure {
		f := Figure{Name: name, Caption: caption}
		for _, facet := range facets {
			panel := panelOf(facet.groups)
			panel.Title = facet.title
			f.Panels = append(f.Panels, panel)
		}
		return f
	}
	return append(MetricFigures(groups, Choice{}), withData(
		figure("delivery-over-time", fmt.Sprintf("Of the packets sent in each %v, the share that ever arrived.", all.bin),
			func(g []Group) Panel { return all.overTime(DeliveryRatio, "Time of sending (s)", g) }),
		figure("reception-by-distance", "Of the nodes at each distance from a broadcast's source, the share that received it.",
			receptionCurves),
		figure("nodes-alive", "Nodes with energy left.", all.nodesAlive),
		figure("throughput-over-time", fmt.Sprintf("The payload that arrived in each %v.", all.bin),
			all.throughput),
		withoutFlatTail(figure("delay-cdf", "The share of the received packets that took less than each delay.", delayCDF)),
		figure("drop-reasons", "How the packets that were not delivered ended, as shares of those sent. An interval is that of the whole bar.",
			func(g []Group) Panel { return losses(lost, g) }),
	)...)
}

// Choice says which metrics to show against what.
type Choice struct {
	Metrics []Metric // by default, the main ones
	X       string   // a parameter, or ByProtocol; by default, each parameter that varies
	Series  string   // the same, for what tells series apart; by default the protocol or, if there is only one, a parameter
}

// MetricFigures compares the groups' means. Against a parameter they are curves, or grouped bars if its values
// are words; whatever else varies gets a panel for each value. With no parameter they are plain bars.
func MetricFigures(groups []Group, choice Choice) []Figure {
	metrics, against := choice.Metrics, varying(groups)
	if len(against) == 0 && (choice.X == "" || choice.X == ByProtocol) {
		return withData(comparison(groups, metrics))
	}
	if against = slices.DeleteFunc(against, func(name string) bool { return name == choice.Series }); choice.X != "" || len(against) == 0 {
		against = []string{cmp.Or(choice.X, ByProtocol)}
	}
	if metrics == nil {
		metrics = []Metric{DeliveryRatio, DelayMean, RoutingLoad, Throughput, EnergyConsumed}
		if slices.ContainsFunc(groups, func(g Group) bool { return g.Estimate(BroadcastsSent).Mean > 0 }) {
			metrics = append(metrics, BroadcastsReceived)
		}
	}
	var figures []Figure
	for _, x := range against {
		axis, places := parameterAxis(groups, x)
		facets := facetsOf(groups, x, choice.Series)
		for _, metric := range metrics {
			figure := Figure{Name: string(metric) + "-by-" + unsafeInName.ReplaceAllString(x, "_"),
				Caption: fmt.Sprintf("%s against %s.", metric.Definition().Label, x)}
			for slices.ContainsFunc(figures, func(f Figure) bool { return strings.EqualFold(f.Name, figure.Name) }) {
				figure.Name += "_"
			}
			for _, facet := range facets {
				figure.Panels = append(figure.Panels, facet.against(metric, axis, places))
			}
			figures = append(figures, figure)
		}
	}
	return withData(figures...)
}

var unsafeInName = regexp.MustCompile(`[^\w.-]+`)

func metricAxis(metric Metric) Axis {
	d := metric.Definition()
	axis := Axis{Label: d.Title(), Whole: d.Count}
	switch {
	case d.Unit == "%":
		axis.Limit = 100
	case metric == EnergyFairness || metric == ForwardingFairness:
		axis.Limit = 1
	}
	return axis
}

func (g Group) series(points ...Point) Series {
	return Series{Label: g.Label, Protocol: g.Protocol, Recorded: g.Recorded, Points: points}
}

func (g Group) point(x float64, metric Metric) Point {
	e, scale := g.Estimate(metric), metric.Definition().Scale
	return Point{x, Estimate{e.N, e.Mean * scale, e.Margin * scale}}
}

func comparison(groups []Group, metrics []Metric) Figure {
	if metrics == nil {
		metrics = []Metric{DeliveryRatio, DelayMean, RoutingLoad, Throughput}
		if slices.ContainsFunc(groups, func(g Group) bool { return g.Estimate(EnergyConsumed).N > 0 }) {
			metrics[3] = EnergyConsumed
		}
	}
	figure := Figure{Name: "comparison", Caption: "The runs side by side."}
	for _, metric := range metrics {
		panel := Panel{Kind: Bars, Y: metricAxis(metric)}
		for _, g := range groups {
			panel.Series = append(panel.Series, g.series(g.point(0, metric)))
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// Value returns the value of one of g's parameters, or for ByProtocol its label. It is empty if g has no such parameter.
func (g Group) Value(name string) string {
	if name == ByProtocol {
		return g.Label
	}
	if i := slices.IndexFunc(g.Parameters, func(p Parameter) bool { return p.Name == name }); i >= 0 {
		return g.Parameters[i].Value
	}
	return ""
}

// varying returns the names of the parameters in which the groups differ.
func varying(groups []Group) (names []string) {
	for _, g := range groups {
		for _, p := range g.Parameters {
			if g.Value(p.Name) != groups[0].Value(p.Name) && !slices.Contains(names, p.Name) {
				names = append(names, p.Name)
			}
		}
	}
	if len(names) > 1 { // in the order of the columns, not of the first difference
		place := func(name string) int {
			return slices.IndexFunc(groups[0].Parameters, func(p Parameter) bool { return p.Name == name })
		}
		slices.SortStableFunc(names, func(a, b string) int { return place(a) - place(b) })
	}
	return names
}

// parameterAxis returns the axis for a parameter, and where on it each value lies. Values
// are categories unless each is a number of its own.
func parameterAxis(groups []Group, name string) (Axis, map[string]float64) {
	axis, numbers, indexes, taken := Axis{Label: name, Signed: true}, map[string]float64{}, map[string]float64{}, map[float64]bool{}
	for _, g := range groups {
		value := g.Value(name)
		if _, seen := indexes[value]; seen {
			continue
		}
		indexes[value], axis.Categories = float64(len(indexes)), append(axis.Categories, value)
		if number, err := strconv.ParseFloat(value, 64); err == nil && drawable(number) && !taken[number] {
			numbers[value], taken[number] = number, true
		}
	}
	if len(numbers) < len(indexes) {
		return axis, indexes
	}
	axis.Categories = nil
	return axis, numbers
}

// facet is the groups of one panel, labelled as its series.
type facet struct {
	title  string
	groups []Group
	xs     []string // each group's value on the X axis
}

// facetsOf splits groups by all that varies but x and seriesBy, so that unlike runs never share a series.
func facetsOf(groups []Group, x, seriesBy string) (facets []facet) {
	others := varying(groups)
	if slices.ContainsFunc(groups, func(g Group) bool { return g.Label != groups[0].Label }) {
		others = slices.Insert(others, 0, ByProtocol)
	}
	others = slices.DeleteFunc(others, func(name string) bool { return name == x })
	if seriesBy == "" && len(others) > 0 {
		seriesBy = others[0]
	}
	others = slices.DeleteFunc(others, func(name string) bool { return name == seriesBy })
	places := map[string]int{}
	for _, g := range groups {
		var parts []string
		for _, name := range others {
			parts = append(parts, g.describe(name))
		}
		title, at := strings.Join(parts, ", "), g.Value(x)
		if _, known := places[title]; !known {
			places[title], facets = len(facets), append(facets, facet{title: title})
		}
		if seriesBy != "" && seriesBy != ByProtocol {
			g.Label, g.Protocol = g.describe(seriesBy), ""
		}
		f := &facets[places[title]]
		f.groups, f.xs = append(f.groups, g), append(f.xs, at)
	}
	return facets
}

func (g Group) describe(name string) string {
	if name == ByProtocol {
		return g.Label
	}
	return name + " = " + g.Value(name)
}

func (f facet) against(metric Metric, axis Axis, places map[string]float64) Panel {
	panel := Panel{Kind: Curves, Title: f.title, X: axis, Y: metricAxis(metric)}
	if axis.Categories != nil {
		panel.Kind = GroupedBars
	}
	for i, g := range f.groups {
		at := slices.IndexFunc(panel.Series, func(s Series) bool { return s.Label == g.Label })
		if at < 0 {
			at, panel.Series = len(panel.Series), append(panel.Series, g.series())
		}
		panel.Series[at].Points = append(panel.Series[at].Points, g.point(places[f.xs[i]], metric))
	}
	for _, s := range panel.Series {
		slices.SortStableFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	}
	return panel
}
