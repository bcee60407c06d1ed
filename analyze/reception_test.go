package analyze_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// road has node 0 at the origin, node 1 at exactly 100 m, and node 7 at 400 m, from where it drives up at 100 m/s.
func road() *trace.Scenario {
	return &trace.Scenario{
		Duration: 10 * trace.Second,
		Nodes:    []trace.Node{{ID: 0}, {ID: 1, Start: trace.Position{X: 100}}, {ID: 7, Start: trace.Position{X: 400}}},
		Moves:    []trace.Move{{At: trace.Second, Node: 7, Speed: 100}},
	}
}

// bandsOf measures broadcasts from node 0, one in each second from 1 on, given who receives each a second later.
func bandsOf(s *trace.Scenario, options analyze.Options, width int, hearers ...[]trace.NodeID) string {
	options.Broadcasts = true
	c := analyze.NewCollectorWith(options)
	record := func(kind trace.Kind, second int, node trace.NodeID, uid int) {
		c.Record(&trace.Event{Time: trace.Time(second) * trace.Second, Kind: kind, Layer: trace.Agent, Node: node, Packet: trace.Packet{
			Class: trace.Data, Type: trace.PBCType, UID: int64(uid), Destination: trace.Endpoint{Node: trace.Broadcast},
		}})
	}
	record(trace.Send, 1, 0, 0)
	for uid, nodes := range hearers {
		if uid+1 < len(hearers) {
			record(trace.Send, uid+2, 0, uid+1)
		}
		for _, node := range nodes {
			record(trace.Receive, uid+2, node, uid)
		}
	}
	r := c.Result()
	r.MeasureReception(s)
	analyze.AlignBands([]analyze.Group{{Results: []analyze.Result{r}}}, width)
	var text []string
	for _, band := range r.Bands() {
		if m := band.Metrics; len(m) > 0 {
			text = append(text, fmt.Sprintf("%d-%d: %g of %g at %.0f m",
				band.From, band.To, m[analyze.Received], m[analyze.Expected], m[analyze.DistanceMean]))
		}
	}
	return strings.Join(text, "; ") + fmt.Sprintf("; %g sent to single nodes", r.Metrics[analyze.Sent])
}

func TestReceptionGoesByTheDistanceAtSending(t *testing.T) {
	// Node 7 is at 400, 300 and 200 m when they are sent. A repeat counts once.
	hearers := [][]trace.NodeID{{1, 1}, {}, {1, 7}}
	absent := road()
	absent.Settings = trace.Settings{trace.AbsentNodes: {Value: trace.AbsentOff}}
	absent.Changes = []trace.NodeChange{{Node: 1, TimedChange: trace.TimedChange{At: 1500 * trace.Millisecond, What: trace.Leave}}}
	for name, c := range map[string]struct{ got, want string }{
		"bands end after the first with no reception": {
			bandsOf(road(), analyze.Options{}, 100, hearers...),
			"0-100: 2 of 3 at 100 m; 100-200: 1 of 1 at 200 m; 200-300: 0 of 1 at 300 m",
		},
		"a round width": {
			bandsOf(road(), analyze.Options{}, 0, hearers...),
			"90-100: 2 of 3 at 100 m; 190-200: 1 of 1 at 200 m; 290-300: 0 of 1 at 300 m",
		},
		"only what is sent from the start to the end": {
			bandsOf(road(), analyze.Options{Start: 2 * trace.Second, End: 3500 * trace.Millisecond}, 1000, hearers...),
			"0-1000: 2 of 4 at 175 m",
		},
		"an absent node": {
			bandsOf(absent, analyze.Options{}, 100, []trace.NodeID{1}, nil, nil),
			"0-100: 1 of 1 at 100 m; 100-200: 0 of 1 at 200 m",
		},
	} {
		if want := c.want + "; 0 sent to single nodes"; c.got != want {
			t.Errorf("%s: got %s, want %s", name, c.got, want)
		}
	}
}
