package analyze_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// line is a data packet from node 0 to node 2, at one layer of one node.
type line struct {
	seconds float64
	kind    trace.Kind
	layer   trace.Layer
	node    trace.NodeID
	uid     int64
	reason  trace.Reason
}

func measureLines(options analyze.Options, lines []line, more ...trace.Event) analyze.Result {
	c := analyze.NewCollectorWith(options)
	for _, l := range lines {
		c.Record(&trace.Event{Time: trace.Seconds(l.seconds), Kind: l.kind, Layer: l.layer, Node: l.node, Reason: l.reason,
			Packet: trace.Packet{Class: trace.Data, Type: "exp", UID: l.uid, Size: 100, Hops: -1, Destination: trace.Endpoint{Node: 2}}})
	}
	for i := range more {
		c.Record(&more[i])
	}
	return c.Result()
}

func sent(at float64, uid int64) line { return line{at, trace.Send, trace.Agent, 0, uid, ""} }
func arrived(at float64, uid int64) line {
	return line{at, trace.Receive, trace.Agent, 2, uid, ""}
}
func routed(at float64, uid int64, node trace.NodeID) line {
	return line{at, trace.Forward, trace.Router, node, uid, ""}
}
func dropped(at float64, uid int64, layer trace.Layer, reason trace.Reason) line {
	return line{at, trace.Drop, layer, 0, uid, reason}
}

func wantSome(t *testing.T, what string, got, want analyze.Metrics) {
	t.Helper()
	for metric, value := range want {
		if found, known := got[metric]; math.IsNaN(value) == known || math.Abs(found-value) > 1e-9 {
			t.Errorf("%s: %s is %v (known: %v), want %v", what, metric, found, known, value)
		}
	}
}

