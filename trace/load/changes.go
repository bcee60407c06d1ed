package load

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// alsoReplacedBy names the settings, beside its own, that decide a variable of a node.
var alsoReplacedBy = map[string]string{
	"radio.tx_power": "radio.range", "radio.rx_threshold": "radio.range", "radio.system_loss": "radio.range",
	"radio.sense_threshold": "radio.sense_range",
}

// dropOverriddenChanges makes the user's settings hold for the whole run.
func dropOverriddenChanges(s *trace.Scenario, settings trace.Settings) {
	warned := map[string]bool{}
	s.Changes = slices.DeleteFunc(s.Changes, func(change trace.NodeChange) bool {
		for _, key := range []string{change.What, alsoReplacedBy[change.What]} {
			if _, given := settings[key]; !given {
				continue
			}
			if change.At > 0 && !warned[change.What] {
				warned[change.What] = true
				s.Warnings = append(s.Warnings, change.Origin.Sprintf(
					"%s=%s holds for the whole run, so the changes of %s are left out", key, settings[key].Value, change.What))
			}
			return true
		}
		return false
	})
}

// copyChanges gives the scenario of a trace what its script does during the run, which a trace does not show.
func copyChanges(s, scripts *trace.Scenario) {
	exists := map[trace.NodeID]bool{}
	for _, node := range s.Nodes {
		exists[node.ID] = true
	}
	if slices.ContainsFunc(scripts.Changes, trace.NodeChange.IsForWPAN) { // the script knows better how the PAN was started
		s.Changes = nil
	}
	s.Changes = slices.DeleteFunc(slices.Concat(s.Changes, scripts.Changes), func(c trace.NodeChange) bool { return !exists[c.Node] })
	slices.SortStableFunc(s.Changes, func(a, b trace.NodeChange) int { return cmp.Compare(a.At, b.At) })
	written := map[[2]trace.Endpoint]*trace.Flow{}
	for i := range scripts.Flows {
		flow := &scripts.Flows[i]
		written[[2]trace.Endpoint{flow.Source, flow.Destination}] = flow
	}
	for i := range s.Flows {
		flow := &s.Flows[i]
		if same := written[[2]trace.Endpoint{flow.Source, flow.Destination}]; same != nil && flow.Changes == nil {
			flow.Changes = slices.DeleteFunc(slices.Clone(same.Changes), func(change trace.TimedChange) bool {
				return !outlastsRecording(change, flow)
			})
		}
	}
	isBackdated := func(move trace.Move) bool { return move.Backdated }
	if slices.ContainsFunc(scripts.Moves, isBackdated) && !slices.ContainsFunc(s.Moves, isBackdated) {
		s.Warnings = append(s.Warnings, "the script sets a node's speed_, which a trace does not show, and the trace's movement is used: "+
			"replay the script alone to have it")
	}
}

// outlastsRecording reports whether a change still acts on a flow whose sending was taken from a trace.
func outlastsRecording(change trace.TimedChange, flow *trace.Flow) bool {
	switch change.What {
	case trace.FlowMaxPackets, trace.FlowJitter:
		return false
	case trace.DetachSink, trace.AttachSink, trace.FlowTTL:
		return true
	}
	return flow.TCP != nil
}
