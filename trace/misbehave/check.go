package misbehave

import (
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/culprits"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Check refuses, through the reader that read c, the settings that s cannot meet under any seed.
// It warns of those that change less than a user would expect.
func (c *Config) Check(s *trace.Scenario, r *setting.Reader) {
	if r.Err() != nil { // c has defaults in place of the bad values
		return
	}
	if !r.Given(NodesKey) && !r.Given(CountKey) {
		if slices.ContainsFunc([]string{KindKey, ShareKey, FromKey, ForgeryKey}, r.Given) {
			r.Warnf("no node misbehaves: say which do with %s, or how many with %s", NodesKey, CountKey)
		}
		return
	}
	spans := c.allSpans(s, 0)
	switch available := len(relays(s)); {
	case r.Given(CountKey) && len(c.named) > 0:
		r.Refuse(CountKey, "nodes are either drawn or named, but %s is set too", NodesKey)
	case c.count > available:
		r.Refuse(CountKey, "%d is more than there are relays: %d of the %d nodes are no flow's endpoint",
			c.count, available, len(s.Nodes))
	default:
		checkNamed(s, spans, r)
		c.warn(s, spans, r)
	}
}

func checkNamed(s *trace.Scenario, spans []Span, r *setting.Reader) {
	exists := map[trace.NodeID]bool{}
	for _, node := range s.Nodes {
		exists[node.ID] = true
	}
	for i, span := range spans {
		if !exists[span.Node] {
			r.Refuse(NodesKey, "node %d does not exist%s", span.Node, whichExist(s))
			return
		}
		if i > 0 && spans[i-1].Node == span.Node && spans[i-1].Until > span.From {
			r.Refuse(NodesKey, "node %d is named twice for the time from %v", span.Node, span.From)
			return
		}
	}
}

func whichExist(s *trace.Scenario) string {
	if len(s.Nodes) == 0 {
		return ""
	}
	return fmt.Sprintf("; the %d nodes run from %d to %d", len(s.Nodes), s.Nodes[0].ID, s.Nodes[len(s.Nodes)-1].ID)
}

func (c *Config) warn(s *trace.Scenario, spans []Span, r *setting.Reader) {
	lacksKind := c.count > 0 || slices.ContainsFunc(c.named, func(e culprits.Entry) bool { return e.Kind == "" })
	if lacksKind && !r.Given(KindKey) {
		r.Warnf("%s is not set, so the misbehaving nodes only drop data; the others are %s and %s",
			KindKey, BlackHole, Selfish)
	}
	hasBlackHole := false
	for _, span := range spans {
		if span.From >= s.Duration {
			r.Warnf("misbehaviour that begins at %v has no effect on a run of %v", span.From, s.Duration)
		}
		if span.Kind != BlackHole {
			continue
		}
		hasBlackHole = true
		if span.Share < 1 {
			r.Warnf("a black hole seldom has the route that it claims, so it may lose far more data than %s says", ShareKey)
		}
	}
	if len(spans) > 0 && !hasBlackHole && c.Forgery != Plus100 {
		r.Warnf("%s has no effect, since no node is a black hole", ForgeryKey)
	}
}
