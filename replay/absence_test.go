package replay_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// order gives node a change at each of the times, taking the orders in turn.
func order(n *replaytest.Network, node trace.NodeID, orders string, times ...float64) *replaytest.Network {
	whats := strings.Fields(orders)
	for i, at := range times {
		change := trace.TimedChange{At: trace.Seconds(at), What: whats[i%len(whats)]}
		n.Changes = append(n.Changes, trace.NodeChange{Node: node, TimedChange: change})
	}
	slices.SortStableFunc(n.Changes, func(a, b trace.NodeChange) int { return cmp.Compare(a.At, b.At) })
	return n
}

func isSend(e *trace.Event) bool { return e.Kind == trace.Send || e.Kind == trace.Forward }

func TestAnAbsentRelayCarriesNothing(t *testing.T) {
	for _, model := range []string{"radio.model=ns2", "radio.model=glomosim"} {
		chain := func() *replaytest.Network {
			return replaytest.Chain(30, 3).Flow(0, 2, 0.5, 0.25, 0).Set(model, "radio.range=250")
		}
		events := order(chain(), 1, "enter leave", 2, 8, 12).Set("nodes.absent=off").Run(t, aodv.Protocol(), 1)
		delivered := events.Delivered()
		replaytest.Equal(t, model+": delivered while absent", len(delivered.Between(0, 2))+len(delivered.Between(8, 12)), 0)
		if len(delivered.Between(2, 8)) < 20 || len(delivered.Between(12, 30)) < 50 {
			t.Errorf("%s: little is delivered while the relay is present: %v", model, delivered.Times())
		}

		relayed := order(chain(), 1, "enter leave", 2, 8, 12).Run(t, aodv.Protocol(), 1)
		replaytest.Equal(t, model+": by default", relayed.Delivered().Times(), chain().Run(t, aodv.Protocol(), 1).Delivered().Times())
	}
}

// ns-2's off stops only the radio, so the source and its router would still count as sending.
func TestAbsenceSilencesTheLayersThatOffDoesNot(t *testing.T) {
	sends := func(orders string) int {
		n := order(replaytest.Chain(10, 2).Flow(0, 1, 1, 1, 0), 0, orders, 4.5).Set("nodes.absent=off")
		return len(n.Run(t, aodv.Protocol(), 1).At(0).Between(4.5, 10).Where(isSend))
	}
	replaytest.Equal(t, "sends after leaving", sends("leave"), 0)
	replaytest.Within(t, "sends after off", sends("off"), 5, 1000)
}

func TestAnAbsentNodeSpendsNothing(t *testing.T) {
	for _, model := range []string{"radio.model=ns2", "radio.model=glomosim"} {
		n := replaytest.Chain(20, 3).Flow(0, 1, 1, 0.1, 0)
		n.Set(model, "nodes.absent=off", "energy.initial=100", "energy.idle_power=1", "energy.rx_power=1")
		order(n, 2, "enter leave", 5, 8)
		if model == "radio.model=ns2" {
			order(n, 2, "off on", 9, 10)
		}
		replaytest.Near(t, model+": joules", n.Run(t, aodv.Protocol(), 1).Spent(2), 3, 0.05)
	}
}

func TestARouterStartsWhenItsNodeEnters(t *testing.T) {
	dsdv, err := registry.Set().Own(&trace.Scenario{Protocol: "dsdv"})
	if err != nil {
		t.Fatal(err)
	}
	for seed := range int64(5) {
		n := order(order(replaytest.Chain(60, 2), 0, "enter", 40), 1, "enter", 99).Set("nodes.absent=off")
		replaytest.Within(t, "the first update", n.Run(t, dsdv, seed).Where(isSend).Times()[0], 40, 42)
	}
}

func TestEveryProtocolCopesWithNodesThatComeAndGo(t *testing.T) {
	for _, protocol := range registry.Set().All() {
		for _, model := range []string{"radio.model=ns2", "radio.model=glomosim"} {
			n := replaytest.Diamond(12).Flow(0, 3, 0.5, 0.1, 0).Set(model, "nodes.absent=off")
			n.Flow(2, 1, 1.25, 0.5, 0).Flow(2, 1, 3.4, 0.001, 200) // so that node 2 leaves with a route and a full queue
			order(n, 0, "leave enter", 3.001, 3.002, 6, 7)
			order(n, 1, "enter leave", 1, 4, 5, 9)
			order(n, 2, "leave enter", 3.5, 8)
			checkAbsences(t, protocol.Name+", "+model, n.Outages(), n.Run(t, protocol, 1))
		}
	}
}

// checkAbsences wants no send from an absent node, and a fate for each packet.
func checkAbsences(t *testing.T, name string, outages []trace.Absence, events replaytest.Events) {
	t.Helper()
	pending := map[int64]bool{}
	for _, e := range events {
		isAbsent := slices.ContainsFunc(outages, func(a trace.Absence) bool { return a.Node == e.Node && a.Covers(e.Time) })
		switch {
		case isAbsent && (isSend(&e) || e.Kind == trace.Fired || e.Kind == trace.Receive && e.Layer != trace.MAC):
			t.Fatalf("%s: an absent node acts: %+v", name, e)
		case e.Packet.Class != trace.Data:
		case isAbsent && e.Kind == trace.Drop && e.Layer != trace.MAC && e.Reason != trace.NodeAbsent:
			t.Fatalf("%s: an absent node gives another reason: %+v", name, e)
		case e.Layer == trace.Agent && e.Kind == trace.Send:
			pending[e.Packet.UID] = true
		case e.Layer == trace.Agent, e.Kind == trace.Drop, e.Packet.NextHop == trace.Broadcast:
			delete(pending, e.Packet.UID)
		}
	}
	flushed := events.Where(func(e *trace.Event) bool { return e.Reason == trace.NodeAbsent })
	if len(pending) > 0 || len(flushed) == 0 {
		t.Errorf("%s: %d packets have no fate, and %d went with their node", name, len(pending), len(flushed))
	}
}

func TestAFlowWithAnAbsentEndIsNamed(t *testing.T) {
	n := order(replaytest.Chain(20, 3).Flow(0, 1, 1, 1, 0).Flow(0, 2, 6, 1, 0).Flow(1, 2, 4, 1, 0), 2, "enter", 5)
	plan, err := replay.Prepare(&n.Set("nodes.absent=off").Scenario, aodv.Protocol())
	if err != nil {
		t.Fatal(err)
	}
	const want = "1 of 3 flows run while one of their nodes is absent, such as that from node 1 to node 2"
	if got := strings.Join(plan.Warnings(), "\n"); !strings.HasPrefix(got, want) {
		t.Error(got)
	}
}
