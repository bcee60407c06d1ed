package misbehave

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Span is a stretch of time in which one node misbehaves. A node may have several, which do not overlap.
type Span struct {
	Node        trace.NodeID
	Kind        Kind
	Share       float64    // of the data that it should relay, what it drops
	From, Until trace.Time // Until is trace.Never if it does not stop
}

// Covers reports whether the node misbehaves at t.
func (s Span) Covers(t trace.Time) bool { return s.From <= t && t < s.Until }

// Spans returns who misbehaves in the run of s with a seed, in order of node and then of time.
// It fails for the settings for which a replay does.
func Spans(s *trace.Scenario, seed int64) ([]Span, error) {
	r := setting.NewReader(s.Settings)
	c := Read(r)
	c.Check(s, r)
	if err := r.Err(); err != nil {
		return nil, err
	}
	return c.Spans(s, seed), nil
}

// Spans is like the function of that name, for settings that have passed [Config.Check].
func (c *Config) Spans(s *trace.Scenario, seed int64) []Span {
	return slices.DeleteFunc(c.allSpans(s, seed), func(span Span) bool { return span.From >= s.Duration })
}

// Kinds returns the ways in which each node of the spans misbehaves, in their order.
func Kinds(spans []Span) map[trace.NodeID][]Kind {
	kinds := map[trace.NodeID][]Kind{}
	for _, span := range spans {
		if !slices.Contains(kinds[span.Node], span.Kind) {
			kinds[span.Node] = append(kinds[span.Node], span.Kind)
		}
	}
	return kinds
}

// allSpans includes those that begin after the run.
func (c *Config) allSpans(s *trace.Scenario, seed int64) []Span {
	var spans []Span
	for _, entry := range c.named {
		span := c.usual
		span.Node, span.Kind, span.Until = entry.Node, cmp.Or(Kind(entry.Kind), span.Kind), entry.Until
		if entry.Share != nil {
			span.Share = *entry.Share
		}
		if entry.From != nil {
			span.From = *entry.From
		}
		spans = append(spans, span)
	}
	if c.count > 0 {
		for _, node := range draw(relays(s), c.count, seed) {
			span := c.usual
			span.Node = node
			spans = append(spans, span)
		}
	}
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.From, b.From)) })
	return spans
}

// relays returns the nodes that are no flow's endpoint.
func relays(s *trace.Scenario) []trace.NodeID {
	isEnd := map[trace.NodeID]bool{}
	for i := range s.Flows {
		isEnd[s.Flows[i].Source.Node], isEnd[s.Flows[i].Destination.Node] = true, true
	}
	var ids []trace.NodeID
	for _, node := range s.Nodes {
		if !isEnd[node.ID] {
			ids = append(ids, node.ID)
		}
	}
	return ids
}

// draw gives each node a ticket, and takes those with the lowest. So a higher count keeps the nodes of a lower one,
// and the points of a sweep differ only by the nodes that are added.
func draw(nodes []trace.NodeID, count int, seed int64) []trace.NodeID {
	tickets := make(map[trace.NodeID][]byte, len(nodes))
	for _, node := range nodes {
		sum := sha256.Sum256(fmt.Appendf(nil, "misbehave %d %d", seed, node))
		tickets[node] = sum[:]
	}
	slices.SortFunc(nodes, func(a, b trace.NodeID) int { return bytes.Compare(tickets[a], tickets[b]) })
	return nodes[:min(count, len(nodes))]
}
