package infer

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// field makes up the router lines of nodes that take turns to broadcast, with ns-2's timing.
type field struct {
	places []trace.Position
	reach  float64
	rounds int
	// lossRate is the share of receptions that are missing, as after a collision.
	lossRate float64
	// edit may change each event, or return false to drop it.
	edit func(*trace.Event) bool
	// between runs after each round.
	between func(round int, f *field)
}

func (f field) result() *Result {
	const size = 48
	f.places = slices.Clone(f.places)
	random, s := rand.New(rand.NewPCG(1, 2)), NewScenario()
	now := trace.Second
	for round := range cmp.Or(f.rounds, 4) {
		for sender, from := range f.places {
			now += 3*trace.Millisecond + trace.Time(random.IntN(1e6))
			sent := trace.Event{Time: now, Kind: trace.Send, Node: trace.NodeID(sender), Layer: trace.Router, Packet: trace.Packet{
				Class: trace.Control, Type: "AODV", Size: size, Destination: trace.Endpoint{Node: trace.Broadcast},
			}}
			events := []trace.Event{sent}
			end := now + 2*linkDelay + difs + trace.Time(random.IntN(31))*slot + airtime(size+macSize, defaultRate)
			for node, to := range f.places {
				if metres := from.Distance(to); node != sender && metres <= f.reach && random.Float64() >= f.lossRate {
					e := sent
					e.Time, e.Kind, e.Node = end+flightOf(metres), trace.Receive, trace.NodeID(node)
					e.Link = trace.LinkHeader{Receiver: trace.Broadcast, Transmitter: sent.Node, EtherType: 0x800}
					events = append(events, e)
				}
			}
			slices.SortStableFunc(events, func(a, b trace.Event) int { return cmp.Compare(a.Time, b.Time) })
			for _, e := range events {
				if f.edit == nil || f.edit(&e) {
					s.Record(&e)
				}
			}
		}
		if f.between != nil {
			f.between(round, &f)
		}
	}
	return s.Result("field")
}

// survey gives the positions of the anchors, and asks for the others.
func (f field) survey(anchors ...int) *Survey {
	placed := &trace.Scenario{}
	var unplaced []trace.NodeID
	for node, place := range f.places {
		if slices.Contains(anchors, node) {
			placed.Nodes = append(placed.Nodes, trace.Node{ID: trace.NodeID(node), Start: place})
		} else {
			unplaced = append(unplaced, trace.NodeID(node))
		}
	}
	return f.result().Survey(placed, unplaced)
}

// drawn returns all positions, with the survey's estimates in place of the true ones.
func (f field) drawn(t testing.TB, s *Survey, seed int64) []trace.Position {
	t.Helper()
	if s.Refusal != "" {
		t.Fatal(s.Refusal)
	}
	places := slices.Clone(f.places)
	for _, node := range s.Draw(seed) {
		places[node.ID] = node.Start
	}
	return places
}

// wrongPairs counts the links that are missing, false or of the wrong length.
func (f field) wrongPairs(places []trace.Position, reach float64) (wrong int) {
	for a := range places {
		for b := range a {
			truly, drawn := f.places[a].Distance(f.places[b]), places[a].Distance(places[b])
			if (truly <= f.reach) != (drawn <= reach) || truly <= f.reach && math.Abs(truly-drawn) > 1 {
				wrong++
			}
		}
	}
	return wrong
}

func scatter(nodes int, neighbours float64, seed uint64) field {
	f, random := field{reach: 250}, rand.New(rand.NewPCG(seed, 0))
	side := f.reach * math.Sqrt(float64(nodes)*math.Pi/neighbours)
	for range nodes {
		f.places = append(f.places, trace.Position{X: side * random.Float64(), Y: side * random.Float64()})
	}
	return f
}

func grid(columns, rows int, step, reach float64) field {
	f := field{reach: reach}
	for i := range columns * rows {
		f.places = append(f.places, trace.Position{X: step * float64(i%columns), Y: step * float64(i/columns)})
	}
	return f
}

