package ns2objects

import (
	"maps"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// Methods of a node that only trace or draw.
const idleNodeMethods = `reset color label label-at label-color shape add-mark delete-mark change-color log-movement log-energy NodeLabel NodeClr sscs
	nodeid radius topography log-target nodetrace agenttrace namattach setenergy-color base-station`

type node struct {
	instance
	id      trace.NodeID
	name    string
	handle  string
	origin  trace.Origin
	created bool // by $ns node
	defined bool // created, placed or moved, and not just named by a flow
	config  nodeConfig
	parts   map[string]*instance // those that the script has asked for
	handles map[string]string    // of the same
	errors  map[string]*errorModel
	ports   int32

	hasX, hasY, hasZ bool
	start            trace.Position
	leg              trace.Leg
	form             longForm
	climb            climb
	moved            bool
	wanders          bool // random-motion 1
}

// Node returns the handle of the node with the given id, which a script may use without creating it.
func (b *Builder) Node(id trace.NodeID) (string, error) {
	n := b.nodes[id]
	if n == nil {
		if len(b.nodes) == trace.MaxNodes {
			return "", b.Errorf("there are more nodes than the limit of %d", trace.MaxNodes)
		}
		n = &node{instance: b.newInstance("Node/MobileNode"), id: id, handle: "_node" + strconv.Itoa(int(id)), origin: b.here()}
		b.nodes[id] = n
		b.name(n.handle, n)
	}
	return n.handle, nil
}

// createNode ignores the address that a script may give, since traces name nodes by their id.
func (b *Builder) createNode() (string, error) {
	handle, err := b.Node(b.createdNodes)
	if err != nil {
		return "", err
	}
	n := b.nodes[b.createdNodes]
	b.createdNodes++
	if n.defined, n.created, n.config = true, b.Host != nil || b.config != nil, b.config; b.Now > 0 {
		b.WarnOnce("late node", "node %d is created during the run, but is there from the start in the replay", n.id)
	}
	return handle, n.fitErrorModels(b)
}

func (n *node) wired() bool { return n.created && !n.config["adhocRouting"].given }

// builtLike reports whether two nodes must have the same settings.
func (n *node) builtLike(other *node) bool {
	same := func(a, b any) bool { return reflect.ValueOf(a).UnsafePointer() == reflect.ValueOf(b).UnsafePointer() }
	return len(n.parts)+len(other.parts)+len(n.errors)+len(other.errors) == 0 && n.created == other.created &&
		(!n.created || same(n.config, other.config) && same(n.inherited, other.inherited))
}

func (n *node) call(b *Builder, method string, args []string) (string, error) {
	switch method {
	case "set":
		return n.set(b, args)
	case "setdest":
		return "", n.setDestination(b, args)
	case "id", "node-addr", "address?":
		return n.address(b)
	case "random-motion":
		n.wanders = strings.Join(args, "") != "0"
	case "start":
		return "", n.startWandering(b)
	case "attach":
		return "", n.attach(b, args)
	case "detach":
		return "", b.detach(append([]string{n.handle}, args[:min(1, len(args))]...))
	case "energy":
		b.notLive("a node's energy")
		return strconv.FormatFloat(n.config["initialEnergy"].number, 'f', 6, 64), nil
	case "setPt", "setPr", "setPidle":
		return "", n.setPower(b, map[string]string{"setPt": "txPower", "setPr": "rxPower", "setPidle": "idlePower"}[method], args)
	case "getMac":
		return n.partHandle(b, "mac_(0)"), nil
	case "agent":
		return n.partHandle(b, "ragent_"), nil
	case "neighbors":
	case "node-down", "node-up", "off", "on", "shutdown", "startup", "adjustenergy", "setenergy", "addenergymodel", "add-interface", "powersaving", "add-route":
		b.leaveOut("a node's " + method)
	default:
		if !isOneOf(method, idleNodeMethods) {
			return "", b.unknownMethod("a node", method)
		}
	}
	return "", nil
}

func (n *node) attach(b *Builder, args []string) error {
	port := -1.0
	if len(args) == 2 {
		port, _ = readAsNS2(args[1], wholeValue)
		args = args[:1]
	}
	_, a, err := b.nodeAndAgent(append([]string{n.handle}, args...), "$node attach AGENT ?PORT?")
	if err == nil {
		a.attach(b, n, int32(min(port, math.MaxInt32)))
	}
	return err
}

func (n *node) setPower(b *Builder, option string, args []string) (err error) {
	v := value{text: strings.Join(args, " "), origin: b.here(), given: true}
	v.number, err = b.number(v.text, option, 0, 1e6)
	config := nodeConfig{}
	maps.Copy(config, n.config)
	config[option] = v
	n.config = config
	return err
}

// partHandle lets a script reach into a node, as in [$node set netif_(0)] set Pt_ 0.1.
func (n *node) partHandle(b *Builder, name string) string {
	if n.handles[name] != "" {
		return n.handles[name]
	}
	if n.parts == nil {
		n.parts, n.handles = map[string]*instance{}, map[string]string{}
	}
	in := n.part(b, name)
	if in == nil {
		in = &instance{class: "Agent/" + n.config["adhocRouting"].text}
	}
	n.parts[name], n.handles[name] = in, b.add(part{in})
	return n.handles[name]
}

// part is a node's radio, MAC, queue or routing agent, in a script's hands.
type part struct{ *instance }

func (p part) call(b *Builder, method string, args []string) (string, error) {
	switch {
	case method == "set" && len(args) > 1 && b.Now > 0:
		b.leaveOut("a change of " + args[0] + " during the run")
		return args[1], nil
	case method == "set":
		return p.access(b, args)
	case isOneOf(method, "id tracetarget log-target drop-target rt-dump print_rtable"):
		return "0", nil
	}
	b.leaveOut("the command " + method + " to a node's " + p.class)
	return "", nil
}

func (n *node) set(b *Builder, args []string) (string, error) {
	position := n.leg.At(b.Now)
	var axis *float64
	if len(args) > 0 {
		switch args[0] {
		case "X_":
			axis = &position.X
		case "Y_":
			axis = &position.Y
		case "Z_":
			axis = &position.Z
		}
	}
	switch {
	case len(args) == 1 && axis != nil:
		return format(*axis), nil
	case len(args) == 1 && isOneOf(args[0], "netif_(0) mac_(0) ifq_(0) ll_(0) ragent_ dsr_agent_ regagent_"):
		return n.partHandle(b, args[0]), nil
	case len(args) == 1 && isOneOf(args[0], "id_ address_"):
		return n.address(b)
	case len(args) == 1:
		return n.access(b, args)
	case len(args) != 2:
		return "", b.wantArgs(args, 2, "$node set X_ VALUE")
	case axis == nil:
		b.WarnOnce("node "+args[0], "a node has no variable %.40s, so it is ignored, as in ns-2 (positions are X_, Y_ and Z_)", args[0])
		if n.own == nil {
			n.own = map[string]value{}
		}
		n.own[args[0]] = value{text: args[1], given: true}
		return args[1], nil
	}
	var err error
	if *axis, err = b.coordinate(args[1], args[0]); err == nil {
		n.place(b, args[0], position)
	}
	return args[1], err
}

func (n *node) place(b *Builder, axis string, position trace.Position) {
	if n.defined = true; axis == "Z_" {
		n.hasZ, n.climb = true, climb{to: position.Z}
	}
	if b.Now == 0 && !n.moved {
		if (n.hasX && axis == "X_" || n.hasY && axis == "Y_") && position != n.start {
			b.WarnOnce("replaced", "%v is given a second start position; for any such node the last one counts, as in ns-2", n)
		}
		n.hasX, n.hasY = n.hasX || axis == "X_", n.hasY || axis == "Y_"
		n.start, n.leg = position, trace.Standing(position)
		return
	}
	if n.leg.Arrival() > 0 {
		b.WarnOnce("jump", "%v is placed after a setdest: we leave it standing there, whereas ns-2 would resume its old leg", n)
	}
	moves := &b.scenario.Moves
	if last := len(*moves) - 1; last >= 0 && (*moves)[last].Jump && (*moves)[last].Node == n.id && (*moves)[last].At == b.Now {
		*moves = (*moves)[:last] // X_ and Y_ together are one jump
	}
	n.move(b, trace.Move{Target: position, Jump: true})
}

func (n *node) move(b *Builder, move trace.Move) {
	move.At, move.Node = b.Now, n.id
	n.leg, n.moved = n.leg.Then(move), true
	b.scenario.Moves = append(withRoom(b.scenario.Moves), move)
}

// ns-2's own random motion picks a new target this often, at up to this speed in m/s.
const wanderPeriod, wanderSpeed = 30 * trace.Second, 5

func (n *node) startWandering(b *Builder) error {
	if !n.wanders {
		return nil
	}
	if b.grid.X == 0 || b.Host == nil {
		return b.Errorf("ns-2's own random motion needs the whole script, with its load_flatgrid")
	}
	b.WarnOnce("wander", "ns-2's own random motion shares its draws with the MAC, so it is drawn here from the same distribution")
	random := b.chance.common
	n.hasX, n.hasY = false, false
	n.place(b, "X_", trace.Position{X: b.grid.X * random.uniform(), Y: b.grid.Y * random.uniform()})
	n.hasX, n.hasY = true, true
	var turn func() error
	turn = func() error {
		speed, y, x := wanderSpeed*random.uniform(), b.grid.Y*random.uniform(), b.grid.X*random.uniform() // in ns-2's order
		n.move(b, trace.Move{Target: trace.Position{X: x, Y: y}, Speed: speed})
		_, err := b.Schedule(Command{At: b.Now + wanderPeriod, Origin: n.origin, Run: turn, background: true})
		return err
	}
	return turn()
}
