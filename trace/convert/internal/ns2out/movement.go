package ns2out

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// inset is how far a target is moved in from the grid's edge, on which setdest fails.
const inset = 1e-3

func movement(j *export.Job) *export.File {
	if slices.ContainsFunc(j.Moves, func(m trace.Move) bool { return m.Target.X < 0 || m.Target.Y < 0 }) { // starts may lie outside the grid
		j.ShiftAboveZero()
	}
	file := j.NewMovementFile()
	legs, last := make([]trace.Leg, len(j.Nodes)), make([]trace.Time, len(j.Nodes))
	targets := make([]trace.Position, len(j.Nodes))
	for i, node := range j.Nodes {
		legs[i] = trace.Standing(node.Start)
	}
	for _, move := range j.Moves {
		node, target := move.Node, move.Target
		if target.X == 0 || target.Y == 0 {
			j.Losef("ns-2 refuses a target on the edge of its grid, so those are moved 1 mm inwards")
			target.X, target.Y = max(target.X, inset), max(target.Y, inset)
		}
		switch {
		case move.Jump:
			// The second setdest makes ns-2 note the arrival at once, in the sorted list by which it finds a frame's receivers.
			departure := max(move.At-export.DashTime, last[node])
			from := legs[node].At(departure)
			file.Setdest(departure, node, target, math.Ceil(2*from.Distance(target)+1)/(move.At-departure).Seconds())
			file.Setdest(move.At, node, target, 0)
			if target.Z != from.Z {
				file.Linef(`$ns_ at %s "$node_(%d) set Z_ %s"`, literal.Seconds(move.At), node, literal.Number(target.Z))
			}
		case move.Backdated && move.Target == targets[node]:
			file.Linef(`$ns_ at %s "$node_(%d) set speed_ %s"`, literal.Seconds(move.At), node, literal.Number(move.Speed))
		default:
			file.Setdest(move.At, node, target, min(move.Speed, math.MaxFloat32))
		}
		legs[node], last[node], targets[node] = legs[node].Then(move), move.At, move.Target
	}
	return file
}
