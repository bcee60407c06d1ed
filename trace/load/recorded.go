package load

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/infer"
)

// mergeTrace returns the trace's scenario, with its gaps filled from the scripts'.
func mergeTrace(scripts *trace.Scenario, recorded *infer.Result, report *Report, onlyMovement bool) (*trace.Scenario, error) {
	s, file := &recorded.Scenario, trace.Origin{File: report.Name}
	s.Warnings = slices.Concat(report.Warnings, s.Warnings, scripts.Warnings)
	warn := func(format string, args ...any) { s.Warnings = append(s.Warnings, file.Sprintf(format, args...)) }

	added := addMissingNodes(s, scripts)
	isPlaced := func(id trace.NodeID) bool { return added[id] }
	if unplaced := slices.DeleteFunc(recorded.Unplaced, isPlaced); len(unplaced) > 0 {
		return nil, file.Errorf("the trace gives no position for %s (the old format places only nodes that get a setdest): "+
			"add the run's movement file to the inputs", infer.NameNodes(unplaced))
	}
	if silent := slices.DeleteFunc(recorded.Silent, isPlaced); len(silent) > 0 {
		warn("the replay leaves out %s, with no position and no packet in the trace; the movement file would place them", infer.NameNodes(silent))
	}
	equipNodes(s, scripts, recorded)
	if s.Gaps = scripts.Gaps; scripts.Protocol != "" && s.Protocol == "" {
		s.Protocol, s.ProtocolOrigin = scripts.Protocol, scripts.ProtocolOrigin
	}

	switch {
	case onlyMovement:
	case len(s.Flows) == 0 && len(scripts.Flows) == 0:
		return nil, file.Errorf("the trace has no data packet sent at the AGT layer (was agentTrace off?): add the run's traffic file to the inputs")
	case len(s.Flows) == 0:
		s.Flows = scripts.Flows
	case len(scripts.Flows) > 0:
		warn("the packets recorded here are replayed, and not the flows of %s", scripts.Flows[0].Origin.File)
	}
	maps.Copy(s.Settings, scripts.Settings)
	if scripts.Duration > 0 && scripts.DurationOrigin.Note != flattcl.MovementLength {
		s.Duration, s.DurationOrigin = scripts.Duration, scripts.DurationOrigin
	}
	return s, nil
}

// samePlace is how far apart, in metres, two inputs may put one node's start.
const samePlace = 1

// equipNodes gives each node the script's name, radio and battery, or else the battery that the trace points to.
func equipNodes(s, scripts *trace.Scenario, recorded *infer.Result) {
	_, hasCommonBattery := scripts.Settings["energy.initial"]
	written := map[trace.NodeID]trace.Node{}
	for _, node := range scripts.Nodes {
		written[node.ID] = node
	}
	for i := range s.Nodes {
		node := &s.Nodes[i]
		if same := written[node.ID]; same.Start.Distance(node.Start) <= samePlace { // a trace has no names, so only the place shows who is who
			node.Name = same.Name
		}
		if node.Radio, node.Battery = written[node.ID].Radio, written[node.ID].Battery; node.Battery == 0 && !hasCommonBattery {
			node.Battery = recorded.Batteries[node.ID]
		}
	}
}

// addMissingNodes gives s those nodes of scripts that it lacks, with their moves.
func addMissingNodes(s, scripts *trace.Scenario) (added map[trace.NodeID]bool) {
	added = map[trace.NodeID]bool{}
	recordedStart := map[trace.NodeID]trace.Position{}
	for _, node := range s.Nodes {
		recordedStart[node.ID] = node.Start
	}
	var differing []trace.NodeID
	for _, node := range scripts.Nodes {
		if start, placed := recordedStart[node.ID]; !placed {
			s.Nodes, added[node.ID] = append(s.Nodes, node), true
		} else if start.Distance(node.Start) > samePlace {
			differing = append(differing, node.ID)
		}
	}
	if len(differing) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the movement file and the trace disagree on the start of %s, so they may not be "+
			"of the same run; the trace's positions are used", infer.NameNodes(differing)))
	}
	for _, move := range scripts.Moves {
		if added[move.Node] {
			s.Moves = append(s.Moves, move)
		}
	}
	slices.SortFunc(s.Nodes, func(a, b trace.Node) int { return cmp.Compare(a.ID, b.ID) })
	slices.SortStableFunc(s.Moves, func(a, b trace.Move) int { return cmp.Compare(a.At, b.At) })
	return added
}

// warnOfDefaults names the settings that matter most among those that the trace did not show.
func warnOfDefaults(s *trace.Scenario, name string) {
	keys := []string{"radio.propagation", "radio.range", "mac.data_rate", "queue.length"}
	_, hasBatteries := s.Settings["energy.initial"]
	if hasBatteries || slices.ContainsFunc(s.Nodes, func(n trace.Node) bool { return n.Battery > 0 }) {
		keys = append(keys, "energy.tx_power", "energy.rx_power", "energy.idle_power")
	}
	keys = slices.DeleteFunc(keys, func(key string) bool {
		_, known := s.Settings[key]
		_, hasThreshold := s.Settings["radio.rx_threshold"]
		return known || key == "radio.range" && hasThreshold
	})
	if len(keys) > 0 {
		s.Warnings = append(s.Warnings, trace.Origin{File: name}.Sprintf("the trace does not show %s, so ns-2's defaults are used; "+
			"inspect lists every setting, and --set changes one", strings.Join(keys, ", ")))
	}
}
