package plaomdvsplit

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aomdv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

type list = []protocols.Address

const source, self, target = 0, 5, 9

func request(firstHop protocols.Address, hops int32, l levels) protocols.Packet {
	return Control(30, protocols.Header{Message: trace.Request, ID: 1, Hops: hops, FirstHop: firstHop, Origin: source, Target: target, Extension: l})
}

func reply(hops int32, a answer) protocols.Packet {
	return Control(30, protocols.Header{Message: trace.Reply, ID: 1, Hops: hops - 1, Origin: source, Target: target, Lifetime: 10 * trace.Second, Extension: a})
}

// sourceWith returns a source with a path of two hops through node 1, 2, ... for each of the levels.
func sourceWith(t *testing.T, settings []string, paths ...levels) *Bench {
	b := NewBench(t, Protocol(), source, settings...)
	for i, l := range paths {
		b.Hear(protocols.Address(i+1), reply(2, answer{levels: l, index: int32(i)}))
	}
	return b
}

func turns(b *Bench, packets int) (hops list) {
	for range packets {
		hops = append(hops, NextHops(b.Originate(target))...)
	}
	return hops
}

func TestRule1ThreePathsByTheSourcesNeighbour(t *testing.T) {
	b := NewBench(t, Protocol(), target)
	var answered list
	for i, c := range [][2]int32{{1, 2}, {1, 2}, {2, 4}, {2, 3}, {3, 2}, {4, 2}} { // first hop, hops so far
		answered = append(answered, NextHops(b.Hear(protocols.Address(20+i), request(protocols.Address(c[0]), c[1], levels{})))...)
	}
	Equal(t, "answered", answered, list{20, 23, 24})

	b = NewBench(t, Protocol(), self)
	Equal(t, "first hop", b.Hear(source, request(0, 0, levels{}))[0].Header.FirstHop, self)
	Equal(t, "later copies", len(b.Hear(1, request(1, 1, levels{}))), 0)
	b.Hear(target, reply(1, answer{}))
	Equal(t, "the pair's data", NextHops(b.Hear(source, Data(source, target))), list{target})
	Equal(t, "another source's", b.Hear(7, Data(7, target))[0].Header.Message, trace.RouteError)
	other := request(7, 1, levels{})
	other.Header.Origin = 7
	Equal(t, "another source's request", b.Hear(7, other)[0].Header.Message, trace.Request)
}

func TestRule2LevelsAreTheLowestOfTheRelays(t *testing.T) {
	drained := func(address protocols.Address, settings ...string) *Bench {
		b := NewBench(t, Protocol(), address, settings...)
		b.Left, b.BusyShare = 49, 0.8
		b.Pass(2) // the free share goes 1, 0.6, 0.4
		return b
	}
	b := drained(self)
	Equal(t, "request", b.Hear(1, request(1, 1, levels{8, 2}))[0].Header.Extension, any(levels{3, 2}))
	Equal(t, "reply", b.Hear(target, reply(1, answer{levels: levels{1, 8}}))[0].Header.Extension, any(answer{levels: levels{1, 3}}))
	own := drained(source).Originate(target)[0]
	Equal(t, "at the source", own.Header.Extension, any(levels{8, 8}))
	Equal(t, "size", own.Size, 52+2*4)
	Equal(t, "with endpoints", drained(source, name+".endpoints=on").Originate(target)[0].Header.Extension, any(levels{3, 3}))
}

func TestRule3SharesFollowR(t *testing.T) {
	Equal(t, "R", levels{6, 4}.reliability(3), 8)
	Equal(t, "3 to 1 to 0", turns(sourceWith(t, nil, levels{6, 4}, levels{4, 2}, levels{8, 0}), 8), list{1, 1, 2, 1, 1, 1, 2, 1})
	Equal(t, "all 0", turns(sourceWith(t, nil, levels{0, 4}, levels{4, 0}), 4), list{1, 2, 1, 2})
	Equal(t, "unweighted", turns(sourceWith(t, []string{weighting + "=off"}, levels{1, 1}, levels{8, 8}), 4), list{1, 2, 1, 2})
	Equal(t, "not split", turns(sourceWith(t, []string{splitting + "=off"}, levels{7, 7}, levels{8, 8}), 3), list{2, 2, 2})

	b := sourceWith(t, nil, levels{7, 7}, levels{8, 8})
	for range 3 {
		segment := Data(source, target)
		segment.OverTCP = true
		b.Router.Originate(&segment)
	}
	Equal(t, "TCP", NextHops(b.Pass(0)), list{2, 2, 2})
}

func TestRule4TheDestinationRefreshesAnActiveFlow(t *testing.T) {
	b := NewBench(t, Protocol(), target)
	b.Hear(1, request(1, 1, levels{}))
	b.Hear(2, request(2, 1, levels{}))
	b.Hear(1, Data(source, target))
	Equal(t, "before 5 s", len(b.Pass(4.9)), 0)
	refreshes := b.Pass(0.1)
	Equal(t, "at 5 s", NextHops(refreshes), list{1, 2})
	Equal(t, "once the flow is idle", len(b.Pass(30)), 0)

	relay := NewBench(t, Protocol(), 1)
	relay.Hear(source, request(0, 0, levels{}))
	relay.Hear(target, reply(1, answer{}))
	for range 5 { // well past the request's memory and the path's first expiry
		relay.Pass(5)
		Equal(t, "relayed", NextHops(relay.Hear(target, refreshes[0].Packet)), list{source})
	}
	from := sourceWith(t, nil, levels{8, 8}, levels{8, 8})
	from.Hear(1, reply(2, answer{levels: levels{8, 0}, isRefresh: true}))
	from.Hear(3, reply(2, answer{levels: levels{8, 8}, index: 2, isRefresh: true}))
	Equal(t, "new levels, and no new path", turns(from, 3), list{2, 2, 2})
}

