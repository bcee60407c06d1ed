package results

import (
	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// Parts are a run's results by flow, node, stretch of time, fate or distance. A record has at most one kind.
type Parts struct {
	Flows []Flow `json:"flows,omitzero"`
	Nodes []Node `json:"nodes,omitzero"`
	Times []Span `json:"times,omitzero"`
	Fates []Fate `json:"fates,omitzero"`
	// BroadcastDrops go with Fates, and count copies.
	BroadcastDrops []Fate `json:"broadcast_drops,omitzero"`
	// Distances are how broadcasts fared. A replay of broadcasts always has them.
	Distances []Band `json:"distances,omitzero"`
}

// Flow is the results of one flow.
type Flow struct {
	Source          trace.NodeID      `json:"source"`
	SourcePort      int32             `json:"source_port"`
	Destination     trace.NodeID      `json:"destination"`
	DestinationPort int32             `json:"destination_port"`
	PacketType      string            `json:"packet_type"`
	Metrics         analyze.Selection `json:"metrics"`
	Routes          []analyze.Route   `json:"routes"`
}

// Node is the results of one node.
type Node struct {
	Node       trace.NodeID      `json:"node"`
	Misbehaves []misbehave.Kind  `json:"misbehaves,omitempty"` // only a replay knows
	Metrics    analyze.Selection `json:"metrics"`
}

// Span is the results of one stretch of time.
type Span struct {
	Start   float64           `json:"start_s"`
	End     float64           `json:"end_s"`
	Metrics analyze.Selection `json:"metrics"`
}

// Fate counts the packets that ended in one way.
type Fate struct {
	Class   analyze.FateClass `json:"class"`
	Layer   *string           `json:"layer"`
	Reason  *trace.Reason     `json:"reason"`
	Label   string            `json:"label"`
	Packets int               `json:"packets"`
}

// FateOf returns the record of a fate.
func FateOf(f analyze.Fate) Fate {
	return Fate{f.Class, nullIfZero(f.LayerCode()), nullIfZero(f.Reason), f.Label(), f.Count}
}
