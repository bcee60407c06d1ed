package export

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

// DashTime is how long before a jump the node sets out. No simulator has a jump that is safe to use.
const DashTime = trace.Microsecond

// foldJumps makes a jump at time 0 the node's start, and drops each move that another replaces in the same instant.
func (j *Job) foldJumps() {
	byNode := make([][]trace.Move, len(j.Nodes))
	for _, move := range j.Moves {
		own := byNode[move.Node]
		for len(own) > 0 && own[len(own)-1].At == move.At && (move.Jump || !own[len(own)-1].Jump) {
			move.Backdated = move.Backdated && own[len(own)-1].Backdated
			own = own[:len(own)-1]
		}
		if move.Jump && move.At == 0 {
			j.Nodes[move.Node].Start = move.Target
		} else {
			own = append(own, move)
		}
		byNode[move.Node] = own
	}
	j.Moves = slices.Concat(byNode...)
	mobility.SortMoves(j.Moves)
	if slices.ContainsFunc(j.Moves, func(m trace.Move) bool { return m.Jump }) {
		j.Losef("a node that jumps covers the distance in the microsecond before")
	}
}

// HasHeights reports whether any node is ever off the ground.
func (j *Job) HasHeights() bool {
	return slices.ContainsFunc(j.Nodes, func(n trace.Node) bool { return n.Start.Z != 0 }) ||
		slices.ContainsFunc(j.Moves, func(m trace.Move) bool { return m.Jump && m.Target.Z != 0 })
}

// NoteHeights records it if heights mean something else to the simulator than they did.
func (j *Job) NoteHeights(toGloMoSim bool) {
	if j.HasHeights() && j.FromGloMoSim() != toGloMoSim {
		j.Losef("a node's height raises its antenna in ns-2 and ns-3 but not in GloMoSim, so the range of a node off the ground changes")
	}
}

// Extent returns the corners of the rectangle that holds the origin and every start and target.
func (j *Job) Extent() (low, high trace.Position) {
	j.eachPoint(func(p *trace.Position) {
		low.X, low.Y, high.X, high.Y = min(low.X, p.X), min(low.Y, p.Y), max(high.X, p.X), max(high.Y, p.Y)
	})
	return low, high
}

func (j *Job) eachPoint(visit func(*trace.Position)) {
	for i := range j.Nodes {
		visit(&j.Nodes[i].Start)
	}
	for i := range j.Moves {
		visit(&j.Moves[i].Target)
	}
}

// ShiftAboveZero moves the whole scene by whole metres, if it has negative coordinates.
func (j *Job) ShiftAboveZero() {
	low, _ := j.Extent()
	shift := func(lowest float64) float64 {
		if lowest < 0 {
			return math.Floor(-lowest) + 1
		}
		return 0
	}
	x, y := shift(low.X), shift(low.Y)
	if x+y > 0 {
		j.eachPoint(func(p *trace.Position) { p.X, p.Y = p.X+x, p.Y+y })
		j.Losef("%s takes no negative coordinates, so %s m is added to every x and %s m to every y", j.simulator, literal.Number(x), literal.Number(y))
	}
}

// Waypoint is where a node is at one time. It goes to the next in a straight line, at a steady speed.
type Waypoint struct {
	At trace.Time
	trace.Position
}

// Paths returns each node's waypoints, at rising times from 0 to the end of the run at most. None ends with a pause.
func (j *Job) Paths() [][]Waypoint {
	paths, legs := make([][]Waypoint, len(j.Nodes)), make([]trace.Leg, len(j.Nodes))
	for i, node := range j.Nodes {
		paths[i], legs[i] = []Waypoint{{0, node.Start}}, trace.Standing(node.Start)
	}
	follow := func(node trace.NodeID, until trace.Time) {
		for _, at := range []trace.Time{min(legs[node].Arrival(), until), until} {
			if path := paths[node]; at > path[len(path)-1].At {
				paths[node] = append(path, Waypoint{at, legs[node].At(at)})
			}
		}
	}
	for _, move := range j.Moves {
		if move.At > j.Duration {
			break
		}
		if move.Jump {
			follow(move.Node, move.At-DashTime)
			paths[move.Node] = append(paths[move.Node], Waypoint{move.At, move.Target})
		} else {
			follow(move.Node, move.At)
		}
		legs[move.Node] = legs[move.Node].Then(move)
	}
	for i := range paths {
		follow(trace.NodeID(i), j.Duration)
		for n := len(paths[i]); n > 1 && paths[i][n-1].Position == paths[i][n-2].Position; n-- {
			paths[i] = paths[i][:n-1]
		}
	}
	return paths
}
