package dsr_test

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols/dsr"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// The expected values are those of real ns-2.35. Times rest on draws, and get bounds.

func sizes(events Events) []int32 {
	return Column(events, func(e *trace.Event) int32 { return e.Packet.Size })
}

func TestChain(t *testing.T) {
	events := Chain(20, 5).Flow(0, 4, 1, 0.25, 40).Run(t, dsr.Protocol(), 1)
	Equal(t, "requests", sizes(events.Control(trace.Request)), []int32{32, 32, 48, 68, 92})
	Equal(t, "replies", sizes(events.Control(trace.Reply)), []int32{68, 68, 68, 68})
	Equal(t, "first data", sizes(events.Routed().At(0))[:5], []int32{560, 560, 560, 532, 532})
	refreshed := events.Routed().At(0).Between(2, 20).Where(func(e *trace.Event) bool { return e.Packet.Size == 560 })
	Equal(t, "later data with the route", refreshed.Times(), []float64{6.75})

	arrivals := events.Delivered()
	Equal(t, "delivered", len(arrivals), 40)
	Equal(t, "size at the agent", arrivals[0].Packet.Size, 512)
	Within(t, "first delivery", arrivals.Times()[0], 1.08, 1.2)
	for i, at := range arrivals.Times()[1:] {
		Within(t, "later delay", at-(1.25+0.25*float64(i)), 0.0225, 0.0265)
	}
}

func TestUnreachableDestination(t *testing.T) {
	events := Chain(32, 2).Add(XY{5000, 500}).Flow(0, 2, 1, 0.25, 0).Run(t, dsr.Protocol(), 1)
	requests := events.Control(trace.Request).At(0).Times()
	Equal(t, "requests", len(requests), 10)
	for i, round := range []float64{1, 3, 11, 21, 31} {
		Within(t, "request to the neighbours", requests[2*i], round, round+0.01)
		Within(t, "flood", requests[2*i+1], round+0.03, round+0.1)
	}
	Equal(t, "relayed", len(events.Control(trace.Request).At(1)), 5)
	Equal(t, "first overflow", events.Dropped(trace.TimedOut).Times()[0], 17)
}

func TestDiamondLosesNothingToABreak(t *testing.T) {
	network := Diamond(31).Flow(0, 3, 1, 0.25, 116)
	relay := network.Run(t, dsr.Protocol(), 1).Routed().At(0).NextHops()[0]
	events := network.Leave(relay, 5.1).Run(t, dsr.Protocol(), 1)

	tries := events.Routed().At(0).Between(5.25, 5.5)
	Equal(t, "next hops of the packet that meets the break", tries.NextHops(), []trace.NodeID{1, 2})
	Within(t, "failure", tries.Times()[1], 5.255, 5.32)
	Within(t, "its delivery", events.Delivered().Between(5.25, 31).Times()[0]-tries.Times()[1], 0.01, 0.025)
	Equal(t, "new requests", len(events.Control(trace.Request).Between(2, 31)), 0)
	Equal(t, "delivered", len(events.Delivered()), 116)
}

func TestARelayWithNoRouteAsksItsNeighboursOnce(t *testing.T) {
	events := Chain(6, 4).Flow(0, 3, 1, 0.4, 0).Leave(3, 2.7).Run(t, dsr.Protocol(), 1)
	Equal(t, "errors", sizes(events.Control(trace.RouteError)), []int32{48, 48})
	Equal(t, "the source's next requests, with the error", sizes(events.Control(trace.Request).At(0).Between(3, 4)), []int32{48, 48})
	asked := events.Control(trace.Request).From(2)
	Equal(t, "the relay's requests", asked.Nodes(), []trace.NodeID{2})
	dropped := events.Dropped(trace.NoRoute).At(2)
	Equal(t, "dropped, with its route restored", sizes(dropped), []int32{548})
	Near(t, "its wait", dropped.Times()[0]-asked.Times()[0], 2.03, 0.04)
}

func TestAnOverheardRouteSavesASearch(t *testing.T) {
	for _, model := range []string{"ns2", "glomosim"} {
		for overhear, searches := range map[string]bool{"on": false, "off": true} {
			network := Chain(4, 3).Add(XY{300, 700}).Flow(0, 2, 1, 0.25, 4).Flow(3, 2, 3, 1, 1)
			events := network.Set("radio.model="+model, "radio.range=250", "dsr.overhear="+overhear).Run(t, dsr.Protocol(), 1)
			Equal(t, model+": node 3 searches, with listening "+overhear, len(events.Control(trace.Request).From(3)) > 0, searches)
			Equal(t, "delivered", len(events.Delivered()), 5)
		}
	}
}

func TestAListenerOffersAShortcut(t *testing.T) {
	events := Chain(9, 3).Flow(0, 2, 1, 0.25, 0).Jump(2, 3, XY{320, 550}).Run(t, dsr.Protocol(), 1)
	Equal(t, "until the route is next sent in full", events.Routed().At(0).Between(0, 6.9).NextHops(), []trace.NodeID{1})
	Equal(t, "afterwards", events.Routed().At(0).Between(6.9, 9).NextHops(), []trace.NodeID{2})
}

func TestWithoutFlowStateAllDataCarriesItsRoute(t *testing.T) {
	events := Chain(4, 3).Flow(0, 2, 1, 0.25, 5).Set("dsr.flow_state=off").Run(t, dsr.Protocol(), 1)
	Equal(t, "sizes", sizes(events.Routed().At(0)), []int32{544, 544, 544, 544, 544})
}
