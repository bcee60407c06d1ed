package main

import (
	"fmt"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

type flowResult struct {
	Source          trace.NodeID      `json:"source"`
	SourcePort      int32             `json:"source_port"`
	Destination     trace.NodeID      `json:"destination"`
	DestinationPort int32             `json:"destination_port"`
	PacketType      string            `json:"packet_type"`
	Metrics         analyze.Selection `json:"metrics"`
}

type nodeResult struct {
	Node    trace.NodeID      `json:"node"`
	Metrics analyze.Selection `json:"metrics"`
}

// breakdown gathers the rows of --by flow or --by node, over all files.
type breakdown struct {
	by   string
	rows []tables.Row
}

// add also gives run its part of the JSON.
func (b *breakdown) add(run *runResult, measured analyze.Result) {
	switch b.by {
	case "flow":
		run.Flows = []flowResult{}
		for _, f := range measured.Flows {
			run.Flows = append(run.Flows, flowResult{f.Source.Node, f.Source.Port, f.Destination.Node, f.Destination.Port, f.PacketType,
				f.Metrics.Select(analyze.FlowMetrics())})
			b.rows = append(b.rows, tables.Row{Labels: []string{run.Input, fmt.Sprint(f.Source.Node), fmt.Sprint(f.Destination.Node), f.PacketType}, Metrics: f.Metrics})
		}
	case "node":
		run.Nodes = []nodeResult{}
		for _, n := range measured.Nodes {
			run.Nodes = append(run.Nodes, nodeResult{n.Node, n.Metrics.Select(analyze.NodeMetrics())})
			b.rows = append(b.rows, tables.Row{Labels: []string{run.Input, fmt.Sprint(n.Node)}, Metrics: n.Metrics})
		}
	}
}

// tables returns the breakdown for people, and for programs.
func (b *breakdown) tables() (shown, exact tables.Table) {
	labels, keys, metrics := []string{"Run", "From", "To", "Type"}, []string{"input", "source", "destination", "packet_type"}, analyze.FlowMetrics()
	if b.by == "node" {
		labels, keys, metrics = []string{"Run", "Node"}, []string{"input", "node"}, analyze.NodeMetrics()
	}
	return tables.Rows(labels, b.rows, metrics), tables.ExactRows(keys, b.rows, metrics)
}
