package ns2out

import (
	"fmt"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

const wpanClass = "Mac/802_15_4"

// wpanOption returns the command that gives every node one of 802.15.4's two settings.
func wpanOption(key string, value float64) string {
	switch {
	case key == trace.WPANCallback:
		return fmt.Sprintf("%s wpanCmd callBack %.0f", wpanClass, value)
	case value == 0:
		return wpanClass + " wpanCmd ack4data off"
	}
	return wpanClass + " wpanCmd ack4data on"
}

func (s *script) setWPAN() {
	for _, key := range []string{trace.WPANAcks, trace.WPANCallback} {
		s.Linef("%s", wpanOption(key, s.job.Number(key)))
	}
}

// changeWPAN schedules a change that only 802.15.4 has.
func (s *script) changeWPAN(change trace.NodeChange) {
	node := fmt.Sprintf("$node_(%d)", change.Node)
	var command string
	switch change.What {
	case trace.NodeDown, trace.NodeUp:
		command = node + " " + change.What
	case trace.LinkDown:
		command = fmt.Sprintf("%s wpanCmd link-down %d %.0f", wpanClass, change.Node, change.Value)
	case trace.LinkUp:
		command = fmt.Sprintf("%s wpanCmd link-up %d %.0f", wpanClass, change.Node, change.Value)
	case trace.StartCoordinator:
		command = fmt.Sprintf("%s sscs startPANCoord 0 %.0f %.0[2]f", node, change.Value)
	case trace.StartRouter:
		command = fmt.Sprintf("%s sscs startDevice 1 1 0 %.0f %.0[2]f", node, change.Value)
	case trace.StartDevice:
		command = fmt.Sprintf("%s sscs startDevice 0 0 0 %.0f %.0[2]f", node, change.Value)
	default:
		if !s.isFirstOfAll(change) {
			return
		}
		command = wpanOption(change.What, change.Value)
	}
	s.Linef(`$ns_ at %s "%s"`, literal.Seconds(change.At), command)
}

// isFirstOfAll reports whether change is the first of a set that gives every node one value at one time.
// ns-2 can change 802.15.4's settings in no other way.
func (s *script) isFirstOfAll(change trace.NodeChange) bool {
	changed := map[trace.NodeID]bool{}
	for _, other := range s.job.Changes {
		if other.At != change.At || other.What != change.What || other.Value != change.Value {
			continue
		}
		if len(changed) == 0 && other.Node != change.Node {
			return false
		}
		changed[other.Node] = true
	}
	if len(changed) < len(s.job.Nodes) {
		s.job.Losef("ns-2 has one %s for all nodes, so a change to only some of them is left out", change.What)
		return false
	}
	return true
}
