package generate_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
)

func spec() generate.Spec {
	return generate.Spec{
		Nodes: 200, Area: generate.Area{Width: 1000, Height: 300}, Duration: 500 * trace.Second,
		Movement: generate.Waypoint{MinSpeed: 2, MaxSpeed: 10, Pause: 7 * trace.Second},
		Traffic:  generate.Traffic{Flows: 30, PacketSize: 512, PacketRate: 4, FirstStart: trace.Second, LastStart: 20 * trace.Second},
	}
}

func draw(t *testing.T, spec generate.Spec, seed int64) *trace.Scenario {
	t.Helper()
	s, err := spec.Scenario(seed)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestNodesMoveFirstAndPauseAfterEachLeg(t *testing.T) {
	s := draw(t, spec(), 1)
	due, at := map[trace.NodeID]float64{}, s.PositionsAt(-1)
	var speeds, xs float64
	for _, m := range s.Moves {
		if math.Abs(m.At.Seconds()-due[m.Node]) > 1e-6 || m.Speed < 2 || m.Speed > 10 || m.Target.X > 1000 || m.Target.Y > 300 {
			t.Fatalf("%+v was due at %v", m, due[m.Node])
		}
		due[m.Node] += at[m.Node].Distance(m.Target)/m.Speed + 7
		at[m.Node] = m.Target
		speeds, xs = speeds+m.Speed, xs+m.Target.X
	}
	if n := float64(len(s.Moves)); len(due) != 200 || math.Abs(speeds/n-6) > 0.25 || math.Abs(xs/n-500) > 30 {
		t.Errorf("%d nodes move, at a mean of %v m/s, to a mean x of %v", len(due), speeds/n, xs/n)
	}
}

func TestFlowsJoinDistinctPairs(t *testing.T) {
	small := spec()
	small.Nodes = 6
	pairs := map[[2]trace.NodeID]bool{}
	for _, flow := range draw(t, small, 1).Flows {
		if start := flow.Steps[0].At.Seconds(); flow.Source.Node != flow.Destination.Node && start >= 1 && start <= 20 && flow.Rate == 16384 {
			pairs[[2]trace.NodeID{flow.Source.Node, flow.Destination.Node}] = true
		}
	}
	if len(pairs) != 30 {
		t.Errorf("got %d sound pairs", len(pairs))
	}
}

func TestOnlyTheSeedChangesWhatWasDrawnBefore(t *testing.T) {
	larger := spec()
	larger.Duration, larger.Traffic.Flows = 2*larger.Duration, 40
	a, b := draw(t, spec(), 1), draw(t, larger, 1)
	if !reflect.DeepEqual(a.Moves, b.Moves[:len(a.Moves)]) || !reflect.DeepEqual(a.Flows, b.Flows[:30]) {
		t.Error("a longer run with more flows does not begin as the shorter one")
	}
	if reflect.DeepEqual(a.Nodes, draw(t, spec(), 2).Nodes) {
		t.Error("two seeds place the nodes alike")
	}
}

func TestBadSpecsAreRefused(t *testing.T) {
	for what, spoil := range map[string]func(*generate.Spec){
		"no nodes":       func(s *generate.Spec) { s.Nodes = 0 },
		"no area":        func(s *generate.Spec) { s.Area = generate.Area{} },
		"speed NaN":      func(s *generate.Spec) { s.Movement = generate.Waypoint{MaxSpeed: math.NaN()} },
		"too many flows": func(s *generate.Spec) { s.Nodes = 3 },
		"no rate":        func(s *generate.Spec) { s.Traffic.PacketRate = 0 },
	} {
		s := spec()
		spoil(&s)
		if _, err := s.Scenario(1); err == nil {
			t.Error("accepted:", what)
		}
	}
}

// Other packages' tests, and saved experiments, rest on what a seed draws.
func TestASeedKeepsItsMeaning(t *testing.T) {
	s := draw(t, spec(), 1)
	got := fmt.Sprint(s.Nodes[199].Start, len(s.Moves), s.Moves[len(s.Moves)-1], s.Flows[29].Source, s.Flows[29].Destination, s.Flows[29].Steps)
	if want := "{21.250317901727044 151.26774798621355 0} 1375 {499.911991868 s 163 {597.9228933661868 238.67793573126622 0} 6.301942533639114 false false} {111 0} {152 1} [{12.191820241 s 0 0 0}]"; got != want {
		t.Errorf("got %s", got)
	}
}