func TestEveryPacketEndsInOneClass(t *testing.T) {
	r := measureLines(analyze.Options{}, []line{
		sent(1, 1), dropped(2, 1, trace.Router, trace.LinkFailure), arrived(3, 1), // only its ACK was lost
		sent(4, 2), dropped(5, 2, trace.Router, trace.LinkFailure), dropped(5, 2, trace.MAC, trace.RetryLimit),
		sent(6, 3), dropped(7, 3, trace.MAC, trace.RetryLimit), routed(8, 3, 0), // repaired, and then lost unseen
		sent(9, 4), dropped(9, 4, trace.MAC, trace.Collision), dropped(10, 4, trace.Queue, trace.NoReason),
		sent(11, 5), dropped(12, 5, trace.Router, trace.LinkFailure),
		sent(1000, 6), sent(1999.5, 7), dropped(2000, 6, trace.Queue, trace.RunEnded), // long enough for the first to be forgotten
	})
	got := map[string]int{}
	for _, fate := range r.Fates {
		got[fate.Label()] = fate.Count
	}
	if want := map[string]int{"delivered": 1, "routing: link broke": 2, "queue: full": 1, "in flight at the end": 2, "no recorded fate": 1}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAWindowKeepsThePacketsSentInIt(t *testing.T) {
	reading := func(at float64, left trace.Joules) trace.Event {
		return trace.Event{Time: trace.Seconds(at), Kind: trace.Metered, Energy: trace.Energy{Level: trace.LeftOnly, Left: left, Initial: 10}}
	}
	r := measureLines(analyze.Options{Start: 2 * trace.Second, End: 6 * trace.Second, Bin: 2 * trace.Second},
		[]line{sent(1, 1), sent(2, 2), arrived(2.5, 1), arrived(3, 2), sent(3, 3), sent(5, 4), sent(6, 5), arrived(8, 4), arrived(9, 5)},
		reading(1, 9), reading(3, 7), reading(5, 4), reading(7, 0))
	wantSome(t, "window", r.Metrics, analyze.Metrics{analyze.Sent: 3, analyze.Received: 2, analyze.DelayMean: 2, analyze.EnergyConsumed: 5, analyze.DeadNodes: 0})
	spans := r.OverTime()
	if len(spans) != 2 || spans[1].Start != 4*trace.Second || spans[1].End != 6*trace.Second || len(r.Warnings) != 2 { // no RTR, no MAC
		t.Fatalf("got %+v, with %q", spans, r.Warnings)
	}
	wantSome(t, "first", spans[0].Metrics, analyze.Metrics{analyze.Sent: 2, analyze.DeliveryRatio: 0.5, analyze.DelayMean: 1, analyze.Throughput: 400})
	wantSome(t, "second", spans[1].Metrics, analyze.Metrics{analyze.Sent: 1, analyze.DelayMean: 3, analyze.Throughput: 0, analyze.Collisions: math.NaN()})
}

// chain has nodes 200 m apart, of which the middle one leaves at 100 m/s from 10 s. Its links last to 11.5 s.
func chain() *trace.Scenario {
	return &trace.Scenario{
		Duration: 20 * trace.Second, Nodes: []trace.Node{{}, {ID: 1, Start: trace.Position{X: 200}}, {ID: 2, Start: trace.Position{X: 400}}},
		Moves: []trace.Move{{At: trace.Seconds(10.01), Node: 1, Target: trace.Position{X: 200, Y: 1000}, Speed: 100}},
	}
}

func TestRoutesAreComparedWithTheShortest(t *testing.T) {
	r := measureLines(analyze.Options{Routes: true}, []line{
		sent(1, 1), routed(1, 1, 0), routed(1, 1, 1), arrived(1, 1),
		sent(2, 2), routed(2, 2, 0), routed(2, 2, 1), arrived(2, 2),
		sent(3, 3), routed(3, 3, 0), routed(3, 3, 7), routed(3, 3, 8), routed(3, 3, 1), arrived(3, 3),
		sent(15, 4),
	})
	r.CompareWithShortest(chain(), 250)
	if want := []analyze.Route{{Nodes: []trace.NodeID{0, 1, 2}, Packets: 2}, {Nodes: []trace.NodeID{0, 7, 8, 1, 2}, Packets: 1}}; !reflect.DeepEqual(r.Flows[0].Routes, want) {
		t.Errorf("got %v", r.Flows[0].Routes)
	}
	wantSome(t, "flow", r.Flows[0].Metrics, analyze.Metrics{analyze.ShortestHops: 2, analyze.Stretch: 8.0 / 6, analyze.Reachable: 0.75})
	// Of five nodes, one forwards 3 packets and two forward 1.
	wantSome(t, "run", r.Metrics, analyze.Metrics{analyze.ForwardingFairness: 25.0 / (5 * 11), analyze.EnergyFairness: math.NaN()})
}

func TestConnectivity(t *testing.T) {
	spans := analyze.MeasureConnectivityIn(chain(), 250, analyze.Spans(0, 15*trace.Second, 5*trace.Second))
	wantSome(t, "before", spans[1].Metrics, analyze.Metrics{analyze.Neighbors: 4.0 / 3, analyze.LinkChanges: 0, analyze.Partitions: 1, analyze.ConnectedPairs: 1})
	wantSome(t, "across", spans[2].Metrics, analyze.Metrics{analyze.Neighbors: 0.4, analyze.LinkChanges: 2, analyze.Partitions: 2.4, analyze.ConnectedPairs: 0.3})
}

func TestBroadcastsHaveTheirOwnCounts(t *testing.T) {
	event := func(kind trace.Kind) trace.Event {
		return trace.Event{Kind: kind, Layer: trace.Agent, Packet: trace.Packet{Class: trace.Data, Destination: trace.Endpoint{Node: trace.Broadcast}}}
	}
	r := measureLines(analyze.Options{}, nil, event(trace.Send), event(trace.Receive), event(trace.Receive))
	wantSome(t, "run", r.Metrics, analyze.Metrics{analyze.BroadcastsSent: 1, analyze.BroadcastsReceived: 2, analyze.Sent: 0, analyze.DeliveryRatio: math.NaN()})
}

func TestNamePatterns(t *testing.T) {
	for _, c := range []struct {
		pattern, path string
		want          analyze.Named
	}{
		{"{protocol}-{nodes}-{seed}.tr", "runs/PL-AOMDV-CCF-50-3.tr.gz", analyze.Named{Protocol: "pl-aomdv-ccf", Seed: "3", Parameters: []analyze.Parameter{{Name: "nodes", Value: "50"}}}},
		{"v{speed}/*_{run}.tr", "/data/v2.5/out_a.tr", analyze.Named{Seed: "a", Parameters: []analyze.Parameter{{Name: "speed", Value: "2.5"}}}},
	} {
		pattern, err := analyze.ParseNamePattern(c.pattern)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := pattern.Read(c.path); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v, %v", c.path, got, err)
		}
		if _, err := pattern.Read("other.tr"); err == nil {
			t.Errorf("%s fits any name", c.pattern)
		}
	}
	for _, bad := range []string{"plain.tr", "{a}-{a}", "{}", "{sent}", "{a b}"} {
		if _, err := analyze.ParseNamePattern(bad); err == nil {
			t.Error("accepted:", bad)
		}
	}
}
