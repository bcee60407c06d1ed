package replay_test

import (
	"os"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// quirkCase shows one of ns-2's bugs by a number that differs with it and without. TCP's are in its own package.
type quirkCase struct {
	name, protocol string
	network        *replaytest.Network
	measure        func(replaytest.Events) float64
	with, without  float64
	within         float64
}

func lastSize(events replaytest.Events) float64 { return float64(events[len(events)-1].Packet.Size) }

func lastRoutedSize(events replaytest.Events) float64 { return lastSize(events.Routed().At(0)) }

func countAt(node trace.NodeID, message trace.Message, from float64) func(replaytest.Events) float64 {
	return func(events replaytest.Events) float64 {
		return float64(len(events.Control(message).At(node).Between(from, 1e6)))
	}
}

// failedRepair has the last relay of a chain lose the destination, and then a neighbour of that relay ask for it.
func failedRepair(seconds float64) *replaytest.Network {
	return replaytest.Chain(seconds, 5).Add(replaytest.XY{700, 700}).Flow(0, 4, 1, 0.25, 0).Flow(5, 4, 6.1, 1, 1).Leave(4, 5.1)
}

func routingQuirks() []quirkCase {
	exponential := replaytest.Chain(4, 2).Flow(0, 1, 1, 0.5, 4).Leave(1, 1.7)
	exponential.Flows[0].PacketType = "exp"
	// Relay 1 loses node 2 and keeps the packet, until node 3 has come to answer from its cache.
	salvage := replaytest.Chain(5, 3).Add(replaytest.XY{600, 800}).Flow(0, 2, 1, 2, 2).Set("dsr.flow_state=false").
		Jump(2, 2, replaytest.XY{600, 700}).Flow(3, 2, 2.1, 1, 1).Jump(3, 2.5, replaytest.XY{450, 600})
	// Node 0 overhears nothing of the break but the request in which node 1 spreads it.
	bystander := replaytest.Chain(5, 4).Add(replaytest.XY{100, 9000}).Flow(1, 3, 1, 0.5, 3).Leave(3, 1.7).
		Flow(1, 3, 2.2, 1, 1).Flow(0, 4, 2.6, 1, 1)
	cases := []quirkCase{
		{"aodv-repair-timer", "aodv", failedRepair(14), func(events replaytest.Events) float64 {
			return events.Control(trace.RouteError).At(3).Times()[0]
		}, 12.52, 7.27, 0.02},
		{"aodv-dead-route", "aodv", failedRepair(7), countAt(3, trace.Reply, 6), 1, 0, 0},
		{"aodv-unknown-type", "aodv", exponential, func(events replaytest.Events) float64 {
			return float64(10*quirksOf(events)["aodv-unknown-type"]) + countAt(0, trace.RouteError, 0)(events)
		}, 20, 1, 0},
		{"dsr-header-size", "dsr", replaytest.Chain(2, 5).Flow(0, 4, 1, 1, 1), func(events replaytest.Events) float64 {
			return lastSize(events.Control(trace.Request).At(3))
		}, 92, 44, 0},
		{"dsr-header-size", "dsr", salvage, func(events replaytest.Events) float64 { return lastSize(events.Routed().At(1)) }, 556, 544, 0},
		{"dsr-node-zero", "dsr", bystander, func(events replaytest.Events) float64 {
			return float64(events.Control(trace.Request).At(0).Between(2.6, 2.62)[0].Route.Broken)
		}, 1, 0, 0},
		{"dsdv-released", "dsdv", oneHop(30).Flow(0, 1, 0.001, 1, 1), lastRoutedSize, 552, 532, 0},
	}
	for _, protocol := range []string{"aomdv", "dsdv", "olsr"} {
		n := withFTP(oneHop(31), 1, trace.Reno)
		n.Flows[0].Steps[0].At = 30 * trace.Second
		cases = append(cases, quirkCase{"second-ip-header", protocol, n, lastRoutedSize, 1060, 1040, 0})
	}
	return cases
}

func lowerQuirks() []quirkCase {
	delivered := func(events replaytest.Events) float64 { return float64(len(events.Delivered())) }
	// The receiver leaves during each packet's DATA frame, and so fails that once, and then every RTS.
	flickering := oneHop(8).Flow(0, 1, 1, 1, 0).Set("mac.cw_min=1", "mac.long_retry_limit=2")
	for _, at := range []float64{2, 3} {
		flickering.Jump(1, at+0.0006, replaytest.XY{2000, 100}).Jump(1, at+0.5, replaytest.XY{200, 100})
	}
	return []quirkCase{
		{"queue-one-short", "direct", oneHop(4).Flow(0, 1, 1, 1, 1).Flow(0, 1, 2, 1e-6, 20).Set("queue.length=5"), delivered, 6, 7, 0},
		{"red-unset", "direct", overloaded(15, "queue.red_weight=0.002"), meanDelay, 284, 145, 10},
		{"cut-off", "direct", replaytest.New(3, replaytest.XY{10, 10}, replaytest.XY{580, 10}).Flow(0, 1, 1, 1, 2).Set("radio.tx_gain=100"),
			delivered, 0, 2, 0},
		{"retry-count", "direct", flickering, func(events replaytest.Events) float64 {
			return float64(len(events.Between(3, 4).Where(func(e *trace.Event) bool { return e.Reason == trace.RetryLimit })))
		}, 1, 2, 0},
		{"idle-energy", "direct", oneHop(10).Flow(0, 1, 1, 1, 1).Battery(0, 4).Set("energy.idle_power=1"), func(events replaytest.Events) float64 {
			for _, e := range events.At(0) {
				if e.Kind == trace.Metered && e.Energy.Left == 0 {
					return e.Time.Seconds()
				}
			}
			return -1
		}, -1, 4, 0.01},
	}
}

func TestEachQuirkIsCopiedAndCanBeLeftOut(t *testing.T) {
	manual, err := os.ReadFile("../docs/quirks.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range append(routingQuirks(), lowerQuirks()...) {
		t.Run(c.name+"/"+c.protocol, func(t *testing.T) {
			protocol, err := registry.Find(c.protocol)
			if err != nil {
				t.Fatal(err)
			}
			replaytest.Near(t, "with it", c.measure(c.network.Run(t, protocol, 1)), c.with, c.within)
			replaytest.Near(t, "without", c.measure(c.network.Set("ns2.quirks=false").Run(t, protocol, 1)), c.without, c.within)
			if !strings.Contains(string(manual), "| `"+c.name+"` |") {
				t.Error("docs/quirks.md does not list it")
			}
		})
	}
}
