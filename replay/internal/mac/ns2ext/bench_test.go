package ns2ext_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
)

// bench is a row of nodes on 802.11Ext.
type bench struct {
	trace.Scenario
	protocol string
	events   []trace.Event
	quirks   map[string]int
}

func newBench(seconds float64, xs ...float64) *bench {
	b := &bench{Scenario: trace.Scenario{Duration: trace.Seconds(seconds)}, protocol: "direct"}
	for i, x := range xs {
		b.Nodes = append(b.Nodes, trace.Node{ID: trace.NodeID(i), Start: trace.Position{X: x}})
	}
	return b
}

// add gives a node a packet at each time, and returns their flow.
func (b *bench) add(from, to trace.NodeID, packetType string, size int32, times ...float64) *trace.Flow {
	flow := trace.Flow{Source: trace.Endpoint{Node: from}, Destination: trace.Endpoint{Node: to},
		Kind: trace.Recorded, PacketType: packetType}
	for _, at := range times {
		flow.Packets = append(flow.Packets, trace.RecordedPacket{At: trace.Seconds(at), Size: size})
	}
	b.Flows = append(b.Flows, flow)
	return &b.Flows[len(b.Flows)-1]
}

// beacon makes a node broadcast 200 bytes at each time.
func (b *bench) beacon(from trace.NodeID, times ...float64) *trace.Flow {
	return b.add(from, trace.Broadcast, trace.PBCType, 200, times...)
}

// pace starts a flow that sends at the given interval.
func (b *bench) pace(kind trace.FlowKind, to trace.NodeID, size int, interval, start float64) *trace.Flow {
	b.Flows = append(b.Flows, trace.Flow{Destination: trace.Endpoint{Node: to}, Kind: kind, PacketType: "cbr",
		PacketSize: size, Rate: trace.BitRate(8 * float64(size) / interval),
		Steps: []trace.Step{{At: trace.Seconds(start)}}})
	return &b.Flows[len(b.Flows)-1]
}

func (b *bench) jump(node trace.NodeID, at, x float64) {
	b.Moves = append(b.Moves, trace.Move{At: trace.Seconds(at), Node: node, Target: trace.Position{X: x}, Jump: true})
}

func (b *bench) prepare(settings ...string) (*replay.Plan, error) {
	b.Settings = trace.Settings{"mac.type": {Value: "802.11ext"}}
	for _, pair := range settings {
		key, value, _ := strings.Cut(pair, "=")
		b.Settings[key] = trace.Setting{Value: value}
	}
	protocol, err := registry.Find(b.protocol)
	if err != nil {
		return nil, err
	}
	return replay.Prepare(&b.Scenario, protocol)
}

func (b *bench) run(t *testing.T, settings ...string) *bench {
	t.Helper()
	plan, err := b.prepare(settings...)
	if err != nil {
		t.Fatal(err)
	}
	b.events, b.quirks = nil, map[string]int{}
	err = plan.Run(t.Context(), replay.Options{Seed: 1, Detail: replay.Frames}, trace.SinkFunc(func(e *trace.Event) {
		if e.Kind == trace.Quirked {
			b.quirks[e.Quirk.Name] = e.Quirk.Count
		} else if e.Layer != trace.Router || e.Kind == trace.Drop {
			b.events = append(b.events, *e)
		}
	}))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *bench) filter(keep func(*trace.Event) bool) []trace.Event {
	return slices.DeleteFunc(slices.Clone(b.events), func(e trace.Event) bool { return !keep(&e) })
}

// received returns the sources of the packets that reached a node's agents, in order.
func (b *bench) received(node trace.NodeID) (sources []trace.NodeID) {
	for _, e := range b.events {
		if e.Layer == trace.Agent && e.Kind == trace.Receive && e.Node == node {
			sources = append(sources, e.Packet.Source.Node)
		}
	}
	return sources
}

// expectTimes compares the microseconds after start at which a layer did something, from then on.
func (b *bench) expectTimes(t *testing.T, kind trace.Kind, layer trace.Layer, start float64, want ...float64) {
	t.Helper()
	var got []float64
	for _, e := range b.events {
		if since := e.Time - trace.Seconds(start); e.Kind == kind && e.Layer == layer && since >= 0 {
			got = append(got, float64(since)/1000)
		}
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.0011 }) {
		t.Errorf("got %v µs, want %v", got, want)
	}
}
