package ns2objects

import (
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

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
	ports   ports

	hasX, hasY, hasZ bool
	start            trace.Position
	leg              trace.Leg
	form             longForm
	climb            climb
	moved            bool
	course           trace.Move // its last setdest, with any speed_ since
	hasCourse        bool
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
		n.defined = b.tracked.has(id)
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
	n.noteBlackHoleRouting(b)
	b.pairExt(n)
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
	case "nodeid":
		if strings.Join(args, " ") != strconv.Itoa(int(n.id)) {
			b.LeaveOut("a node's nodeid with another number than its own")
		}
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
		return "", n.setPower(b, method, args)
	case "setenergy":
		return "", n.setEnergy(b, args)
	case "reset":
		n.reset(b)
	case "off", "on":
		return "", n.switchNode(b, method)
	case "log-movement":
		n.logMovement(b)
	case "getMac":
		return n.partHandle(b, "mac_(0)"), nil
	case "agent":
		return n.partHandle(b, "ragent_"), nil
	case "adjustenergy", "addenergymodel", "add-interface", "powersaving", "add-route":
		b.LeaveOut("a node's " + method)
	case "sscs", "node-down", "node-up", "NodeLabel", "NodeClr":
		return "", n.callWPAN(b, method, args)
	default:
		return "", b.otherMethod(&n.instance, "a node", method)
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

func (n *node) set(b *Builder, args []string) (string, error) {
	args = b.withoutComment(args)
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
		if n.leg.Arrival() > 0 && args[0] != "Z_" {
			b.WarnOnce("stale", "the script reads the position of a node that has moved, and gets the true one; "+
				"ns-2 gives the one that it last worked out, for a frame or a setdest")
		}
		return format(*axis), nil
	case len(args) == 1 && args[0] == "speed_" && n.hasCourse:
		return format(n.course.Speed), nil
	case len(args) == 1 && isOneOf(args[0], "ragent_ dsr_agent_"):
		return n.partHandle(b, "ragent_"), nil
	case len(args) == 1 && isOneOf(args[0], "netif_(0) mac_(0) ifq_(0) ll_(0) arptable_ regagent_"):
		return n.partHandle(b, args[0]), nil
	case len(args) == 1 && isOneOf(args[0], "id_ address_"):
		return n.address(b)
	case len(args) == 1:
		return n.access(b, args)
	case len(args) != 2:
		return "", b.wantArgs(args, 2, "$node set X_ VALUE")
	case args[0] == "speed_":
		return args[1], n.setSpeed(b, args[1])
	case isOneOf(args[0], "id_ address_") && args[1] == strconv.Itoa(int(n.id)): // which it has already
		return args[1], nil
	case axis == nil:
		return n.access(b, args)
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
	stands, target := n.leg.At(b.Now), n.course.Target
	if haltedOnTheWay := n.hasCourse && (stands.X != target.X || stands.Y != target.Y); n.leg.Arrival() > 0 || haltedOnTheWay {
		b.WarnOnce("jump", "%v is placed after a setdest: we leave it standing there, whereas ns-2 would resume its old leg", n)
	} else if axis == "X_" && b.Now > 0 {
		b.WarnOnce("sorted", "%v gets a new X_ during the run: if that takes it past another node's, ns-2 can lose frames that we deliver", n)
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
	n.course, n.hasCourse = move, !move.Jump
	b.scenario.Moves = append(withRoom(b.scenario.Moves), move)
}

// setSpeed keeps the node's heading and target.
func (n *node) setSpeed(b *Builder, text string) error {
	speed, err := b.number(text, "speed_", 0, math.MaxFloat32)
	switch {
	case err != nil:
		return err
	case n.hasCourse:
		n.move(b, trace.Move{Target: n.course.Target, Speed: speed, Backdated: true})
	case speed > 0:
		b.WarnOnce("idle speed", "speed_ has no effect before a node's first setdest, in ns-2 or here")
	}
	return nil
}

// logMovement repeats the node's setdest, since ns-2 works out its position anew for either.
func (n *node) logMovement(b *Builder) {
	if n.hasCourse && (n.course.Backdated || n.leg.Arrival() > n.course.At) {
		n.move(b, trace.Move{Target: n.course.Target, Speed: n.course.Speed})
	}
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
