package registry_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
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

// harsh draws a scenario with partitions, overload, deaths and odd settings.
func harsh(t *testing.T, seed int64) *replaytest.Network {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	nodes := 2 + random.IntN(25)
	network := draw(t, generate.Spec{
		Nodes: nodes, Area: generate.Area{Width: 200 + 1200*random.Float64(), Height: 600}, Duration: 45 * trace.Second,
		Movement: generate.Waypoint{MaxSpeed: 20 * float64(random.IntN(4)), Pause: trace.Time(random.IntN(3)) * trace.Second},
		Traffic: generate.Traffic{Flows: 1 + random.IntN(min(nodes, 10)), PacketSize: 1 + random.IntN(1000), PacketRate: 0.2 + 15*random.Float64(),
			Jitter: random.IntN(2) == 0, LastStart: trace.Time(random.IntN(10)) * trace.Second},
	}, seed).Set(
		"energy.initial="+pick("0", "1", "3", "100"), "energy.idle_power="+pick("0", "0.02"),
		"queue.length="+pick("2", "5", "50"), "queue.type="+pick("priority", "drop-tail", "cmu", "classes"), "mac.rts_threshold="+pick("0", "3000"),
		"radio.model="+pick("ns2", "glomosim"), "aodv.profile="+pick("ns2", "glomosim"), "aomdv.link_feedback="+pick("on", "off"), "aomdv.split="+pick("on", "off"),
	)
	for i := range network.Flows {
		vary(&network.Flows[i], random)
	}
	return network
}

// vary may give a CBR flow another source, TCP, or its own node for a destination.
func vary(flow *trace.Flow, random *rand.Rand) {
	flow.Bursts = trace.Bursts{On: trace.Second, Off: trace.Second / 2, Shape: 1.5}
	switch random.IntN(6) {
	case 0:
		flow.Kind, flow.PacketType = trace.Exponential, "exp"
	case 1:
		flow.Kind, flow.PacketType = trace.Pareto, "pareto"
	case 2:
		flow.Kind, flow.MaxPackets = trace.FTP, 500*random.IntN(2)
	}
	if flow.Kind == trace.FTP || random.IntN(3) == 0 {
		flow.PacketType, flow.SegmentSize = "tcp", 200+random.IntN(1300)
		flow.TCP = &trace.TCP{Variant: []trace.TCPVariant{trace.Tahoe, trace.Reno, trace.NewReno}[random.IntN(3)],
			Window: 1 + random.IntN(40), InitialWindow: 1 + random.IntN(4), DelayedAck: trace.Time(random.IntN(2)) * 100 * trace.Millisecond}
	}
	if random.IntN(20) == 0 {
		flow.Destination.Node = flow.Source.Node
	}
}

func TestEveryPacketHasAFateAndEnergyOnlyFalls(t *testing.T) {
	forEveryProtocolAndSeed(t, func(t *testing.T, protocol protocols.Protocol, seed int64) {
		pending, left, sent := map[int64]bool{}, map[trace.NodeID]trace.Joules{}, 0
		stream(t, harsh(t, seed), protocol, replay.Options{Seed: seed, Detail: replay.Frames}, func(e *trace.Event) {
			before, metered := left[e.Node]
			if metered && before == 0 && (e.Kind == trace.Send || e.Kind == trace.Forward || e.Kind == trace.Fired) {
				t.Fatalf("a dead node acts: %+v", e)
			}
			if e.Energy.Level != trace.NoBattery && !e.Energy.Unlimited {
				if left[e.Node] = e.Energy.Left; metered && e.Energy.Left > before || e.Energy.Left < 0 {
					t.Fatalf("energy goes from %v: %+v", before, e)
				}
			}
			switch {
			case e.Packet.Class != trace.Data && e.Packet.Class != trace.TransportAck:
			case e.Layer == trace.Agent && e.Kind == trace.Send:
				pending[e.Packet.UID] = true
				sent++
			case e.Kind == trace.Drop && e.Reason == trace.NoReason && e.Layer != trace.Queue: // where it means a full queue
				t.Fatalf("a drop has no reason: %+v", e)
			case e.Layer == trace.Agent && e.Kind == trace.Receive, e.Kind == trace.Drop && e.Layer != trace.MAC:
				delete(pending, e.Packet.UID)
			}
		})
		if sent == 0 || len(pending) > 0 {
			t.Errorf("of %d packets, these have no fate: %v", sent, pending)
		}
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
		network := harsh(t, seed)
		network.Duration /= 3
		var results []analyze.Result
		for _, detail := range []replay.Detail{replay.Metrics, replay.Packets} {
			collector := analyze.NewCollector()
			stream(t, network, protocol, replay.Options{Seed: seed, Detail: detail}, collector.Record)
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
