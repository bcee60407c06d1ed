// Package ns2objects stands in for ns-2's objects, and makes a scenario of the
// calls that a script makes on them. It knows nothing of Tcl's syntax, so any
// reader of scripts can drive it.
package ns2objects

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
	Simulator  = "_simulator"
	God        = "_god"
	DefaultRNG = "_rng"
)

type object interface {
	call(b *Builder, method string, args []string) (string, error)
}

// Host is a Tcl interpreter that drives a Builder.
type Host interface {
	// Here returns the place of the command being run.
	Here() trace.Origin
	// Created tells of a new object.
	Created(handle string)
	// Defines reports whether the script has given an object a method.
	Defines(handle, method string) bool
	// GivesOrders reports whether that method may change the run, and does not only report on it.
	GivesOrders(handle, method string) bool
	// Eval runs a script at the top level.
	Eval(script string) (string, error)
}

// Builder collects a scenario.
type Builder struct {
	// Host is nil unless a whole script is run. Then bad values are read as ns-2 reads them, and not refused.
	Host Host
	// Origin is the place of the command being run, if the caller knows it. Otherwise the Host is asked.
	Origin trace.Origin
	// Now is the time of the scheduled command being run, and 0 before the run.
	Now trace.Time
	// Until is how long the user wants the run to be; 0 leaves it to the script.
	Until trace.Time
	// Blind says that the script has asked for results of the run, and got none.
	Blind bool

	objects      map[string]object
	nodes        map[trace.NodeID]*node
	named        map[string]*node // those that have no number of their own
	tracked      tracked
	createdNodes trace.NodeID
	firstTCP     nodeSettings
	applications []*application
	pings        pings
	beacons      []*beacons
	checkedPorts map[int32]bool // to which broadcasts go
	hasExt       bool           // some node has 802.11Ext
	nodeChanges  []nodeChange
	misdeeds     []misdeed
	classValues  classValues
	config       nodeConfig
	propagation  *instance // the model that -propType has made
	propType     value
	wpan         wpanOptions
	grid         trace.Position // its far corner; 0 if there is none
	chance       chance
	queue        queue
	scenario     trace.Scenario
	warned       map[string]bool
}

// New returns an empty Builder. The seed decides what the script leaves to chance.
func New(seed int64) *Builder {
	b := &Builder{
		objects:  map[string]object{Simulator: &simulator{instance{class: "Simulator"}}, God: inert{&instance{class: "God"}}},
		nodes:    map[trace.NodeID]*node{},
		named:    map[string]*node{},
		warned:   map[string]bool{},
		scenario: trace.Scenario{Settings: trace.Settings{}},
	}
	b.objects[DefaultRNG] = b.chance.start(seed)
	return b
}

// Has reports whether handle names an object.
func (b *Builder) Has(handle string) bool { return b.objects[handle] != nil }

// Call runs a method of the object that handle names.
func (b *Builder) Call(handle, method string, args ...string) (string, error) {
	return b.objects[handle].call(b, method, args)
}

// Class returns the class of the object that handle names.
func (b *Builder) Class(handle string) string {
	return b.objects[handle].(interface{ className() string }).className()
}

func (b *Builder) here() trace.Origin {
	if b.Origin.File == "" && b.Host != nil {
		return b.Host.Here()
	}
	return b.Origin
}

// Errorf returns an error about the current command.
func (b *Builder) Errorf(format string, args ...any) error { return b.here().Errorf(format, args...) }

// Create does what "new CLASS" does, and returns the object's handle.
func (b *Builder) Create(class string, args ...string) (string, error) {
	in := b.newInstance(class)
	var created object
	switch family, _, _ := strings.Cut(class, "/"); {
	case class == "Simulator":
		return Simulator, nil
	case class == "God":
		return God, nil
	case !IsStockClass(class):
		return "", b.notStock(class)
	case class == "RNG":
		created = b.chance.newGenerator()
	case class == "Topography":
		created = &topography{in}
	case family == "Agent":
		created = b.newAgent(in)
	case family == "Application":
		created = b.newApplication(in)
	case family == "RandomVariable":
		created = &randomVariable{instance: in, source: b.chance.common}
	case family == "ErrorModel":
		created = newErrorModel(in, args)
	case class == "Node/MobileNode", class == "Node/MobileNode/SRNode":
		return "", b.Errorf("nodes are made by hand here, in the way that came before node-config, which is not read: use $ns node-config and $ns node")
	default:
		created = inert{&in}
	}
	return b.add(created), nil
}

func (b *Builder) add(created object) string {
	handle := "_o" + strconv.Itoa(len(b.objects))
	b.name(handle, created)
	return handle
}

