// Package builder stands in for ns-2's objects, and makes a scenario of the
// calls that a script makes on them. It knows nothing of Tcl's syntax, so any
// reader of scripts can drive it.
package builder

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// Handles of the objects that every script has.
const (
	Simulator = "_simulator"
	God       = "_god"
)

type object interface {
	call(b *Builder, method string, args []string) (string, error)
}

// Builder collects a scenario. Scheduled calls must come in order of time.
type Builder struct {
	// Origin is the place of the command being run, for messages.
	Origin trace.Origin
	// Now is the time of the scheduled command being run, and 0 before the run.
	Now trace.Time

	objects      map[string]object
	nodes        map[trace.NodeID]*node
	createdNodes trace.NodeID
	applications []*application
	defaults     map[string][][2]string // each class's changed variables, in order
	scenario     trace.Scenario
	warned       map[string]bool
}

// New returns an empty Builder.
func New() *Builder {
	return &Builder{
		objects:  map[string]object{Simulator: simulator{}, God: god{}},
		nodes:    map[trace.NodeID]*node{},
		defaults: map[string][][2]string{},
		warned:   map[string]bool{},
		scenario: trace.Scenario{Settings: trace.Settings{}},
	}
}

// Has reports whether handle names an object.
func (b *Builder) Has(handle string) bool { return b.objects[handle] != nil }

// Call runs a method of the object that handle names.
func (b *Builder) Call(handle, method string, args ...string) (string, error) {
	return b.objects[handle].call(b, method, args)
}

// Create does what "new CLASS" does, and returns the object's handle.
func (b *Builder) Create(class string) (string, error) {
	var created object
	switch {
	case class == "Simulator":
		return Simulator, nil
	case slices.Contains([]string{"Agent/UDP", "Agent/Null", "Agent/LossMonitor"}, class), strings.HasPrefix(class, "Agent/TCP"):
		created = &agent{class: class, segmentSize: defaultSegmentSize}
	case applicationKinds[class] != "":
		created = b.newApplication(class)
	default:
		return "", b.Origin.Errorf("the class %s is not read. %s", class, OnlyMovementAndTraffic)
	}
	handle := "_o" + strconv.Itoa(len(b.objects))
	b.objects[handle] = created
	for _, variable := range b.defaults[class] {
		if _, err := created.call(b, "set", variable[:]); err != nil {
			return "", err
		}
	}
	return handle, nil
}

// OnlyMovementAndTraffic ends the message about anything else that a script does.
const OnlyMovementAndTraffic = "Whole Tcl scripts are not run: give the movement and traffic commands alone, or the run's trace"

// Halt ends the run at the current time, unless it has ended already.
func (b *Builder) Halt() {
	if b.scenario.Duration == 0 {
		b.scenario.Duration, b.scenario.DurationOrigin = b.Now, b.Origin
	}
}

// WarnOnce adds a warning about the current command, unless one of the same topic was given.
func (b *Builder) WarnOnce(topic, format string, args ...any) {
	if !b.warned[topic] {
		b.warned[topic] = true
		b.scenario.Warnings = append(b.scenario.Warnings, b.Origin.Sprintf(format, args...))
	}
}

// Scenario returns what was built. Its nodes are those that were created, placed
// or moved; a flow's ends may be defined by another input.
func (b *Builder) Scenario() (*trace.Scenario, error) {
	s := &b.scenario
	for _, n := range slices.SortedFunc(maps.Values(b.nodes), func(x, y *node) int { return cmp.Compare(x.id, y.id) }) {
		if !n.defined {
			continue
		}
		s.Nodes = append(s.Nodes, trace.Node{ID: n.id, Start: n.start})
		if !n.hasX || !n.hasY {
			b.Origin = n.origin
			b.WarnOnce("unplaced", "node %d lacks a start X_ or Y_, and any such node gets 0 for it, as in ns-2", n.id)
		}
	}
	for _, app := range b.applications {
		if err := app.addFlow(b); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (b *Builder) unknownMethod(what, method string) error {
	return b.Origin.Errorf("%q is not read for %s. %s", method, what, OnlyMovementAndTraffic)
}

func (b *Builder) wantArgs(args []string, count int, usage string) error {
	if len(args) == count {
		return nil
	}
	hint := ""
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "#") }) {
		hint = " (a comment after a command must start with ;#)"
	}
	return b.Origin.Errorf("expected %q, found %d values%s", usage, len(args), hint)
}

// find returns the object that handle names, which must be a T.
func find[T object](b *Builder, handle, what string) (T, error) {
	found, ok := b.objects[handle].(T)
	if !ok {
		return found, b.Origin.Errorf("%s is not %s that has been created", describe(handle), what)
	}
	return found, nil
}

func describe(handle string) string {
	if strings.HasPrefix(handle, "_") {
		return "the object given"
	}
	return fmt.Sprintf("%.40q", handle)
}
