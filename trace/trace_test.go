package trace_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

func Example() {
	s := trace.Scenario{
		Nodes: []trace.Node{{ID: 7, Start: trace.Position{X: 100, Y: 100}}},
		Moves: []trace.Move{{At: 2 * trace.Second, Node: 7, Target: trace.Position{X: 130, Y: 140}, Speed: 10}},
	}
	for _, seconds := range []float64{0, 4.5, 60} {
		fmt.Printf("%.1f\n", s.PositionsAt(trace.Seconds(seconds)))
	}
	// Output:
	// [{100.0 100.0 0.0}]
	// [{115.0 120.0 0.0}]
	// [{130.0 140.0 0.0}]
}

func TestMoveReplacesTheLegInProgress(t *testing.T) {
	start := trace.Standing(trace.Position{Z: 3})
	east := start.Then(trace.Move{Target: trace.Position{X: 100}, Speed: 10})
	for name, c := range map[string]struct {
		move trace.Move
		want trace.Position
	}{
		"turn":          {trace.Move{Target: trace.Position{X: 50, Y: 20}, Speed: 1}, trace.Position{X: 50, Y: 5, Z: 3}},
		"halt":          {trace.Move{Target: trace.Position{X: 900, Y: 900}}, trace.Position{X: 50, Z: 3}},
		"jump":          {trace.Move{Target: trace.Position{X: 1, Y: 2}, Jump: true}, trace.Position{X: 1, Y: 2}},
		"barely moving": {trace.Move{Target: trace.Position{X: 1e6}, Speed: 1e-300}, trace.Position{X: 50, Z: 3}},
	} {
		c.move.At = 5 * trace.Second
		leg := east.Then(c.move)
		if got := leg.At(10 * trace.Second); got.Distance(c.want) > 1e-9 {
			t.Errorf("%s: at %v, want %v", name, got, c.want)
		}
	}
}

func TestValidateNamesTheFault(t *testing.T) {
	for want, spoil := range map[string]func(*trace.Scenario){
		"has no nodes":                        func(s *trace.Scenario) { s.Nodes = nil },
		"ids must be distinct":                func(s *trace.Scenario) { s.Nodes[1].ID = 0 },
		"starts beyond the limit":             func(s *trace.Scenario) { s.Nodes[1].Start.X = math.NaN() },
		"over the limit of 10000000 s":        func(s *trace.Scenario) { s.Duration = trace.Never },
		"node 5 moves":                        func(s *trace.Scenario) { s.Moves = []trace.Move{{Node: 5}} },
		"f:3: the flow from node 0 to node 9": func(s *trace.Scenario) { s.Flows[0].Destination.Node = 9 },
		"f:3: the rate is 0":                  func(s *trace.Scenario) { s.Flows[0].Rate = 0 },
		"the limit is 1000000000":             func(s *trace.Scenario) { s.Flows[0].Rate = 1e13 },
	} {
		s := trace.Scenario{Nodes: []trace.Node{{ID: 0}, {ID: 1}}, Duration: trace.Second, Flows: []trace.Flow{{
			Destination: trace.Endpoint{Node: 1}, Kind: trace.CBR, PacketSize: 512, Rate: 1e4, Steps: []trace.Step{{}},
			Origin: trace.Origin{File: "f", Line: 3},
		}}}
		if err := s.Validate(); err != nil {
			t.Fatal(err)
		}
		spoil(&s)
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
