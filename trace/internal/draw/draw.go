// Package draw makes random placements and movement.
package draw

import (
	"cmp"
	"encoding/binary"
	"fmt"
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

// Waypoint is classic random waypoint movement: to a uniform point at a uniform speed, then a pause, and so on.
type Waypoint struct {
	MinSpeed, MaxSpeed float64 // m/s; with a MaxSpeed of 0, nodes stand still
	Pause              trace.Time
}

// Append adds node's moves from one time until another.
func (w Waypoint) Append(moves []trace.Move, node trace.Node, area Area, at, until trace.Time, random *rand.Rand) ([]trace.Move, error) {
	for from := node.Start; at < until && w.MaxSpeed > 0; {
		if len(moves) >= MaxMoves {
			return nil, fmt.Errorf("the movement has more legs than the limit of %d", MaxMoves)
		}
		move := trace.Move{At: at, Node: node.ID, Target: area.Point(random), Speed: w.MaxSpeed - float64((w.MaxSpeed-w.MinSpeed)*random.Float64())}
		move.Target.Z = from.Z
		moves = append(moves, move)
		at += max(1, min(trace.Seconds(from.Distance(move.Target)/move.Speed), until)) + min(w.Pause, until)
		from = move.Target
	}
	return moves, nil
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
