package main

import (
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

type flowEntry struct {
	Source      trace.NodeID   `json:"source"`
	Destination trace.NodeID   `json:"destination"`
	Kind        trace.FlowKind `json:"kind"`
	PacketType  string         `json:"packet_type"`
	PacketSize  *int           `json:"packet_size"` // of a recorded flow, its largest
	Interval    *float64       `json:"interval_s"`  // the mean
	Jitter      *bool          `json:"jitter"`
	Start       float64        `json:"start_s"`
	Stop        *float64       `json:"stop_s"`
	Packets     *int           `json:"packets"` // recorded
	MaxPackets  *int           `json:"max_packets"`
	Origin      string         `json:"origin"`
}

func describeFlows(flows []trace.Flow) []flowEntry {
	entries := make([]flowEntry, len(flows))
	for i, flow := range flows {
		e := &entries[i]
		*e = flowEntry{Source: flow.Source.Node, Destination: flow.Destination.Node, Kind: flow.Kind,
			PacketType: flow.PacketType, Start: flowStart(flow).Seconds(), Origin: flow.Origin.String()}
		if flow.Kind == trace.Recorded {
			e.describeRecorded(flow.Packets)
			continue
		}
		if flow.Kind == trace.CBR || flow.Kind == trace.FTP {
			e.PacketSize = &flow.PacketSize
		}
		if flow.Kind == trace.CBR {
			e.Interval, e.Jitter = new(8*float64(flow.PacketSize)/float64(flow.Rate)), &flow.Jitter
		}
		if flow.MaxPackets > 0 {
			e.MaxPackets = &flow.MaxPackets
		}
		if last := flow.Steps[len(flow.Steps)-1]; last.Action == trace.Stop {
			e.Stop = new(last.At.Seconds())
		}
	}
	return entries
}

func (e *flowEntry) describeRecorded(packets []trace.RecordedPacket) {
	largest := slices.MaxFunc(packets, func(a, b trace.RecordedPacket) int { return int(a.Size - b.Size) })
	e.PacketSize, e.Packets, e.Stop = new(int(largest.Size)), new(len(packets)), new(packets[len(packets)-1].At.Seconds())
	if len(packets) > 1 {
		e.Interval = new((*e.Stop - e.Start) / float64(len(packets)-1))
	}
}

func flowsTable(flows []flowEntry) tables.Table {
	table := tables.Table{Header: []string{"Flow", "Kind", "Origin", "Bytes", "Interval (s)", "Start (s)", "Stop (s)", "Packets"}, TextColumns: 3}
	for _, f := range flows {
		kind, packets := string(f.Kind), optional("%d", f.Packets)
		switch {
		case f.Kind == trace.Recorded:
			kind += " " + f.PacketType
		case f.Jitter != nil && *f.Jitter:
			kind += ", jittered"
		}
		if f.MaxPackets != nil {
			packets = optional("at most %d", f.MaxPackets)
		}
		table.Rows = append(table.Rows, []string{fmt.Sprintf("%d to %d", f.Source, f.Destination), kind, f.Origin,
			optional("%d", f.PacketSize), optional("%.4g", f.Interval), fmt.Sprintf("%.3f", f.Start), optional("%.3f", f.Stop), packets})
	}
	return table
}

func optional[T any](format string, value *T) string {
	if value == nil {
		return tables.Unknown
	}
	return fmt.Sprintf(format, *value)
}
