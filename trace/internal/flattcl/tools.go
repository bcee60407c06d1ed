package flattcl

import (
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// What BonnMotion and SUMO's traceExporter write beside the movement.

// assignment is a variable's value, and where it was given.
type assignment struct {
	value  string
	origin trace.Origin
}

// parameterFiles are the variables for the duration and the number of nodes: in BonnMotion's .ns_params, and in SUMO's config file.
var parameterFiles = [][2]string{{"val(duration)", "val(nn)"}, {"opt(stop)", "opt(nn)"}}

// MovementLength is the note on a duration that comes from a parameter file. A run may have used less of the movement.
const MovementLength = "the movement's length"

// ApplyParameters gives s the duration of a parameter file, unless a command has ended the run, and checks the number of nodes.
func (r *Reader) ApplyParameters(s *trace.Scenario) error {
	for _, names := range parameterFiles {
		duration, hasDuration := r.variables[names[0]]
		nodes, hasNodes := r.variables[names[1]]
		if count, err := strconv.Atoi(nodes.value); hasNodes && err == nil && count != len(s.Nodes) && len(s.Nodes) > 0 {
			s.Warnings = append(s.Warnings, nodes.origin.Sprintf("%s is %d, but the movement places %d, and only those are used", names[1], count, len(s.Nodes)))
		}
		if !hasDuration || s.Duration > 0 {
			continue
		}
		r.builder.Origin = duration.origin
		end, err := r.builder.Time(duration.value)
		if err != nil {
			return err
		}
		s.Duration, s.DurationOrigin = end, duration.origin
		s.DurationOrigin.Note = MovementLength
	}
	return nil
}

var (
	activityLine = lazy.Pattern(`^\s*\$\w+\s+at\s+(\S+)\s+"\$g\(([^\s$\[\\()]+)\)\s+(start|stop)"\s*(?:;\s*#\s*(?:SUMO-ID:(.*))?.*)?$`)
	activityUser = lazy.Pattern(`^\$g\(.*\)$`)
)

// IsActivity reports whether a line is SUMO's note that a vehicle enters or leaves.
func IsActivity(line string) bool {
	return strings.Contains(line, "$g(") && activityLine().MatchString(line)
}

var presenceOrders = map[string]string{"start": trace.Enter, "stop": trace.Leave}

// noteVehicle takes a node's name in SUMO, and when it enters or leaves, if the line is one of an activity file.
func (r *Reader) noteVehicle(line string) {
	if !strings.Contains(line, "SUMO-ID:") {
		return
	}
	match := activityLine().FindStringSubmatch(line)
	if match == nil {
		return
	}
	time, index, method, name := match[1], match[2], match[3], match[4]
	handle, err := r.resolveReceiver(r.variable("node_("+index+")"), "setdest", nil)
	if err != nil { // a node that is missing is reported where it is moved
		return
	}
	r.builder.NameNode(handle, asText(strings.TrimSpace(name)))
	if at, err := r.builder.Time(time); err == nil { // a bad time is reported when the line is run
		r.builder.NotePresence(handle, at, presenceOrders[method])
	}
}

// passOverActivity reports whether a command starts or stops what SUMO leaves to the user, and the user has not made.
func (r *Reader) passOverActivity(receiver, method string) bool {
	if method != "start" && method != "stop" || !activityUser().MatchString(receiver) {
		return false
	}
	r.builder.WarnOnce("activity", "%.40s is not an application that an input creates, so this and any like it start and stop no traffic", receiver)
	return true
}
