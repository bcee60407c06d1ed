package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

// parts are what --by adds to a run's JSON.
type parts struct {
	Flows []flowResult `json:"flows,omitzero"`
	Nodes []nodeResult `json:"nodes,omitzero"`
	Times []spanResult `json:"times,omitzero"`
	Fates []fateResult `json:"fates,omitzero"`
}

type flowResult struct {
	Source          trace.NodeID      `json:"source"`
	SourcePort      int32             `json:"source_port"`
	Destination     trace.NodeID      `json:"destination"`
	DestinationPort int32             `json:"destination_port"`
	PacketType      string            `json:"packet_type"`
	Metrics         analyze.Selection `json:"metrics"`
	Routes          []analyze.Route   `json:"routes"`
}

type nodeResult struct {
	Node    trace.NodeID      `json:"node"`
	Metrics analyze.Selection `json:"metrics"`
}

type spanResult struct {
	Start   float64           `json:"start_s"`
	End     float64           `json:"end_s"`
	Metrics analyze.Selection `json:"metrics"`
}

type fateResult struct {
	Class   analyze.FateClass `json:"class"`
	Layer   *string           `json:"layer"`
	Reason  *trace.Reason     `json:"reason"`
	Label   string            `json:"label"`
	Packets int               `json:"packets"`
}

// routesShown is how many of a flow's routes a table has.
const routesShown = 3

// breakdown gathers the rows of --by, over all files.
type breakdown struct {
	by           string
	rows, routes []tables.Row
	alone        bool // there is one run, which a table need not name
}

// add returns the run's part of the JSON. For --by time, spans are its rows.
func (b *breakdown) add(name string, measured *analyze.Result, spans []analyze.Span) (p parts) {
	row := func(m analyze.Metrics, labels ...string) {
		b.rows = append(b.rows, tables.Row{Labels: append([]string{name}, labels...), Metrics: m})
	}
	switch _, _, metrics := b.columns(); b.by {
	case "flow":
		for _, f := range measured.Flows {
			p.Flows = append(p.Flows, flowResult{f.Source.Node, f.Source.Port, f.Destination.Node, f.Destination.Port, f.PacketType, f.Metrics.Select(metrics), f.Routes})
			row(f.Metrics, fmt.Sprint(f.Source.Node), fmt.Sprint(f.Destination.Node), f.PacketType)
			b.addRoutes(name, f)
		}
	case "node":
		for _, n := range measured.Nodes {
			p.Nodes = append(p.Nodes, nodeResult{n.Node, n.Metrics.Select(metrics)})
			row(n.Metrics, fmt.Sprint(n.Node))
		}
	case "time":
		for _, span := range spans {
			p.Times = append(p.Times, spanResult{span.Start.Seconds(), span.End.Seconds(), span.Metrics.Select(metrics)})
			row(span.Metrics, tables.Exact(span.Start.Seconds()), tables.Exact(math.Ceil(float64(span.End)/1e6)/1e3))
		}
	case "drop":
		for _, f := range measured.Fates {
			p.Fates = append(p.Fates, fateResult{f.Class, nullIfZero(f.LayerCode()), nullIfZero(f.Reason), f.Label(), f.Count})
			row(shareOf(f.Count, measured.Metrics[analyze.Sent]), string(f.Class), f.Label(), f.LayerCode(), string(f.Reason))
		}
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

func (b *breakdown) addRoutes(name string, f analyze.FlowResult) {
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
		others := plural(len(f.Routes)-routesShown, "other route")
		b.routes = append(b.routes, tables.Row{Labels: []string{name, flow, others}, Metrics: shareOf(rest, f.Metrics[analyze.Received])})
	}
}

// columns returns what says whose a row is, for people and for programs, and the metrics that it has.
func (b *breakdown) columns() (labels, keys []string, metrics []analyze.Metric) {
	switch b.by {
	case "flow":
		return []string{"Run", "From", "To", "Type"}, []string{"input", "source", "destination", "packet_type"}, analyze.FlowMetrics()
	case "node":
		return []string{"Run", "Node"}, []string{"input", "node"}, analyze.NodeMetrics()
	case "time":
		return []string{"Run", "From (s)", "To (s)"}, []string{"input", "start_s", "end_s"}, append(analyze.TimeMetrics(), analyze.ConnectivityMetrics()...)
	}
	return []string{"Run", "Class", "Fate", "Layer", "Reason"}, []string{"input", "class", "label", "layer", "reason"}, []analyze.Metric{analyze.Packets, analyze.Share}
}

// tables returns the breakdown for people, and for programs.
func (b *breakdown) tables() (shown []tables.Table, exact tables.Table) {
	labels, keys, metrics := b.columns()
	shown = append(shown, tables.Rows(labels, b.rows, metrics))
	if len(b.routes) > 0 {
		shown = append(shown, tables.Rows([]string{"Run", "Flow", "Route"}, b.routes, []analyze.Metric{analyze.Packets, analyze.Share}))
	}
	if b.by == "drop" { // the words say the class too
		shown[0] = shown[0].WithoutColumn(1)
	}
	for i := range shown {
		if b.alone {
			shown[i] = shown[i].WithoutColumn(0)
		}
	}
	return shown, tables.ExactRows(keys, b.rows, metrics)
}