func TestRule5DataPower(t *testing.T) {
	for setting, want := range map[string][2]float64{ // for a CTS at 15 times the threshold, and 0.25 W radiated of 1 W drawn
		".power_margin=1.5": {0.025, 0.775}, ".power_margin=3": {0.05, 0.8}, ".power_draw=proportional": {0.025, 0.1}, ".power_margin=20": {0.25, 1},
	} {
		power := NewBench(t, Protocol(), self, name+setting).ChoosePower(15e-10)
		Near(t, setting+": radiated", float64(power.Radiated), want[0], 1e-12)
		Near(t, setting+": drawn", float64(power.Drawn), want[1], 1e-12)
	}
}

func TestRule6ABreakRemovesOnePath(t *testing.T) {
	from, relay, to := sourceWith(t, nil, levels{8, 8}, levels{8, 8}), NewBench(t, Protocol(), 1), NewBench(t, Protocol(), target)
	setUp := func() {
		relay.Hear(source, request(0, 0, levels{}))
		relay.Hear(target, reply(1, answer{}))
	}
	setUp()
	from.Hear(1, relay.Fail(relay.Hear(source, Data(source, target))[0])[0].Packet)
	Equal(t, "at the source", turns(from, 2), list{2, 2})
	from.Fail(from.Originate(target)[0])
	Equal(t, "with none left", from.Originate(target)[0].Header.Message, trace.Request)

	for i := range protocols.Address(3) {
		to.Hear(i+1, request(i+1, 1, levels{}))
	}
	to.Hear(1, Data(source, target))
	refreshes := to.Pass(5)
	setUp()
	to.Hear(1, relay.Fail(relay.Hear(target, refreshes[0].Packet)[0])[0].Packet)
	to.Fail(refreshes[1])
	to.Hear(3, Data(source, target))
	Equal(t, "at the destination", NextHops(to.Pass(5)), list{3})
}

// Both relays spend alike, but for node 1 that is a large part of its battery.
func TestFlowsSplitByRAndShiftAfterARefresh(t *testing.T) {
	network := Diamond(17).Flow(0, 3, 1, 0.05, 0).Battery(1, 2).Set("energy.initial=100", "aomdv.link_feedback=on", "aomdv.split=on")
	share := func(events Events, from, until float64) float64 {
		sent := events.Routed().At(0).Between(from, until)
		return float64(len(sent.Where(func(e *trace.Event) bool { return e.Packet.NextHop == 1 }))) / float64(len(sent))
	}
	events := network.Run(t, Protocol(), 1)
	levelAt := func(at float64) float64 {
		before := events.At(1).Between(0, at)
		return float64(int(8 * (2 - before.Spent(1)) / 2))
	}
	Near(t, "before a refresh", share(events, 1.5, 6), 0.5, 0.02)
	for _, at := range []float64{6.05, 11.05} {
		Within(t, "node 1's level", levelAt(at), 1, 5)
		Near(t, "after a refresh", share(events, at+0.2, at+4.9), levelAt(at)/(levelAt(at)+7), 0.02)
	}
	Near(t, "AOMDV", share(network.Run(t, aomdv.Protocol(), 1), 11.2, 16), 0.5, 0.02)
}

func TestAShortHopCostsLessAndAFarBystanderStopsPaying(t *testing.T) {
	network := New(12, XY{100, 100}, XY{200, 100}, XY{100, 500}).Flow(0, 1, 1, 0.1, 100).Set("energy.initial=100", "aomdv.link_feedback=on")
	base, events := network.Run(t, aomdv.Protocol(), 1), network.Run(t, Protocol(), 1)
	Equal(t, "delivered", len(events.Delivered()), 100)
	const onAir = 100 * (192 + 8*566) * 1e-6             // seconds of DATA
	const saved = 0.28183815 * (1 - 1.5*0.4*0.4*0.4*0.4) // watts, at 100 m of 250
	Near(t, "the sender's saving", base.Spent(0)-events.Spent(0), saved*onAir, 0.003)
	Near(t, "the bystander's", base.Spent(2)-events.Spent(2), 0.395*onAir, 0.003)
}

func TestABreakMovesToTheSparePathWithNoNewRequest(t *testing.T) {
	network := Diamond(40).Flow(0, 3, 1, 0.25, 150).Set("aomdv.link_feedback=on")
	network.Leave(network.Run(t, aomdv.Protocol(), 1).Routed().At(0).NextHops()[0], 30.1)
	Within(t, "AOMDV's later requests", len(network.Run(t, aomdv.Protocol(), 1).Control(trace.Request).At(0).Between(2, 40)), 1, 3)
	events := network.Run(t, Protocol(), 1)
	Equal(t, "later requests", len(events.Control(trace.Request).Between(2, 40)), 0)
	Equal(t, "delivered", len(events.Delivered()), 150)
}