func (b *Builder) name(handle string, created object) {
	if a, isAgent := created.(*agent); isAgent {
		a.handle = handle
	}
	if b.objects[handle] = created; b.Host != nil {
		b.Host.Created(handle)
	}
}

// WarnOnce adds a warning about the current command, unless one of the same topic was given.
func (b *Builder) WarnOnce(topic, format string, args ...any) {
	if !b.warned[topic] {
		b.warnOnceAt(b.here(), topic, format, args...)
	}
}

// mostWarnings keeps a script from filling the terminal.
const mostWarnings = 100

func (b *Builder) warnOnceAt(origin trace.Origin, topic, format string, args ...any) {
	switch count := len(b.scenario.Warnings); {
	case b.warned[topic] || count > mostWarnings:
	case count == mostWarnings:
		b.scenario.Warnings = append(b.scenario.Warnings, origin.Sprintf("there are more warnings from here on"))
	default:
		b.warned[topic] = true
		b.scenario.Warnings = append(b.scenario.Warnings, origin.Sprintf(format, args...))
	}
}

// The setting by which a user replays a scenario without the parts for which the engine has no stand-in.
const leaveOutKey, leaveOutValue = "scenario.unmodelled", "leave-out"

func (b *Builder) addGap(origin trace.Origin, what, key, value string) {
	if !slices.ContainsFunc(b.scenario.Gaps, func(g trace.Gap) bool { return g.What == what }) && len(b.scenario.Gaps) < mostWarnings {
		b.scenario.Gaps = append(b.scenario.Gaps, trace.Gap{What: what, Origin: origin, Key: key, Value: value})
	}
}

// LeaveOut makes a gap of what the current command does.
func (b *Builder) LeaveOut(what string) { b.addGap(b.here(), what, leaveOutKey, leaveOutValue) }

// Scenario returns what was built. Its nodes are those that were created, placed
// or moved; a flow's ends may be defined by another input.
func (b *Builder) Scenario() (*trace.Scenario, error) {
	s := &b.scenario
	b.numberNamedNodes()
	var radios []*node
	for _, n := range slices.SortedFunc(maps.Values(b.nodes), func(x, y *node) int { return cmp.Compare(x.id, y.id) }) {
		if !n.defined || n.wired() {
			continue
		}
		s.Nodes, radios = append(s.Nodes, trace.Node{ID: n.id, Name: n.name, Start: n.start}), append(radios, n)
		if (!n.hasX || !n.hasY) && !b.tracked.has(n.id) {
			b.warnOnceAt(n.origin, "unplaced", "%v lacks a start X_ or Y_, and any such node gets 0 for it, as in ns-2", n)
		}
	}
	if len(radios) == 0 && b.createdNodes > 0 {
		return nil, b.nodes[0].origin.Errorf("no node is wireless (node-config has no -adhocRouting), and wired networks are not modelled")
	}
	b.addSettings(radios)
	b.addNodeChanges()
	b.addPings()
	b.addMisbehaviour()
	return s, cmp.Or(b.addFlows(), b.addBeacons())
}

// otherMethod passes over a method that changes nothing, and treats any other as unknown.
func (b *Builder) otherMethod(in *instance, what, method string) error {
	if IsIdleMethod(in.class, method) {
		return nil
	}
	return b.unknownMethod(what, method)
}

// unknownMethod makes a gap of a method that ns-2 has, and an error of any other.
func (b *Builder) unknownMethod(what, method string) error {
	if b.Host != nil && IsStockMethod(method) {
		b.LeaveOut("the method " + method + " of " + what)
		return nil
	}
	return b.Errorf("%.40q is not a method of %s that is read here; it may need a patched ns-2", method, what)
}

func (b *Builder) wantArgs(args []string, count int, usage string) error {
	if len(args) == count {
		return nil
	}
	hint := ""
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "#") }) {
		hint = " (a comment after a command must start with ;#)"
	}
	return b.Errorf("expected %q, found %d values%s", usage, len(args), hint)
}

// find returns the object that handle names, which must be a T.
func find[T object](b *Builder, handle, what string) (T, error) {
	found, ok := b.objects[handle].(T)
	if !ok {
		return found, b.Errorf("%s is not %s that has been created", describe(handle), what)
	}
	return found, nil
}

func describe(handle string) string {
	if strings.HasPrefix(handle, "_") {
		return "the object given"
	}
	return fmt.Sprintf("%.40q", handle)
}

func isOneOf(word, list string) bool { return slices.Contains(strings.Fields(list), word) }
