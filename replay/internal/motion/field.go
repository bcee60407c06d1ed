// Package motion knows where each node is, and which nodes may be near it.
package motion

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// margin is how far, in metres, a node may stray before the lists of nearby
// nodes are made again. A wider one makes them longer; it changes no result.
const margin = 20.0

// Lists longer than this are not kept, so that a dense network does not take nodes² memory.
const longestKeptList = 1024

// Field holds the nodes' movement. Calls must come in order of time.
type Field struct {
	legs      []trace.Leg
	courses   []Course
	arrivals  []arrival // that courses have yet to heed; the soonest is last
	speeds    []float64
	topSpeed  float64 // so far
	stillFrom trace.Time
	uneven    bool
	absent    []bool // nil until a node is

	reach   float64
	anchors []trace.Position // where the nodes were when the grid was built
	grid    grid
	expires trace.Time
	edition int
	nearby  []nearbyList
	scratch []protocols.Address
}

type nearbyList struct {
	edition int
	nodes   []protocols.Address
}

// NewField places the nodes. Near will cover reach metres, which may be infinite.
func NewField(nodes []trace.Node, reach float64) *Field {
	f := &Field{
		legs:    make([]trace.Leg, len(nodes)),
		courses: make([]Course, len(nodes)),
		speeds:  make([]float64, len(nodes)),
		anchors: make([]trace.Position, len(nodes)),
		nearby:  make([]nearbyList, len(nodes)),
		reach:   reach + 2*margin,
	}
	for i, node := range nodes {
		f.legs[i], f.courses[i] = trace.Standing(node.Start), Course{x: node.Start.X, y: node.Start.Y}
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
func (f *Field) Reach() float64 { return f.reach - 2*margin }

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
	if f.absent == nil {
		f.absent = make([]bool, len(f.legs))
	}
	f.absent[node] = absent
	f.stillFrom, f.expires = max(f.stillFrom, now+1), now
}

// straysAt returns the earliest time at which node could be beyond the margin.
func (f *Field) straysAt(node int, now trace.Time) trace.Time {
	leg := &f.legs[node]
	room := margin - leg.At(now).Distance(f.anchors[node])
	switch {
	case room <= 0:
		return now
	case leg.Arrival() <= now:
		return trace.Never
	}
	return now + trace.Seconds(math.Min(room/f.speeds[node], trace.MaxDuration.Seconds()))
}

// Near returns every other node that is present within reach of node, and some beyond it.
// The list is valid until the next call.
func (f *Field) Near(node protocols.Address, now trace.Time) []protocols.Address {
	if now >= f.expires {
		f.reindex(now)
	}
	list := &f.nearby[node]
	if list.edition == f.edition {
		return list.nodes
	}
	f.scratch = f.grid.appendWithin(f.scratch[:0], f.anchors, node, f.reach)
	if f.absent != nil {
		f.scratch = slices.DeleteFunc(f.scratch, func(other protocols.Address) bool { return f.absent[other] })
	}
	if len(f.scratch) <= longestKeptList {
		list.edition, list.nodes = f.edition, append(list.nodes[:0], f.scratch...)
	}
	return f.scratch
}

func (f *Field) reindex(now trace.Time) {
	f.edition++
	f.expires = trace.Never
	for i := range f.legs {
		f.anchors[i] = f.legs[i].At(now)
		f.expires = min(f.expires, f.straysAt(i, now))
	}
	f.grid.build(f.anchors, f.reach)
}
