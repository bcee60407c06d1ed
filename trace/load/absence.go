package load

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// inferPresence says when each vehicle is on the road, if s has the moves of SUMO's mobility file but not its activity
// file. Such a vehicle is first sent to where it stands, and then gets one setdest at each step until it leaves.
func inferPresence(s *trace.Scenario) {
	if slices.ContainsFunc(s.Changes, func(c trace.NodeChange) bool { return c.IsPresence() }) {
		return
	}
	times := vehicleTimes(s)
	step := commonStep(times)
	if step == 0 {
		return
	}
	order := func(node trace.NodeID, at trace.Time, what string) {
		change := trace.TimedChange{At: at, What: what, Origin: trace.Origin{Note: "inferred from SUMO's steps"}}
		s.Changes = append(s.Changes, trace.NodeChange{Node: node, TimedChange: change})
	}
	lastStep := s.Moves[len(s.Moves)-1].At
	for _, node := range s.Nodes {
		own := times[node.ID]
		for i, at := range own {
			if i == 0 || !isOneStep(at-own[i-1], step) {
				order(node.ID, at, trace.Enter)
			}
			if isLast := i == len(own)-1; isLast && at < lastStep || !isLast && !isOneStep(own[i+1]-at, step) {
				order(node.ID, at+step, trace.Leave)
			}
		}
	}
	sortChanges(s.Changes)
}

// vehicleTimes returns the times of each node's moves, without the nodes that do not begin as a vehicle does.
func vehicleTimes(s *trace.Scenario) map[trace.NodeID][]trace.Time {
	waiting := map[trace.NodeID]trace.Position{}
	for _, node := range s.Nodes {
		waiting[node.ID] = trace.Position{X: node.Start.X, Y: node.Start.Y}
	}
	times := map[trace.NodeID][]trace.Time{}
	for _, move := range s.Moves {
		start, isFirst := waiting[move.Node]
		delete(waiting, move.Node)
		if isFirst && !move.Jump && move.Target == start || times[move.Node] != nil {
			times[move.Node] = append(times[move.Node], move.At)
		}
	}
	return times
}

// commonStep returns the time between the moves of a node if that is nearly always the same, and otherwise 0.
func commonStep(times map[trace.NodeID][]trace.Time) trace.Time {
	const (
		longestStep = 10 * trace.Second
		leastShare  = 0.9 // a vehicle misses steps while SUMO teleports it
	)
	var gaps []trace.Time
	for _, own := range times {
		for i := 1; i < len(own); i++ {
			gaps = append(gaps, own[i]-own[i-1])
		}
	}
	if len(gaps) < 2 {
		return 0
	}
	step, regular := slices.Min(gaps), 0
	for _, gap := range gaps {
		if isOneStep(gap, step) {
			regular++
		}
	}
	if step > longestStep || float64(regular) < leastShare*float64(len(gaps)) {
		return 0
	}
	return step
}

func isOneStep(gap, step trace.Time) bool { return gap <= step+trace.Microsecond }

// The fixed words of the warnings about absent nodes.
const (
	absentRelay = "as in ns-2, a vehicle sends and relays also while it waits to enter and after it has left"
	noneAbsent  = "no input says that a node is ever absent"
)

// warnOfAbsences replaces what a scenario.toml has kept, since the settings may have changed.
func warnOfAbsences(s *trace.Scenario) {
	s.Warnings = slices.DeleteFunc(s.Warnings, func(warning string) bool {
		return strings.HasPrefix(warning, absentRelay) || strings.HasPrefix(warning, noneAbsent)
	})
	if !slices.ContainsFunc(s.Changes, func(c trace.NodeChange) bool { return c.IsPresence() }) {
		if strings.EqualFold(s.Settings[trace.AbsentNodes].Value, trace.AbsentOff) {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s, so %s has no effect", noneAbsent, trace.AbsentNodes))
		}
		return
	}
	absent := map[trace.NodeID]bool{}
	for _, absence := range s.Absences() {
		absent[absence.Node] = true
	}
	if len(absent) > 0 && s.Outages() == nil {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s, which concerns %d of %d nodes here: to turn absent vehicles off, add --set %s=%s",
			absentRelay, len(absent), len(s.Nodes), trace.AbsentNodes, trace.AbsentOff))
	}
}