func TestEachDrawHasTheTrueLinksAndNoOthers(t *testing.T) {
	lossy := scatter(40, 10, 3)
	lossy.lossRate = 0.3
	for name, f := range map[string]field{
		"sparse": scatter(40, 5, 1), "dense": scatter(60, 14, 2), "lossy": lossy, "line": grid(9, 1, 200, 250),
		"grid with no diagonals": grid(5, 5, 200, 250), "grid at the edge of the range": grid(4, 4, 250, 250),
		"line that hears two ahead": grid(9, 1, 100, 250),
	} {
		t.Run(name, func(t *testing.T) {
			s := f.survey()
			for seed := range int64(3) {
				if wrong := f.wrongPairs(f.drawn(t, s, seed), defaultRange); wrong > 0 || len(s.Settings) > 0 {
					t.Errorf("seed %d: %d pairs are wrong; settings %v", seed, wrong, s.Settings)
				}
			}
		})
	}
}

func TestAnchorsFixTheCoordinates(t *testing.T) {
	f := grid(5, 5, 120, 250)
	for node, place := range f.drawn(t, f.survey(0, 4, 22), 1) {
		if place.Distance(f.places[node]) > 1 {
			t.Errorf("node %d is at %v, not %v", node, place, f.places[node])
		}
	}
}

func TestSeedsDrawOtherLayoutsOnlyWhereManyFit(t *testing.T) {
	spread := func(f field) (metres float64, warning string) {
		s := f.survey()
		if !reflect.DeepEqual(s.Draw(1), f.survey().Draw(1)) {
			t.Error("one seed gave two layouts")
		}
		var lengths []float64
		for seed := range int64(6) {
			places := f.drawn(t, s, seed)
			lengths = append(lengths, places[0].Distance(places[len(places)-1]))
		}
		return slices.Max(lengths) - slices.Min(lengths), s.Warnings[0]
	}
	if metres, warning := spread(grid(5, 1, 200, 250)); metres < 50 || !strings.Contains(warning, "each seed draws one") {
		t.Errorf("a chain can bend, but its ends vary by %.1f m: %s", metres, warning)
	}
	if metres, warning := spread(grid(4, 4, 120, 250)); metres > 1 || !strings.Contains(warning, "no layout of another shape") {
		t.Errorf("a mesh is rigid, but its corners vary by %.1f m: %s", metres, warning)
	}
}

func TestNodesThatTookNoPartStayOutOfTheWay(t *testing.T) {
	f := grid(3, 1, 200, 250)
	f.places = append(f.places, trace.Position{X: 200, Y: 300}, trace.Position{X: 200, Y: -300})
	for _, anchors := range [][]int{nil, {0}} {
		s := f.survey(anchors...)
		places := f.drawn(t, s, 1)
		for a := 3; a < len(places); a++ {
			for b := range a {
				if metres := places[a].Distance(places[b]); metres < defaultSenseRange {
					t.Errorf("node %d is %.0f m from node %d", a, metres, b)
				}
			}
		}
		if !strings.Contains(s.Warnings[1], "nodes 3, 4, and no frame") {
			t.Errorf("warnings: %q", s.Warnings)
		}
	}
}

func TestRangeIsInferredOnlyIfTheDefaultIsRuledOut(t *testing.T) {
	for _, c := range []struct {
		f    field
		want string
	}{
		{grid(3, 1, 80, 100), "100"}, {grid(4, 4, 100, 150), "150"}, {grid(4, 4, 270, 400), "400"},
		{grid(3, 1, 200, 210), ""}, // which ns-2's range explains as well
	} {
		all := make([]int, len(c.f.places))
		for i := range all {
			all[i] = i
		}
		for _, anchors := range [][]int{nil, all} {
			if s := c.f.survey(anchors...); s.Settings["radio.range"] != c.want || s.Refusal != "" {
				t.Errorf("%v m with %d anchors: got %v %s, want %q", c.f.reach, len(anchors), s.Settings, s.Refusal, c.want)
			}
		}
	}
}

