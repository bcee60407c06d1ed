package export

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// closingTime is how long before their end scripts commonly reset every node. That only tidies their trace.
const closingTime = 20 * trace.Millisecond

// CarriedChanges says that the output expresses the timed changes, or that its writer has recorded those it lacks.
func (j *Job) CarriedChanges() { j.changesCarried = true }

// noteChanges records the timed changes as lost, unless the writer has seen to them.
func (j *Job) noteChanges() {
	if j.changesCarried {
		return
	}
	j.changesCarried = true
	var own, timed []string
	for _, change := range j.Changes {
		switch {
		case change.At >= j.Duration, change.What == trace.Reset && change.At >= j.Duration-closingTime:
		case change.At == 0 && !change.IsOrder():
			own = append(own, change.What)
		default:
			timed = append(timed, change.What)
		}
	}
	if own != nil {
		j.Losef("the values that single nodes have for %s are not carried to %s", listOnce(own), j.simulator)
	}
	if timed != nil {
		j.Losef("these changes to nodes during the run are not carried to %s: %s", j.simulator, listOnce(timed))
	}
	for i := range j.Flows {
		var names []string
		for _, change := range j.Flows[i].Changes {
			if change.At < j.Duration {
				names = append(names, change.What)
			}
		}
		if names != nil {
			j.FlowLosef(&j.Flows[i], "these changes to a flow during the run are not carried to %s: %s", j.simulator, listOnce(names))
		}
	}
	if slices.ContainsFunc(j.Moves, func(m trace.Move) bool { return m.Backdated }) {
		j.Losef("a change of a node's speed_ counts from its own time, and not from the node's last frame as in ns-2")
	}
}

func listOnce(names []string) string {
	slices.Sort(names)
	return strings.Join(slices.Compact(names), ", ")
}
