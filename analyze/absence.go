package analyze

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// presenceChange is the start or the end of a node's outage.
type presenceChange struct {
	at     trace.Time
	node   trace.NodeID
	absent bool
}

// presenceChanges returns them in order of time.
func presenceChanges(s *trace.Scenario) []presenceChange {
	var changes []presenceChange
	for _, outage := range s.Outages() {
		changes = append(changes, presenceChange{outage.From, outage.Node, true}, presenceChange{outage.To, outage.Node, false})
	}
	slices.SortStableFunc(changes, func(a, b presenceChange) int { return cmp.Compare(a.at, b.at) })
	return changes
}

// presentShare returns the part of the nodes' time, from a time on, in which they are not turned off as absent.
func presentShare(s *trace.Scenario, from trace.Time) float64 {
	absent := 0.0
	for _, outage := range s.Outages() {
		absent += max(0, min(outage.To, s.Duration)-max(outage.From, from)).Seconds()
	}
	return 1 - absent/float64(len(s.Nodes))/(s.Duration-from).Seconds()
}

// withoutAbsent returns s without the nodes that are turned off as absent at a time, and their number.
func withoutAbsent(s *trace.Scenario, at trace.Time) (present *trace.Scenario, count int) {
	absent := map[trace.NodeID]bool{}
	for _, outage := range s.Outages() {
		if outage.Covers(at) {
			absent[outage.Node] = true
		}
	}
	if len(absent) == 0 {
		return s, 0
	}
	rest := *s
	rest.Nodes = slices.DeleteFunc(slices.Clone(s.Nodes), func(node trace.Node) bool { return absent[node.ID] })
	rest.Moves = slices.DeleteFunc(slices.Clone(s.Moves), func(move trace.Move) bool { return absent[move.Node] })
	return &rest, len(absent)
}