func TestTracesThatGiveNoLayoutAreRefused(t *testing.T) {
	edited := func(edit func(*trace.Event)) field {
		f := grid(4, 4, 120, 250)
		f.edit = func(e *trace.Event) bool { edit(e); return true }
		return f
	}
	teleport, tower := grid(4, 4, 120, 250), grid(4, 4, 120, 250)
	teleport.between = func(_ int, f *field) { f.places[5].X += 30 }
	tower.places[5].Z, tower.places[10].Z = 150, 100
	shadowed, random := scatter(40, 12, 1), rand.New(rand.NewPCG(1, 1))
	shadowed.rounds, shadowed.edit = 10, func(e *trace.Event) bool {
		return e.Kind == trace.Send || shadowed.places[e.Node].Distance(shadowed.places[e.Link.Transmitter]) < 50+200*random.Float64()
	}
	for want, f := range map[string]field{
		"no router or MAC lines": edited(func(e *trace.Event) { e.Layer = trace.Agent }),
		"its times are rounded":  edited(func(e *trace.Event) { e.Time -= e.Time % trace.Microsecond }),
		"this run used S-MAC":    edited(func(e *trace.Event) { e.Run.MAC = trace.SMAC }),
		"do not follow ns-2's default 802.11": edited(func(e *trace.Event) {
			if e.Kind == trace.Send {
				e.Time -= 2 * trace.Millisecond
			}
		}),
		"one link several lengths": teleport,
		"no layout on flat ground": tower,
		"no one range explains":    shadowed,
	} {
		if s := f.survey(); !strings.Contains(s.Refusal, want) || s.PlacesNodes() {
			t.Errorf("want %q, got %q", want, s.Refusal)
		}
	}
}

func TestPositionsOfAnotherRunAreNoticed(t *testing.T) {
	other := &trace.Scenario{}
	for node, place := range scatter(20, 10, 2).places {
		other.Nodes = append(other.Nodes, trace.Node{ID: trace.NodeID(node), Start: place})
	}
	s := scatter(20, 10, 1).result().Survey(other, nil)
	if len(s.Settings) > 0 || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "may be of another run") {
		t.Errorf("settings %v, warnings %q", s.Settings, s.Warnings)
	}
}

func TestOneMisplacedNodeIsNoticed(t *testing.T) {
	// In the pair, no broadcast has two receivers.
	for _, f := range []field{grid(8, 8, 150, 250), grid(2, 1, 150, 250)} {
		given := &trace.Scenario{}
		for node, place := range f.places {
			given.Nodes = append(given.Nodes, trace.Node{ID: trace.NodeID(node), Start: place})
		}
		if s := f.result().Survey(given, nil); len(s.Warnings) > 0 {
			t.Errorf("the true positions: %q", s.Warnings)
		}
		given.Nodes[0].Start.X -= 200
		if s := f.result().Survey(given, nil); len(s.Settings) > 0 || !strings.Contains(s.Refusal, "distances at nodes 0, 1") {
			t.Errorf("settings %v, refusal %q", s.Settings, s.Refusal)
		}
	}
}

// BenchmarkEstimate times all that follows the reading of a trace, up to the first seed's layout.
func BenchmarkEstimate(b *testing.B) {
	for _, c := range []struct{ nodes, neighbours int }{{100, 6}, {100, 8}, {1000, 8}, {1000, 12}} {
		b.Run(fmt.Sprintf("nodes=%d/neighbours=%d", c.nodes, c.neighbours), func(b *testing.B) {
			f := scatter(c.nodes, float64(c.neighbours), 1)
			f.lossRate, f.rounds = 0.2, 10
			r := f.result()
			var places []trace.Position
			for b.Loop() {
				places = f.drawn(b, r.Survey(&trace.Scenario{}, r.Unplaced), 1)
			}
			b.ReportMetric(float64(f.wrongPairs(places, defaultRange)), "wrong-pairs")
		})
	}
}
