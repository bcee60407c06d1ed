// Package tracks reads the files that say where nodes are over time, and are not Tcl: SUMO's floating car data (FCD),
// BonnMotion's own .movements, and nam's animations. Each is streamed, so memory follows the moves and not the text.
package tracks

import (
	"math"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

// waypoint is where a node is at one time.
type waypoint struct {
	at trace.Time
	trace.Position
}

// builder collects the nodes and moves of one file.
type builder struct {
	trace.Scenario
	// here returns the place in the file that is being read.
	here func() trace.Origin
}

func newBuilder(here func() trace.Origin) builder {
	return builder{Scenario: trace.Scenario{Settings: trace.Settings{}}, here: here}
}

func (b *builder) warnf(format string, args ...any) {
	b.Warnings = append(b.Warnings, b.here().Sprintf(format, args...))
}

func (b *builder) checkNodeCount(count int) error {
	if count > trace.MaxNodes {
		return b.here().Errorf("there are more nodes than the limit of %d", trace.MaxNodes)
	}
	return nil
}

// addNode gives a node the next id.
func (b *builder) addNode(name string, start trace.Position) (trace.NodeID, error) {
	id := trace.NodeID(len(b.Nodes))
	b.Nodes = append(b.Nodes, trace.Node{ID: id, Name: name, Start: start})
	return id, b.checkNodeCount(len(b.Nodes))
}

func (b *builder) addMove(move trace.Move) error {
	if len(b.Moves) == mobility.MaxMoves {
		return b.here().Errorf("there are more moves than the limit of %d", mobility.MaxMoves)
	}
	b.Moves = append(b.Moves, move)
	return nil
}

// travel takes a node from one waypoint to the next, straight and at a steady speed. They must be at one height.
func (b *builder) travel(node trace.NodeID, from, to waypoint) error {
	switch distance := from.Distance(to.Position); {
	case distance == 0:
		return nil
	case from.at == to.at:
		return b.jump(node, to)
	default:
		speed := distance / (to.at - from.at).Seconds()
		return b.addMove(trace.Move{At: from.at, Node: node, Target: trace.Position{X: to.X, Y: to.Y}, Speed: speed})
	}
}

func (b *builder) jump(node trace.NodeID, to waypoint) error {
	return b.addMove(trace.Move{At: to.at, Node: node, Target: to.Position, Jump: true})
}

// finish returns the scenario, whose movement lasts until end. An end of 0 is unknown.
func (b *builder) finish(end trace.Time) *trace.Scenario {
	mobility.SortMoves(b.Moves)
	if end > 0 {
		b.Duration, b.DurationOrigin = end, trace.Origin{File: b.here().File, Note: flattcl.MovementLength}
	}
	return &b.Scenario
}

// number reads a finite number. Messages call it what.
func (b *builder) number(text, what string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, b.here().Errorf("%s is %.40q, which is not a number such as 12.5", what, text)
	}
	return value, nil
}

func (b *builder) coordinate(text, what string) (float64, error) {
	metres, err := b.number(text, what)
	if math.Abs(metres) > trace.MaxCoordinate {
		return 0, b.here().Errorf("%s is %g, beyond the limit of %g m", what, metres, trace.MaxCoordinate)
	}
	return metres, err
}

func (b *builder) time(text string) (trace.Time, error) {
	seconds, err := b.number(text, "the time")
	if err != nil {
		return 0, err
	}
	return b.timeOf(seconds)
}

func (b *builder) timeOf(seconds float64) (trace.Time, error) {
	switch {
	case seconds < 0:
		return 0, b.here().Errorf("the time %g s is negative", seconds)
	case seconds > trace.MaxDuration.Seconds():
		return 0, b.here().Errorf("the time is past the limit of %v", trace.MaxDuration)
	}
	return trace.Seconds(seconds), nil
}
