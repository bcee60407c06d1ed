package viewer

import (
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// between does what js/lookup.js does.
func between(way []waypoint, at trace.Time) trace.Position {
	next := slices.IndexFunc(way, func(w waypoint) bool { return w.at > at })
	if next < 0 {
		return way[len(way)-1].place
	}
	from, to := way[next-1], way[next]
	share := float64(at-from.at) / float64(to.at-from.at)
	return trace.Position{X: from.place.X + share*(to.place.X-from.place.X), Y: from.place.Y + share*(to.place.Y-from.place.Y)}
}

func TestWaypointsGiveTheScenariosPositions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s := trace.Scenario{Nodes: []trace.Node{{Start: trace.Position{X: 5, Y: 7}}}}
	for at := trace.Time(0); at < 100*trace.Second; at += trace.Time(random.IntN(4)) * trace.Second {
		s.Moves = append(s.Moves, trace.Move{
			At: at, Target: trace.Position{X: 100 * random.Float64(), Y: 100 * random.Float64()},
			Speed: float64(20 * random.IntN(4)), Jump: random.IntN(5) == 0,
		})
	}
	start, end := 10500*trace.Millisecond, 90*trace.Second
	way := wayOf(s.Nodes[0].Start, s.Moves, start, end)
	for at := start; at <= end; at += 250 * trace.Millisecond {
		if got, want := between(way, at), s.PositionsAt(at)[0]; got.Distance(want) > 1e-6 {
			t.Fatalf("at %v: %v, want %v", at, got, want)
		}
	}
}

func TestThinningIsSaid(t *testing.T) {
	s := &trace.Scenario{Nodes: []trace.Node{{}}, Duration: 2000 * trace.Second}
	for i := range mostWaypoints + 10 {
		target := trace.Position{X: float64(i%2) * 1000}
		s.Moves = append(s.Moves, trace.Move{At: trace.Time(i) * 10 * trace.Millisecond, Target: target, Speed: 1})
	}
	history := &analyze.History{End: s.Duration, Step: trace.Second}
	history.Delivered.OneIn, history.Lost.OneIn, history.Requests.OneIn = 8, 1, 2
	page := Page{Scenario: s, Runs: []Run{{Label: "AODV", History: history}}}
	notices, err := page.Write(io.Discard)
	if err != nil || len(notices) != 2 ||
		!strings.HasPrefix(notices[0], "The movement is thinned: a node turns at most once in 0.1 s") ||
		!strings.Contains(notices[1], "draws about 1 in 8 delivered packets and 1 in 2 floods of requests. Its numbers count them all") {
		t.Errorf("%v, %q", err, notices)
	}
	if kept := len(page.data().Nodes[0].Times); kept > mostWaypoints/9 {
		t.Errorf("%d waypoints are kept", kept)
	}
}

func TestAnUnknownValueStaysUnknown(t *testing.T) {
	curve := analyze.Curve{{At: 10, Value: 0.5}, {At: 20, Value: 0.5001}, {At: 30, Value: math.NaN()}, {At: 50, Value: 0.25}}
	got := packCurve(curve, 10, metricData{Decimals: 1, scale: 100})
	if !slices.Equal(got.Steps, []int64{1, 2, 2}) || *got.Values[0] != 500 || got.Values[1] != nil || *got.Values[2] != -250 {
		t.Errorf("got %+v", got)
	}
}

func TestEveryModuleIsInTheScript(t *testing.T) {
	modules, err := sources.ReadDir("js")
	if err != nil {
		t.Fatal(err)
	}
	script := joinModules()
	for _, module := range modules {
		if heading, _, _ := strings.Cut(source("js/"+module.Name()), "\n"); strings.Count(script, heading) != 1 {
			t.Errorf("%s is in the script %d times", module.Name(), strings.Count(script, heading))
		}
	}
}
