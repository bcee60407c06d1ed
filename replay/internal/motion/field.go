// Package motion knows where each node is, and which nodes may be near it.
package motion

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/trace"
)

// Field holds the nodes' movement. Calls must come in order of time.
type Field struct {
	legs      []trace.Leg
	starts    []trace.Time     // of the legs
	courses   []kernel.Courses // by block
	arrivals  []arrival        // that courses have yet to heed; the soonest is last
	speeds    []float64
	topSpeed  float64 // so far
	stillFrom trace.Time
	uneven    bool
	absent    []bool

	index                index
	anchors              []trace.Position // where the nodes were when the index was sorted
	expires              trace.Time       // when a node may have strayed too far from its anchor
	edition, arrangement int
	nearby               []nearby // by address
	scratch              nearby   // for lists that are too long to keep
	found                []kernel.Place
}

// NewField places the nodes. Near will cover reach metres, which may be infinite.
func NewField(nodes []trace.Node, reach float64) *Field {
	f := &Field{
		legs:    make([]trace.Leg, len(nodes)),
		starts:  make([]trace.Time, len(nodes)),
		courses: make([]kernel.Courses, kernel.BlocksFor(len(nodes))),
		absent:  make([]bool, len(nodes)),
		speeds:  make([]float64, len(nodes)),
		anchors: make([]trace.Position, len(nodes)),
		nearby:  make([]nearby, len(nodes)),
		index:   newIndex(len(nodes), reach+2*margin),
	}
	for place := kernel.Place(len(nodes)); place.Lane() != 0; place++ {
		f.courses[place.Block()].X[place.Lane()] = math.NaN()
	}
	for i, node := range nodes {
		f.legs[i] = trace.Standing(node.Start)
		f.setCourse(protocols.Address(i), 0)
		f.uneven = f.uneven || node.Start.Z != nodes[0].Start.Z
	}
	return f
}

// Position returns where node is at now.
func (f *Field) Position(node protocols.Address, now trace.Time) trace.Position {
	return f.legs[node].At(now)
}

// Level reports whether all nodes have been at one height so far.
func (f *Field) Level() bool { return !f.uneven }

// Moving reports whether node is under way at now.
func (f *Field) Moving(node protocols.Address, now trace.Time) bool {
	return now < f.legs[node].Arrival()
}

// StillFrom returns a time from which no node moves, until the next Apply.
func (f *Field) StillFrom() trace.Time { return f.stillFrom }

// Reach returns the distance that Near is sure to cover.
func (f *Field) Reach() float64 { return f.index.reach - 2*margin }

// HasMoved reports whether any node has been given a move so far.
func (f *Field) HasMoved() bool { return f.stillFrom > 0 }

// Speed returns the speed of node's last move, even if it has arrived.
func (f *Field) Speed(node protocols.Address) float64 { return f.speeds[node] }

// Drift returns a distance that no node has gone beyond in the span before now.
func (f *Field) Drift(now, span trace.Time) float64 {
	if now-span >= f.stillFrom {
		return 0
	}
	return f.topSpeed * span.Seconds()
}

// Apply carries out a move at its time.
func (f *Field) Apply(node protocols.Address, move trace.Move) { f.Backdate(node, move, move.At) }

// Backdate is Apply for a move whose leg counts from since, which must not precede the node's last leg.
func (f *Field) Backdate(node protocols.Address, move trace.Move, since trace.Time) {
	now := move.At
	move.At = since
	f.uneven = f.uneven || move.Jump && move.Target.Z != f.legs[node].At(now).Z
	f.follow(node, f.legs[node].Then(move), since)
	f.speeds[node], f.topSpeed = move.Speed, max(f.topSpeed, move.Speed)
	f.stillFrom = max(f.stillFrom, now+1, f.legs[node].Arrival())
	f.expires = min(f.expires, f.straysAt(int(node), now))
}

// SetAbsent leaves node out of what Near returns, or takes it in again. To callers, that is a move.
func (f *Field) SetAbsent(node protocols.Address, absent bool, now trace.Time) {
	f.absent[node] = absent
	f.setCourse(node, now)
	f.stillFrom, f.expires = max(f.stillFrom, now+1), now
}
