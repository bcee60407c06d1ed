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
func (in *Inputs) mergeTrace(scripts *trace.Scenario) (*trace.Scenario, error) {
	recorded := in.recorded
	s, file := &recorded.Scenario, trace.Origin{File: in.Report.Name}
	s.Warnings = slices.Concat(in.Report.Warnings, s.Warnings, scripts.Warnings)
	if err := in.placeNodes(s, scripts); err != nil {
		return nil, err
	}
	equipNodes(s, scripts, recorded)
	if scripts.Protocol != "" && s.Protocol == "" {
		s.Protocol, s.ProtocolOrigin = scripts.Protocol, scripts.ProtocolOrigin
	} else if s.Protocol == "" {
		recorded.GuessProtocol(file)
	}
	_, namesMAC := scripts.Settings["mac.type"]
	if namesMAC || slices.ContainsFunc(scripts.Gaps, func(gap trace.Gap) bool { return gap.Key == "mac.type" }) {
		s.Gaps = nil // the script names the MAC, with its line
	}
	s.Gaps = append(s.Gaps, scripts.Gaps...)

	switch {
	case in.options.OnlyMovement:
	case len(s.Flows) == 0 && len(scripts.Flows) == 0:
		err := file.Errorf("the trace has no data packet sent at the AGT layer (was agentTrace off?): add the run's traffic file to the inputs")
		if recorded.AgentTraced {
			err = file.Errorf("no agent in the trace sends data to a node or to all, so there is no traffic to replay")
		}
		if !in.options.AllowIncomplete {
			return nil, err
		}
		s.Warnings = append(s.Warnings, err.Error())
	case len(s.Flows) == 0:
		s.Flows = scripts.Flows
	default:
		for _, warning := range mergeFlows(recorded, scripts.Flows) {
			s.Warnings = append(s.Warnings, file.Sprintf("%s", warning))
		}
	}
	copyChanges(s, scripts)
	if in.hasWholeScript {
		recorded.ForgetGuesses()
	}
	maps.Copy(s.Settings, scripts.Settings)
	if scripts.Duration > 0 && scripts.DurationOrigin.Note != flattcl.MovementLength {
		s.Duration, s.DurationOrigin = scripts.Duration, scripts.DurationOrigin
	}
	return s, nil
}

// mergeFlows keeps the recorded flows, but for TCP connections that a script describes: a trace shows only
// what the network let an application send. It returns what the user should know of the recorded ones.
func mergeFlows(recorded *infer.Result, written []trace.Flow) (warnings []string) {
	unused := slices.Clone(written)
	var kept []trace.Flow
	for i, flow := range recorded.Flows {
		same := slices.IndexFunc(unused, func(w trace.Flow) bool { return isSameConnection(&w, &flow) })
		if same < 0 {
			kept = append(kept, flow)
			continue
		}
		recorded.Flows[i] = unused[same]
		recorded.Flows[i].Source, recorded.Flows[i].Destination = flow.Source, flow.Destination // the ports must stay apart
		unused = slices.Delete(unused, same, same+1)
	}
	warnings = recorded.WarningsOf(kept)
	switch {
	case len(unused) == 0:
	case len(unused) == len(written):
		warnings = append(warnings, "the packets recorded here are replayed, and not the flows of "+unused[0].Origin.File)
	default:
		warnings = append(warnings, fmt.Sprintf("of the flows of %s, only the TCP connections that start as recorded here are replayed; "+
			"for the rest, the recorded packets are", unused[0].Origin.File))
	}
	return warnings
}

// isSameConnection goes by the start too, since a script that draws its times gives others on each run.
func isSameConnection(written, recorded *trace.Flow) bool {
	if written.TCP == nil || recorded.TCP == nil ||
		written.Source.Node != recorded.Source.Node || written.Destination.Node != recorded.Destination.Node {
		return false
	}
	first := slices.IndexFunc(written.Steps, func(step trace.Step) bool { return step.Action == trace.Start || step.Action == trace.Offer })
	if first < 0 {
		return false
	}
	late := recorded.Steps[0].At - written.Steps[first].At
	return max(late, -late) <= trace.Microsecond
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

// warnOfDefaults names the settings that matter most among those that no input gave.
func (in *Inputs) warnOfDefaults(s *trace.Scenario) {
	if in.hasWholeScript || in.options.OnlyMovement { // what a whole script leaves out had its default in the recorded run too
		return
	}
	keys := []string{"radio.propagation", "radio.range", "mac.data_rate", "queue.length"}
	if mac := s.Settings["mac.type"].Value; mac != "" && mac != string(trace.IEEE80211) { // the others have no such setting
		keys = slices.DeleteFunc(keys, func(key string) bool { return key == "mac.data_rate" })
	}
	_, hasBatteries := s.Settings["energy.initial"]
	if hasBatteries || slices.ContainsFunc(s.Nodes, func(n trace.Node) bool { return n.Battery > 0 }) {
		keys = append(keys, "energy.tx_power", "energy.rx_power", "energy.idle_power")
	}
	if s.Protocol == "olsr" {
		keys = append(keys, "olsr.link_feedback", "olsr.hello_interval", "olsr.tc_interval", "olsr.willingness")
	}
	if in.survey != nil {
		keys = slices.DeleteFunc(keys, func(key string) bool { return slices.Contains(in.survey.Confirmed, key) })
	}
	if keys = stillDefault(s, keys); len(keys) > 0 {
		file := trace.Origin{File: in.Report.Name}
		s.Warnings = append(s.Warnings, file.Sprintf("%s", defaultsBefore+strings.Join(keys, ", ")+defaultsAfter))
	}
}
