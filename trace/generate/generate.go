// Package generate draws random scenarios.
package generate

import (
	"errors"
	"fmt"
	"math"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/draw"
)

// Spec describes a family of scenarios.
type Spec struct {
	Nodes    int
	Area     Area
	Duration trace.Time
	Movement Waypoint
	Traffic  Traffic
}

// Area is a rectangle from the origin, in metres.
type Area struct{ Width, Height float64 }

// Waypoint is classic random waypoint movement: a node goes to a uniform point at a uniform
// speed, pauses, and goes on. It moves first. With a MaxSpeed of 0, nodes stand still.
type Waypoint struct {
	MinSpeed, MaxSpeed float64 // m/s
	Pause              trace.Time
}

// Traffic is CBR flows between random pairs of nodes, which start at a uniform time.
type Traffic struct {
	Flows                 int
	PacketSize            int     // bytes
	PacketRate            float64 // per second
	Jitter                bool
	FirstStart, LastStart trace.Time
}

// Scenario returns the member of the family that seed picks. Nodes start at uniform points.
func (spec Spec) Scenario(seed int64) (*trace.Scenario, error) {
	if err := spec.check(); err != nil {
		return nil, err
	}
	s := &trace.Scenario{Duration: spec.Duration, DurationOrigin: trace.Origin{Note: "generated"}, Settings: trace.Settings{}}
	for i := range spec.Nodes {
		random := draw.Stream(seed, draw.ForNode, i)
		node := trace.Node{ID: trace.NodeID(i), Start: draw.Area(spec.Area).Point(random)}
		var err error
		if s.Moves, err = draw.Waypoint(spec.Movement).Append(s.Moves, node, draw.Area(spec.Area), 0, spec.Duration, random); err != nil {
			return nil, err
		}
		s.Nodes = append(s.Nodes, node)
	}
	draw.SortMoves(s.Moves)
	s.Flows = spec.Traffic.flows(spec.Nodes, seed)
	return s, s.Validate()
}

func (spec Spec) check() error {
	m, t := spec.Movement, spec.Traffic
	switch {
	case spec.Nodes < 1 || spec.Nodes > trace.MaxNodes:
		return fmt.Errorf("the number of nodes must be from 1 to %d", trace.MaxNodes)
	case !finite(spec.Area.Width) || !finite(spec.Area.Height) || spec.Area.Width+spec.Area.Height == 0:
		return errors.New("the area needs a width and a height")
	case spec.Duration <= 0 || spec.Duration > trace.MaxDuration:
		return fmt.Errorf("the duration must be above 0 and at most %v", trace.MaxDuration)
	case !finite(m.MinSpeed) || !finite(m.MaxSpeed) || m.MaxSpeed < m.MinSpeed && m.MaxSpeed > 0 || m.Pause < 0:
		return errors.New("speeds and the pause must not be negative, nor the top speed below the lowest")
	case t.Flows < 0 || t.Flows > spec.Nodes*(spec.Nodes-1):
		return fmt.Errorf("%d nodes have from 0 to %d flows, one for each ordered pair", spec.Nodes, spec.Nodes*(spec.Nodes-1))
	case t.Flows > 0 && (t.PacketSize < 1 || !finite(t.PacketRate) || t.PacketRate == 0 || t.FirstStart < 0 || t.LastStart < t.FirstStart):
		return errors.New("flows need a packet size, a packet rate, and a last start that is not before the first")
	}
	return nil
}

// finite reports whether x is a number from 0 up.
func finite(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

func (t Traffic) flows(nodes int, seed int64) []trace.Flow {
	var flows []trace.Flow
	taken, ports := map[[2]trace.NodeID]bool{}, draw.Ports{}
	for i := range t.Flows {
		random := draw.Stream(seed, draw.ForFlow, i)
		start := t.FirstStart + trace.Time(random.Int64N(int64(t.LastStart-t.FirstStart)+1))
		var pair [2]trace.NodeID
		for pair[0] == pair[1] || taken[pair] {
			pair = [2]trace.NodeID{trace.NodeID(random.IntN(nodes)), trace.NodeID(random.IntN(nodes))}
		}
		taken[pair] = true
		flows = append(flows, trace.Flow{
			Source: ports.Next(pair[0]), Destination: ports.Next(pair[1]), Kind: trace.CBR, PacketType: "cbr", Origin: trace.Origin{Note: "generated"},
			PacketSize: t.PacketSize, Rate: trace.BitRate(8 * float64(t.PacketSize) * t.PacketRate), Jitter: t.Jitter,
			Steps: []trace.Step{{At: start, Action: trace.Start}},
		})
	}
	return flows
}
