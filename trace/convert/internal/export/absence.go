package export

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// dropPresence leaves out when nodes enter and leave, which no simulator is given, and records what that loses.
func (j *Job) dropPresence() {
	j.Carried(trace.AbsentNodes)
	switch {
	case j.Outages() != nil:
		j.Losef("%s=%s is not carried to %s: there, a vehicle sends and relays also while it waits to enter and after it has left",
			trace.AbsentNodes, trace.AbsentOff, j.simulator)
	case j.Absences() != nil:
		j.Losef("the times at which vehicles enter and leave are not carried to %s; they change nothing under %s=%s",
			j.simulator, trace.AbsentNodes, trace.AbsentRelay)
	}
	j.Changes = slices.DeleteFunc(j.Changes, func(c trace.NodeChange) bool { return c.IsPresence() })
}
