package registry_test

import (
	"context"
	"flag"
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
)

var seeds = flag.Int64("seeds", 12, "random scenarios for each property and protocol")

func stream(t testing.TB, n *replaytest.Network, protocol protocols.Protocol, options replay.Options, sink trace.SinkFunc) {
	t.Helper()
	plan, err := replay.Prepare(&n.Scenario, protocol)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // only a hang takes this long
	defer cancel()
	if err := plan.Run(ctx, options, sink); err != nil {
		t.Fatal(err)
	}
}

func forEveryProtocolAndSeed(t *testing.T, test func(t *testing.T, protocol protocols.Protocol, seed int64)) {
	for _, protocol := range registry.All() {
		for seed := range *seeds {
			t.Run(fmt.Sprint(protocol.Name, "/", seed), func(t *testing.T) {
				t.Parallel()
				test(t, protocol, seed)
			})
		}
	}
}

func TestWhatEveryProtocolMustDo(t *testing.T) {
	forEveryProtocolAndSeed(t, func(t *testing.T, protocol protocols.Protocol, seed int64) {
		replaytest.CheckProperties(t, protocol, seed)
	})
}

// connected returns the first of the seed's networks in which every node can reach every other.
func connected(t *testing.T, seed int64) *replaytest.Network {
	for try := 1000 * seed; ; try++ {
		n := draw(t, generate.Spec{
			Nodes: 20, Area: generate.Area{Width: 900, Height: 600}, Duration: 220 * trace.Second,
			Traffic: generate.Traffic{Flows: 4, PacketSize: 512, PacketRate: 1, Jitter: true, FirstStart: trace.Second, LastStart: 20 * trace.Second},
		}, try)
		reached := []trace.Node{n.Nodes[0]}
		known := map[trace.NodeID]bool{0: true}
		for i := 0; i < len(reached); i++ {
			for _, node := range n.Nodes {
				if !known[node.ID] && node.Start.Distance(reached[i].Start) < 250 {
					known[node.ID], reached = true, append(reached, node)
				}
			}
		}
		if len(reached) == len(n.Nodes) {
			return n
		}
	}
}

// An untraced run takes short cuts that a traced one does not.
func TestTracingChangesNoResult(t *testing.T) {
	forEveryProtocolAndSeed(t, func(t *testing.T, protocol protocols.Protocol, seed int64) {
		network := replaytest.Harsh(t, seed)
		network.Duration /= 3
		var results []analyze.Result
		for _, detail := range []replay.Detail{replay.Metrics, replay.Packets} {
			collector := analyze.NewCollector()
			stream(t, network, protocol, replay.Options{Seed: seed, Detail: detail, FrameSent: collector.RecordFrameSent}, collector.Record)
			results = append(results, collector.Result())
		}
		if untraced, traced := results[0], results[1]; !reflect.DeepEqual(untraced.Nodes, traced.Nodes) {
			t.Errorf("untraced %v\ntraced %v", untraced.Nodes, traced.Nodes)
		}
	})
}

func TestAQuietConnectedNetworkDelivers(t *testing.T) {
	const settled = 120 * trace.Second
	forEveryProtocolAndSeed(t, func(t *testing.T, protocol protocols.Protocol, seed int64) {
		pending, sent := map[int64]bool{}, 0
		stream(t, connected(t, seed).Set("energy.initial=1000", "radio.model="+[]string{"ns2", "glomosim"}[seed%2], "radio.range=250"), protocol, replay.Options{Seed: seed}, func(e *trace.Event) {
			if e.Layer == trace.Agent && e.Kind == trace.Send && e.Time > settled {
				pending[e.Packet.UID] = true
				sent++
			} else if e.Layer == trace.Agent && e.Kind == trace.Receive {
				delete(pending, e.Packet.UID)
			}
		})
		if sent < 300 || 20*len(pending) >= sent {
			t.Errorf("%d of %d packets are lost", len(pending), sent)
		}
	})
}

// BenchmarkPerFrame gives each protocol's time for each frame sent, on one moving and one quiet network.
func BenchmarkPerFrame(b *testing.B) {
	quiet := busy(50, 200)
	quiet.Movement, quiet.Traffic.Flows, quiet.Traffic.PacketRate = generate.Waypoint{}, 4, 2
	for i, spec := range []generate.Spec{busy(50, 100), quiet} {
		network := draw(b, spec, 1).Set("energy.initial=1000", "mac.data_rate=2Mb")
		for _, protocol := range registry.All() {
			b.Run([]string{"moving/", "quiet/"}[i]+protocol.Name, func(b *testing.B) {
				frames := 0
				for b.Loop() {
					stream(b, network, protocol, replay.Options{Seed: 1}, func(e *trace.Event) {
						if e.Layer == trace.MAC && e.Kind == trace.Send {
							frames++
						}
					})
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(frames), "ns/frame")
			})
		}
	}
}
