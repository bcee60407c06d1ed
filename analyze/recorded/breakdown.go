package recorded

import (
	"fmt"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Breakdown says what each row of an analysis is.
type Breakdown string

// The breakdowns. The zero value is ByRun.
const (
	ByRun  Breakdown = "run"
	ByFlow Breakdown = "flow"
	ByNode Breakdown = "node"
	ByTime Breakdown = "time"
	ByFate Breakdown = "drop"
	// ByDistance is for broadcasts, by the distance from their source.
	ByDistance Breakdown = "distance"
)

// routesShown is how many of a flow's routes a table has.
const routesShown = 3

// partRows gathers the rows of a breakdown, over all files.
type partRows struct {
	by           Breakdown
	rows, routes []tables.Row
	alone        bool // there is one run, which a table need not name
}

// add returns the parts of a run's record. By time, spans are its rows.
func (b *partRows) add(name string, measured *analyze.Result, spans []analyze.Span) (p results.Parts) {
	row := func(m analyze.Metrics, labels ...string) {
		b.rows = append(b.rows, tables.Row{Labels: append([]string{name}, labels...), Metrics: m})
	}
	_, _, metrics := b.columns()
	switch b.by {
	case ByFlow:
		for _, f := range measured.Flows {
			p.Flows = append(p.Flows, results.Flow{
				Source: f.Source.Node, SourcePort: f.Source.Port, Destination: f.Destination.Node, DestinationPort: f.Destination.Port,
				PacketType: f.PacketType, Metrics: f.Metrics.Select(metrics), Routes: f.Routes,
			})
			row(f.Metrics, fmt.Sprint(f.Source.Node), fmt.Sprint(f.Destination.Node), f.PacketType)
			b.addRoutes(name, f)
		}
	case ByNode:
		for _, n := range measured.Nodes {
			p.Nodes = append(p.Nodes, results.Node{Node: n.Node, Misbehaves: n.Misbehaves, Metrics: n.Metrics.Select(metrics)})
			row(n.Metrics, fmt.Sprint(n.Node))
		}
	case ByTime:
		for _, span := range spans {
			p.Times = append(p.Times, results.Span{Start: span.Start.Seconds(), End: span.End.Seconds(), Metrics: span.Metrics.Select(metrics)})
			endInMilliseconds := math.Ceil(float64(span.End) / 1e6)
			row(span.Metrics, tables.Exact(span.Start.Seconds()), tables.Exact(endInMilliseconds/1e3))
		}
	case ByFate:
		for _, f := range measured.Fates {
			p.Fates = append(p.Fates, results.FateOf(f))
			if measured.Metrics[analyze.Sent] > 0 || len(measured.BroadcastDrops) == 0 {
				row(shareOf(f.Count, measured.Metrics[analyze.Sent]), string(f.Class), f.Label(), f.LayerCode(), string(f.Reason))
			}
		}
		for _, f := range measured.BroadcastDrops { // one broadcast has many copies, so they are no share of those sent
			p.BroadcastDrops = append(p.BroadcastDrops, results.FateOf(f))
			row(shareOf(f.Count, 0), string(f.Class), f.Label(), f.LayerCode(), string(f.Reason))
		}
	case ByDistance:
		p.Distances = results.BandsOf(measured)
	default:
	}
	return p
}

func shareOf(packets int, all float64) analyze.Metrics {
	m := analyze.Metrics{analyze.Packets: float64(packets)}
	if all > 0 {
		m[analyze.Share] = float64(packets) / all
	}
	return m
}

func (b *partRows) addRoutes(name string, f analyze.FlowResult) {
	flow, rest := fmt.Sprintf("%d to %d", f.Source.Node, f.Destination.Node), 0
	for i, route := range f.Routes {
		if i >= routesShown {
			rest += route.Packets
			continue
		}
		nodes := strings.Trim(fmt.Sprint(route.Nodes), "[]")
		b.routes = append(b.routes, tables.Row{Labels: []string{name, flow, nodes}, Metrics: shareOf(route.Packets, f.Metrics[analyze.Received])})
	}
	if rest > 0 {
		others := tables.Plural(len(f.Routes)-routesShown, "other route")
		b.routes = append(b.routes, tables.Row{Labels: []string{name, flow, others}, Metrics: shareOf(rest, f.Metrics[analyze.Received])})
	}
}

// columns returns what says whose a row is, for people and for programs, and the metrics that it has.
func (b *partRows) columns() (labels, keys []string, metrics []analyze.Metric) {
	switch b.by {
	case ByFlow:
		return []string{"Run", "From", "To", "Type"}, []string{"input", "source", "destination", "packet_type"}, analyze.FlowMetrics()
	case ByNode:
		return []string{"Run", "Node"}, []string{"input", "node"}, analyze.NodeMetrics()
	case ByTime:
		return []string{"Run", "From (s)", "To (s)"}, []string{"input", "start_s", "end_s"}, append(analyze.TimeMetrics(), analyze.ConnectivityMetrics()...)
	}
	return []string{"Run", "Class", "Fate", "Layer", "Reason"}, []string{"input", "class", "label", "layer", "reason"}, []analyze.Metric{analyze.Packets, analyze.Share}
}

// tables returns the breakdown for people, and for programs.
func (b *partRows) tables() (shown []tables.Table, exact *tables.Table) {
	labels, keys, metrics := b.columns()
	shown = append(shown, tables.Rows(labels, b.rows, metrics))
	if len(b.routes) > 0 {
		shown = append(shown, tables.Rows([]string{"Run", "Flow", "Route"}, b.routes, []analyze.Metric{analyze.Packets, analyze.Share}))
	}
	if b.by == ByFate { // the words say the class too
		shown[0] = shown[0].WithoutColumn(1)
	}
	for i := range shown {
		if b.alone {
			shown[i] = shown[i].WithoutColumn(0)
		}
	}
	return shown, new(tables.ExactRows(keys, b.rows, metrics))
}
