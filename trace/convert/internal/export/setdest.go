package export

import (
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// MovementFile is the name of the file that NewMovementFile begins.
const MovementFile = "movement.ns"

// NewMovementFile returns a file in the format of ns-2's setdest, which ns-3 reads too, with every node's start.
func (j *Job) NewMovementFile() *File {
	file := NewFile(MovementFile, "#", "Where each node starts, and how it moves.")
	j.noteEstimates(file)
	for _, node := range j.Nodes {
		for i, coordinate := range []float64{node.Start.X, node.Start.Y, node.Start.Z} {
			file.Linef("$node_(%d) set %c_ %s", node.ID, 'X'+i, literal.Number(coordinate))
		}
	}
	return file
}

// Setdest adds a leg to a movement file.
func (f *File) Setdest(at trace.Time, node trace.NodeID, target trace.Position, speed float64) {
	f.Linef(`$ns_ at %s "$node_(%d) setdest %s %s %s"`, literal.Seconds(at), node, literal.Number(target.X), literal.Number(target.Y), literal.Number(speed))
}
