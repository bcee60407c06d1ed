package builder

import (
	"errors"
	"math"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

type node struct {
	id         trace.NodeID
	handle     string
	origin     trace.Origin
	defined    bool // created, placed or moved, and not just named by a flow
	hasX, hasY bool
	start      trace.Position
	leg        trace.Leg
	moved      bool
	ports      int32
}

// Node returns the handle of the node with the given id, which a script may use without creating it.
func (b *Builder) Node(id trace.NodeID) (string, error) {
	n := b.nodes[id]
	if n == nil {
		if len(b.nodes) == trace.MaxNodes {
			return "", b.Origin.Errorf("there are more nodes than the limit of %d", trace.MaxNodes)
		}
		n = &node{id: id, handle: "_node" + strconv.Itoa(int(id)), origin: b.Origin}
		b.nodes[id], b.objects[n.handle] = n, n
	}
	return n.handle, nil
}

func (n *node) call(b *Builder, method string, args []string) (string, error) {
	switch method {
	case "set":
		return "", n.set(b, args)
	case "setdest":
		return "", n.setDestination(b, args)
	case "random-motion":
		if len(args) != 1 || args[0] != "0" {
			return "", b.Origin.Errorf("ns-2's own random motion cannot be rebuilt: give a movement file or the run's trace")
		}
	case "reset", "color", "label", "shape", "add-mark", "delete-mark", "log-movement":
	default:
		return "", b.unknownMethod("a node", method)
	}
	return "", nil
}

func (n *node) set(b *Builder, args []string) error {
	if err := b.wantArgs(args, 2, "$node set X_ VALUE"); err != nil {
		return err
	}
	position := n.leg.At(b.Now)
	axis := map[string]*float64{"X_": &position.X, "Y_": &position.Y, "Z_": &position.Z}[args[0]]
	if axis == nil {
		b.WarnOnce("node "+args[0], "a node has no variable %s, so it is ignored, as in ns-2 (positions are X_, Y_ and Z_)", args[0])
		return nil
	}
	var err error
	if *axis, err = b.coordinate(args[1], args[0]); err != nil {
		return err
	}
	n.defined = true
	if b.Now == 0 && !n.moved {
		if (n.hasX && args[0] == "X_" || n.hasY && args[0] == "Y_") && position != n.start {
			b.WarnOnce("replaced", "node %d is given a second start position; for any such node the last one counts, as in ns-2", n.id)
		}
		n.hasX, n.hasY = n.hasX || args[0] == "X_", n.hasY || args[0] == "Y_"
		n.start, n.leg = position, trace.Standing(position)
		return nil
	}
	if n.leg.Arrival() > 0 {
		b.WarnOnce("jump", "node %d is placed after a setdest: we leave it standing there, whereas ns-2 would resume its old leg", n.id)
	}
	moves := &b.scenario.Moves
	if last := len(*moves) - 1; last >= 0 && (*moves)[last].Jump && (*moves)[last].Node == n.id && (*moves)[last].At == b.Now {
		*moves = (*moves)[:last] // X_ and Y_ together are one jump
	}
	n.move(b, trace.Move{Target: position, Jump: true})
	return nil
}

func (n *node) setDestination(b *Builder, args []string) error {
	if err := b.wantArgs(args, 3, "$node setdest X Y SPEED"); err != nil {
		return err
	}
	x, errX := b.coordinate(args[0], "setdest's X")
	y, errY := b.coordinate(args[1], "setdest's Y")
	speed, errSpeed := b.number(args[2], "setdest's speed", 0, math.MaxFloat32)
	if err := errors.Join(errX, errY, errSpeed); err != nil {
		return err
	}
	if x <= 0 || y <= 0 {
		b.WarnOnce("edge", "ns-2 would stop at a setdest on or beyond the edge of its grid; we follow it")
	}
	n.defined = true
	n.move(b, trace.Move{Target: trace.Position{X: x, Y: y}, Speed: speed})
	return nil
}

func (n *node) move(b *Builder, move trace.Move) {
	move.At, move.Node = b.Now, n.id
	n.leg, n.moved = n.leg.Then(move), true
	b.scenario.Moves = append(b.scenario.Moves, move)
}
