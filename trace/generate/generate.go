// Package generate draws random scenarios.
package generate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// mostMoves bounds the memory that a scenario takes.
const mostMoves = 20_000_000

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

// The uses of chance. Each node and flow has its own stream, so a longer run or one more flow leaves the rest alone.
const (
	forNode = iota + 1
	forFlow
)

func stream(seed int64, use, index int) *rand.Rand {
	var key [32]byte
	for i, word := range []uint64{uint64(seed), uint64(use), uint64(index)} {
		for b := range 8 {
			key[8*i+b] = byte(word >> (8 * b))
		}
	}
	return rand.New(rand.NewChaCha8(key))
}

// Scenario returns the member of the family that seed picks. Nodes start at uniform points.
func (spec Spec) Scenario(seed int64) (*trace.Scenario, error) {
	if err := spec.check(); err != nil {
		return nil, err
	}
	s := &trace.Scenario{Duration: spec.Duration, DurationOrigin: trace.Origin{Note: "generated"}, Settings: trace.Settings{}}
	for i := range spec.Nodes {
		random := stream(seed, forNode, i)
		node := trace.Node{ID: trace.NodeID(i), Start: spec.Area.point(random)}
		var err error
		if s.Moves, err = spec.Movement.appendMoves(s.Moves, node, spec.Area, spec.Duration, random); err != nil {
			return nil, err
		}
		s.Nodes = append(s.Nodes, node)
	}
	slices.SortStableFunc(s.Moves, func(a, b trace.Move) int { return cmp.Compare(a.At, b.At) })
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

func (a Area) point(random *rand.Rand) trace.Position {
	return trace.Position{X: a.Width * random.Float64(), Y: a.Height * random.Float64()}
}

func (w Waypoint) appendMoves(moves []trace.Move, node trace.Node, area Area, until trace.Time, random *rand.Rand) ([]trace.Move, error) {
	from := node.Start
	for at := trace.Time(0); at < until && w.MaxSpeed > 0; {
		if len(moves) >= mostMoves {
			return nil, fmt.Errorf("the movement has more legs than the limit of %d", mostMoves)
		}
		move := trace.Move{At: at, Node: node.ID, Target: area.point(random), Speed: w.MaxSpeed - float64((w.MaxSpeed-w.MinSpeed)*random.Float64())}
		moves = append(moves, move)
		at += max(1, min(trace.Seconds(from.Distance(move.Target)/move.Speed), until)) + min(w.Pause, until)
		from = move.Target
	}
	return moves, nil
}

func (t Traffic) flows(nodes int, seed int64) []trace.Flow {
	var flows []trace.Flow
	taken, ports := map[[2]trace.NodeID]bool{}, map[trace.NodeID]int32{}
	endpoint := func(node trace.NodeID) trace.Endpoint {
		if ports[node] == trace.RoutingPort {
			ports[node]++
		}
		ports[node]++
		return trace.Endpoint{Node: node, Port: ports[node] - 1}
	}
	for i := range t.Flows {
		random := stream(seed, forFlow, i)
		start := t.FirstStart + trace.Time(random.Int64N(int64(t.LastStart-t.FirstStart)+1))
		var pair [2]trace.NodeID
		for pair[0] == pair[1] || taken[pair] {
			pair = [2]trace.NodeID{trace.NodeID(random.IntN(nodes)), trace.NodeID(random.IntN(nodes))}
		}
		taken[pair] = true
		flows = append(flows, trace.Flow{
			Source: endpoint(pair[0]), Destination: endpoint(pair[1]), Kind: trace.CBR, PacketType: "cbr", Origin: trace.Origin{Note: "generated"},
			PacketSize: t.PacketSize, Rate: trace.BitRate(8 * float64(t.PacketSize) * t.PacketRate), Jitter: t.Jitter,
			Steps: []trace.Step{{At: start, Action: trace.Start}},
		})
	}
	return flows
}
