// Package mobility makes random placements and movement.
package mobility

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// MaxMoves bounds the memory that a drawn scenario takes.
const MaxMoves = 20_000_000

// Use is what a stream decides. The values are part of every seed's meaning.
type Use uint64

// The uses. Each node and flow has its own stream, so a longer run or one more flow leaves the rest alone.
const (
	ForNode Use = iota + 1
	ForFlow
)

// Stream returns the draws for one node or flow.
func Stream(seed int64, use Use, index int) *rand.Rand {
	var key [32]byte
	for i, word := range []uint64{uint64(seed), uint64(use), uint64(index)} {
		binary.LittleEndian.PutUint64(key[8*i:], word)
	}
	return rand.New(rand.NewChaCha8(key))
}

// Area is a rectangle from the origin, in metres.
type Area struct{ Width, Height float64 }

// Point draws a uniform point.
func (a Area) Point(random *rand.Rand) trace.Position {
	return trace.Position{X: a.Width * random.Float64(), Y: a.Height * random.Float64()}
}

// PointInCell divides the area into the smallest square number of cells that has room
// for the nodes, and draws a point in the index-th, counting row by row.
func (a Area) PointInCell(index, nodes int, random *rand.Rand) trace.Position {
	side := int(math.Ceil(math.Sqrt(float64(nodes))))
	cell := Area{a.Width / float64(side), a.Height / float64(side)}
	p := cell.Point(random)
	return trace.Position{X: p.X + float64(float64(index%side)*cell.Width), Y: p.Y + float64(float64(index/side)*cell.Height)}
}

// GridPoint returns the middle of the index-th cell, counting row by row, of a grid whose cells are about square.
func (a Area) GridPoint(index, nodes int) trace.Position {
	columns := int(max(1, min(float64(nodes), math.Ceil(math.Sqrt(float64(nodes)*a.Width/a.Height)))))
	rows := (nodes + columns - 1) / columns
	columns = (nodes + rows - 1) / rows
	return trace.Position{X: (float64(index%columns) + 0.5) * a.Width / float64(columns), Y: (float64(index/columns) + 0.5) * a.Height / float64(rows)}
}

// ahead returns the point at a distance along a heading, or where the border comes first, and the distance to that point.
func (a Area) ahead(from trace.Position, heading, distance float64) (trace.Position, float64) {
	dy, dx := math.Sincos(heading)
	toSide, toEnd := untilBorder(from.X, dx, a.Width), untilBorder(from.Y, dy, a.Height)
	distance = min(distance, toSide, toEnd)
	along := func(from, step, toBorder, size float64) float64 {
		if toBorder == distance { // exactly on the border, whatever the rounding
			return max(0, math.Copysign(size, step))
		}
		return max(0, min(size, from+float64(step*distance)))
	}
	return trace.Position{X: along(from.X, dx, toSide, a.Width), Y: along(from.Y, dy, toEnd, a.Height)}, distance
}

func untilBorder(from, step, size float64) float64 {
	switch {
	case step > 0:
		return (size - from) / step
	case step < 0:
		return from / -step
	}
	return math.Inf(1)
}

// SortMoves puts moves in order of time, and keeps the order of those at one time.
func SortMoves(moves []trace.Move) {
	slices.SortStableFunc(moves, func(a, b trace.Move) int { return cmp.Compare(a.At, b.At) })
}

// Ports hands out each node's ports in turn.
type Ports map[trace.NodeID]int32

// Next returns a new endpoint on node.
func (p Ports) Next(node trace.NodeID) trace.Endpoint {
	if p[node] == trace.RoutingPort {
		p[node]++
	}
	p[node]++
	return trace.Endpoint{Node: node, Port: p[node] - 1}
}
