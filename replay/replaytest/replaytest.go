// Package replaytest is a kit for testing a protocol. A [Network] runs it on a few nodes through the real engine, a
// [Bench] holds a single router for tests of one rule, and [CheckProperties] tries it on random scenarios.
package replaytest

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
)

// Network is a scenario in the making.
type Network struct{ trace.Scenario }

// XY is a position on the ground.
type XY [2]float64

// New places nodes 0, 1, 2, ... for a run of the given seconds.
func New(seconds float64, positions ...XY) *Network {
	n := &Network{trace.Scenario{Duration: trace.Seconds(seconds), Settings: trace.Settings{}}}
	for _, p := range positions {
		n.Add(p)
	}
	return n
}

// Chain places nodes 200 m apart, so that each reaches only the next.
func Chain(seconds float64, nodes int) *Network {
	n := New(seconds)
	for i := range nodes {
		n.Add(XY{100 + 200*float64(i), 500})
	}
	return n
}

// Diamond joins node 0 to node 3 through either node 1 or node 2.
func Diamond(seconds float64) *Network {
	return New(seconds, XY{100, 500}, XY{300, 600}, XY{300, 400}, XY{500, 500})
}

// Add places one more node.
func (n *Network) Add(p XY) *Network {
	n.Nodes = append(n.Nodes, trace.Node{ID: trace.NodeID(len(n.Nodes)), Start: trace.Position{X: p[0], Y: p[1]}})
	return n
}

// Flow sends count packets of 512 bytes, one every interval from start; a count of 0 is no limit.
func (n *Network) Flow(from, to trace.NodeID, start, interval float64, count int) *Network {
	port := int32(len(n.Flows))
	n.Flows = append(n.Flows, trace.Flow{
		Source: trace.Endpoint{Node: from, Port: port}, Destination: trace.Endpoint{Node: to, Port: port},
		Kind: trace.CBR, PacketType: "cbr", PacketSize: 512, Rate: trace.BitRate(8 * 512 / interval), MaxPackets: count,
		Steps: []trace.Step{{At: trace.Seconds(start), Action: trace.Start}},
	})
	return n
}

// Leave sends node far away at 5000 m/s.
func (n *Network) Leave(node trace.NodeID, at float64) *Network {
	away := trace.Position{X: n.Nodes[node].Start.X, Y: 9000 + 1000*float64(node)}
	return n.move(trace.Move{At: trace.Seconds(at), Node: node, Target: away, Speed: 5000})
}

// Jump puts node at p.
func (n *Network) Jump(node trace.NodeID, at float64, p XY) *Network {
	return n.move(trace.Move{At: trace.Seconds(at), Node: node, Target: trace.Position{X: p[0], Y: p[1]}, Jump: true})
}

func (n *Network) move(m trace.Move) *Network {
	n.Moves = append(n.Moves, m)
	slices.SortStableFunc(n.Moves, func(a, b trace.Move) int { return cmp.Compare(a.At, b.At) })
	return n
}

// Set takes settings as KEY=VALUE.
func (n *Network) Set(pairs ...string) *Network {
	for _, pair := range pairs {
		key, value, _ := strings.Cut(pair, "=")
		n.Settings[key] = trace.Setting{Value: value}
	}
	return n
}

// Run returns every event of one run.
func (n *Network) Run(t testing.TB, protocol protocols.Protocol, seed int64) Events {
	t.Helper()
	plan, err := replay.Prepare(&n.Scenario, protocol)
	if err != nil {
		t.Fatal(err)
	}
	var events Events
	keep := trace.SinkFunc(func(e *trace.Event) { events = append(events, *e) })
	if err := plan.Run(t.Context(), replay.Options{Seed: seed, Detail: replay.Frames}, keep); err != nil {
		t.Fatal(err)
	}
	return events
}

// Battery gives node its own battery.
func (n *Network) Battery(node trace.NodeID, initial trace.Joules) *Network {
	n.Nodes[node].Battery = initial
	return n
}
