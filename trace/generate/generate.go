// Package generate draws random scenarios. Fill a [Spec] in Go, or from named values with [Read].
package generate

import (
	"fmt"
	"math/rand/v2"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

// Spec describes a family of scenarios.
type Spec struct {
	Nodes     int
	Area      Area
	Duration  trace.Time
	Placement Placement
	Movement  Movement // nil leaves the nodes where they are placed
	Traffic   Traffic
}

// Area is a rectangle from the origin, in metres.
type Area struct{ Width, Height float64 }

// Placement says where nodes start.
type Placement uint8

// The placements.
const (
	Uniform Placement = iota
	Grid              // in the middles of cells that are about square, row by row
	Cells             // at a uniform point in each cell of the smallest k by k grid with room for all, row by row
)

var generated = trace.Origin{Note: "generated"}

// movesToJudgeBy are enough to tell how many moves the whole run will have, long before they fill the memory.
const movesToJudgeBy = 200_000

// Scenario returns the member of the family that seed picks.
func (spec Spec) Scenario(seed int64) (*trace.Scenario, error) {
	if fault := spec.check(); fault != nil {
		return nil, fault
	}
	s := &trace.Scenario{Duration: spec.Duration, DurationOrigin: generated, Settings: trace.Settings{}}
	for i := range spec.Nodes {
		if err := spec.addNode(s, mobility.Stream(seed, mobility.ForNode, i)); err != nil {
			return nil, err
		}
	}
	if spec.Movement != nil {
		s.Warnings = spec.Movement.warnings()
	}
	mobility.SortMoves(s.Moves)
	s.Flows = spec.Traffic.flows(spec.Nodes, seed)
	return s, s.Validate()
}

func (spec Spec) addNode(s *trace.Scenario, random *rand.Rand) error {
	index := len(s.Nodes)
	s.Nodes = append(s.Nodes, trace.Node{ID: trace.NodeID(index), Start: spec.place(index, random)})
	if spec.Movement == nil {
		return nil
	}
	node := &s.Nodes[index]
	start, moves := spec.Movement.path(mobility.Area(spec.Area), node.Start, spec.Duration, random)
	node.Start = start
	for move := range moves {
		done := (float64(index) + move.At.Seconds()/spec.Duration.Seconds()) / float64(spec.Nodes)
		if len(s.Moves) >= movesToJudgeBy && float64(len(s.Moves)) > done*mobility.MaxMoves {
			return fmt.Errorf("the movement would have more legs than the limit of %d: lower the nodes, the duration or the speed", mobility.MaxMoves)
		}
		move.Node = node.ID
		s.Moves = append(s.Moves, move)
	}
	return nil
}

func (spec Spec) place(index int, random *rand.Rand) trace.Position {
	switch area := mobility.Area(spec.Area); spec.Placement {
	case Grid:
		return area.GridPoint(index, spec.Nodes)
	case Cells:
		return area.PointInCell(index, spec.Nodes, random)
	default:
		return area.Point(random)
	}
}
