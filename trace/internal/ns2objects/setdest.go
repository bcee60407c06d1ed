package ns2objects

import (
	"errors"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// longForm is the meaning of a setdest with four values, which BonnMotion writes and stock ns-2 rejects.
type longForm uint8

const (
	withHeight longForm = iota + 1 // X Y Z SPEED, from the 3D models
	withStatus                     // X Y SPEED STATUS, from DisasterArea
)

// climb is the height that a node would have if it followed its legs in 3D.
type climb struct {
	from, to   float64
	start, end trace.Time
}

func (c climb) at(t trace.Time) float64 {
	if t >= c.end {
		return c.to
	}
	return c.from + float64((c.to-c.from)*float64(t-c.start))/float64(c.end-c.start)
}

// ScheduleLeg is a short cut for scheduling a setdest whose values are known to be in range. handle must name a node.
func (b *Builder) ScheduleLeg(at trace.Time, handle string, x, y, speed float64) error {
	n, err := find[*node](b, handle, "a node")
	if err == nil {
		_, err = b.Schedule(Command{At: at, Origin: b.Origin, Run: func() error { n.headFor(b, x, y, speed); return nil }})
	}
	return err
}

func (n *node) setDestination(b *Builder, args []string) error {
	var height string
	if len(args) == 4 && !strings.HasPrefix(args[3], "#") {
		var err error
		if args, height, err = n.shorten(b, args); err != nil {
			return err
		}
	}
	if err := b.wantArgs(args, 3, "$node setdest X Y SPEED"); err != nil {
		return err
	}
	x, errX := b.coordinate(args[0], "setdest's X")
	y, errY := b.coordinate(args[1], "setdest's Y")
	speed, errSpeed := b.number(args[2], "setdest's speed", 0, math.MaxFloat32)
	if err := errors.Join(errX, errY, errSpeed); err != nil {
		return err
	}
	if height != "" {
		z, err := b.coordinate(height, "setdest's Z")
		if err != nil {
			return err
		}
		speed = n.groundSpeed(b.Now, trace.Position{X: x, Y: y, Z: z}, speed)
	}
	n.headFor(b, x, y, speed)
	return nil
}

// shorten turns four values into ns-2's three, and a height if there is one. A node's first such leg decides for its others.
func (n *node) shorten(b *Builder, args []string) (usual []string, height string, err error) {
	last, isNumber := readAsNS2(args[3], realValue)
	isStatus := isNumber && (last == 0 || last == 1 || last == 2)
	if n.form == 0 {
		if n.form = withHeight; isStatus && !n.hasZ {
			n.form = withStatus
		}
	}
	switch {
	case n.form == withHeight:
		b.WarnOnce("3D", "a setdest with four values, which ns-2 rejects, is read as BonnMotion's X Y Z SPEED: "+
			"nodes follow their tracks over the ground on time, but keep their start heights")
		return []string{args[0], args[1], args[3]}, args[2], nil
	case !isStatus:
		return nil, "", b.Errorf("the fourth value of this setdest, %.20q, is no status (0, 1 or 2), unlike that of the first of %v: "+
			"if they are X Y Z SPEED, set the node's Z_", args[3], n)
	}
	b.WarnOnce("status", "a setdest with four values, which ns-2 rejects, is read as BonnMotion's X Y SPEED STATUS, since the node has no Z_: "+
		"the status is ignored, so no node is ever switched off")
	return args[:3], "", nil
}

// groundSpeed begins a leg in 3D, and returns the speed of the node's shadow.
func (n *node) groundSpeed(now trace.Time, target trace.Position, speed float64) float64 {
	from := n.leg.At(now)
	from.Z = n.climb.at(now)
	distance := from.Distance(target)
	if speed == 0 || distance == 0 {
		n.climb = climb{to: from.Z}
		return speed
	}
	n.climb = climb{from.Z, target.Z, now, now + min(trace.Seconds(distance/speed), trace.Never-now)}
	from.Z = target.Z
	return speed * (from.Distance(target) / distance)
}

func (n *node) headFor(b *Builder, x, y, speed float64) {
	if x <= 0 || y <= 0 || b.grid.X > 0 && (x >= b.grid.X || y >= b.grid.Y) {
		b.WarnOnce("edge", "ns-2 would stop at a setdest on or beyond the edge of its grid; we follow it")
	}
	n.defined = true
	n.move(b, trace.Move{Target: trace.Position{X: x, Y: y}, Speed: speed})
}
