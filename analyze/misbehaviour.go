package analyze

import (
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// isSwallowed reports whether a misbehaving node dropped the packets.
func (f Fate) isSwallowed() bool { return f.Reason == trace.Malicious || f.Reason == trace.Selfish }

// NoteScenario tells c what a replay's events do not show: the nodes that never act, and those that misbehave
// under the run's seed.
func (c *Collector) NoteScenario(s *trace.Scenario, seed int64) {
	for _, node := range s.Nodes {
		c.nodes.of(node.ID)
	}
	c.misbehaving, _ = misbehave.Spans(s, seed) // there is no replay of bad settings
}

// reportMisbehaviour gives each node its kinds, and the packets that it swallowed. If none is known to misbehave,
// those counts are unknown: most patches to ns-2 drop for a reason that honest nodes give too.
func (c *Collector) reportMisbehaviour(r *Result, swallowed map[trace.NodeID]int) {
	kinds := misbehave.Kinds(c.misbehaving)
	if len(swallowed)+len(kinds) == 0 {
		return
	}
	for i := range r.Nodes {
		node := &r.Nodes[i]
		node.Misbehaves = kinds[node.Node]
		if swallowed != nil {
			node.Metrics[Swallowed] = float64(swallowed[node.Node])
		}
	}
}

// noteMisbehaviour marks a node of a map.
func (n *FieldNode) noteMisbehaviour(result NodeResult) {
	if len(result.Misbehaves) == 0 {
		return
	}
	n.Misbehaves = result.Misbehaves[0]
	if count, known := result.Metrics[Swallowed]; known {
		n.Swallowed = new(int(count))
	}
}

// misbehaviourCaption also covers the nodes that a map leaves out, or has no room to label.
func misbehaviourCaption(results []NodeResult) string {
	const mostListed = 12
	var listed []string
	total, counted := 0.0, false
	for _, r := range results {
		if len(r.Misbehaves) == 0 {
			continue
		}
		label := fmt.Sprint(r.Node)
		if count, known := r.Metrics[Swallowed]; known {
			label, total, counted = fmt.Sprintf("%d (%.0f)", r.Node, count), total+count, true
		}
		listed = append(listed, label)
	}
	switch {
	case listed == nil:
		return ""
	case len(listed) > mostListed && counted:
		return fmt.Sprintf(" %d nodes misbehave. They swallowed %.0f data packets; each one's are in brackets.",
			len(listed), total)
	case len(listed) > mostListed:
		return fmt.Sprintf(" %d nodes misbehave.", len(listed))
	case counted:
		return fmt.Sprintf(" Misbehaving nodes, with the data packets that each swallowed: %s.", strings.Join(listed, ", "))
	}
	return fmt.Sprintf(" Misbehaving nodes: %s.", strings.Join(listed, ", "))
}
