package elaaodv

import (
	"math"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

type list = []protocols.Address

const source, self, target = 0, 5, 9

func request(c candidate) protocols.Packet {
	return Control(30, protocols.Header{Message: trace.Request, ID: 1, Origin: source, Target: target, Extension: &c})
}

func reply(search uint32, index int32, relays ...protocols.Address) protocols.Packet {
	return Control(30, protocols.Header{Message: trace.Reply, ID: search, Origin: source, Target: target, Extension: answer{relays: relays, index: index}})
}

func newMeter() rateMeter { return rateMeter{constant: 2 * trace.Second, least: 5, rate: 5} }

func TestRule1ThePapersExample(t *testing.T) {
	m, now := newMeter(), trace.Seconds(0.5)
	m.arrive(now, 512)
	Near(t, "rate", float64(m.read(now)), 230.402, 0.0005)
	Near(t, "lifetime", lifetime(10, m.read(now), 0.2), 0.21701, 0.000005)
	Near(t, "cost", 1/lifetime(10, m.read(now), 0.2), 4.608, 0.0005)
}

func TestRule1GapsAndReadings(t *testing.T) {
	m := newMeter()
	m.arrive(0, 512)
	Near(t, "after a zero gap", float64(m.rate), 5+256, 1e-9)
	Near(t, "reading", float64(m.read(2*trace.Second)), 261/math.E, 1e-9)
	Equal(t, "late reading", m.read(60*trace.Second), 5)
	Near(t, "stored", float64(m.rate), 261, 1e-9)
}

func TestRule2LoadIsTheBusyShareOfTheLastSecond(t *testing.T) {
	b := NewBench(t, aodv.Protocol(), self)
	m := newLoadMeter(b, trace.Second)
	b.BusyShare = 0.6
	for _, step := range []struct{ pass, load, then float64 }{{0.5, 0.3, 0.6}, {2.5, 0.6, 0}, {0.25, 0.45, 0}, {0.75, 0, 0}} {
		b.Pass(step.pass)
		Near(t, "load", m.read(), step.load, 1e-6)
		b.BusyShare = step.then
	}
}

func TestRule3RequestsAndRepliesGather(t *testing.T) {
	Equal(t, "the source's size", NewBench(t, Protocol(), source).Originate(target)[0].Size, 48+3*4)
	b := NewBench(t, Protocol(), self)
	b.Left, b.BusyShare = 50, 0.25
	b.Pass(2)
	own := 5 * 1e-6 / 50 // bit/s, joules per bit, joules
	for worst, wantWorst := range map[float64]float64{1e-9: own, 1: 1} {
		p := request(candidate{list{1}, 2, worst, 0.5})
		p.Header.ID = uint32(worst) + 1
		sent := b.Hear(1, p)[0]
		c := sent.Header.Extension.(*candidate)
		Equal(t, "relays", c.relays, list{1, self})
		Near(t, "Pcost", c.totalCost, 2+own, 1e-15)
		Near(t, "Mcost", c.worstCost, wantWorst, 1e-15)
		Near(t, "PI", c.load, 0.75, 1e-6)
		Equal(t, "added size", sent.Size, 4)
	}
	Near(t, "a reply's PI", b.Hear(target, reply(1, primaryPath, 1, self))[0].Header.Extension.(answer).load, 0.25, 1e-6)
}

func TestRule4WhichCopiesARelayForwards(t *testing.T) {
	b := NewBench(t, Protocol(), self)
	b.Hear(target, reply(1, primaryPath, self)) // knowing the way does not make it answer
	var forwarded []bool
	for _, c := range []candidate{{load: 0.5}, {load: 0.5}, {load: 0.3}, {load: 0.4}, {load: 0.1, relays: list{self, 1}}, {load: 0.2}} {
		forwarded = append(forwarded, slices.Equal(NextHops(b.Hear(1, request(c))), list{protocols.Broadcast}))
	}
	Equal(t, "forwarded", forwarded, []bool{true, false, true, false, false, true})
	Equal(t, "count", b.Count[laterCopies], 2)

	for left, want := range map[trace.Joules]int{9.9: 0, 10: 1} {
		b = NewBench(t, Protocol(), self)
		b.Left = left
		Equal(t, "rebroadcasts", len(b.Hear(1, request(candidate{}))), want)
	}
}

func TestRule5TheDestinationChooses(t *testing.T) {
	copies := []candidate{
		{list{1, 2}, 5, 3, 0.4}, // first
		{list{1, 3}, 4, 3, 0.5},
		{list{1, 4}, 4, 2, 0.6}, // least Pcost, and of those least Mcost
		{list{6, 7}, 9, 5, 0.1}, // least PI
		{list{5, 8}, 8, 5, 0.7}, // as disjoint from the third, and cheaper
	}
	for setting, want := range map[string]list{
		"ela-aodv.primary=cost": {4, 8}, "ela-aodv.primary=load": {7, 3}, ranking + "=off": {2, 8}, secondary + "=off": {4},
	} {
		b := NewBench(t, Protocol(), target, setting)
		for _, c := range copies {
			b.Hear(c.relays[1], request(c))
		}
		Equal(t, "before 50 ms", len(b.Pass(0.049)), 0)
		Equal(t, setting, NextHops(b.Pass(0.001)), want)
		Equal(t, "to a late copy", len(b.Hear(source, request(candidate{})))+len(b.Pass(1)), 0)
	}
	primary := &candidate{relays: list{1, 2}}
	Equal(t, "with no relay of its own", chooseSecondary([]*candidate{primary, {relays: list{2}}}, primary), nil)
}

func TestRule6ThePapersRatios(t *testing.T) {
	primary := &candidate{relays: list{2, 3, 4}} // from node 1 to node 8
	Equal(t, "1-5-3-4-8", (&candidate{relays: list{5, 3, 4}}).disjointRatio(primary), 1.0/3)
	Equal(t, "1-6-7-8", (&candidate{relays: list{6, 7}}).disjointRatio(primary), 1)
	Equal(t, "a direct link", (&candidate{}).disjointRatio(primary), 1)
}

func TestRule7RepliesFollowTheirListsUnlessARelayIsBusy(t *testing.T) {
	b := NewBench(t, Protocol(), target)
	b.Hear(2, request(candidate{relays: list{1, 2}}))
	b.Hear(3, request(candidate{relays: list{3}, totalCost: 1}))
	replies := b.Pass(0.05)
	Equal(t, "sequence numbers", replies[0].Header.TargetSeq, replies[1].Header.TargetSeq)
	Equal(t, "sizes", []int32{replies[0].Size, replies[1].Size}, []int32{44 + 4*4, 44 + 3*4})

	for load, want := range map[float64]list{0.79: {2}, 0.81: nil} {
		b = NewBench(t, Protocol(), self)
		b.BusyShare = load
		b.Pass(1)
		Equal(t, "next hop", NextHops(b.Hear(3, reply(1, primaryPath, 1, 2, self, 3))), want)
	}
}

func TestRule8PathsThatShareARelayStayApart(t *testing.T) {
	from, relay := NewBench(t, Protocol(), source), NewBench(t, Protocol(), self)
	from.Hear(self, relay.Hear(2, reply(1, secondaryPath, self, 2))[0].Packet)
	from.Hear(self, relay.Hear(1, reply(1, primaryPath, self, 1))[0].Packet)
	from.Pass(500)
	relay.Pass(500)
	send := func() []Sent { return relay.Hear(source, from.Originate(target)[0].Packet) }
	data := send()
	Equal(t, "at first", NextHops(data), list{1})
	Equal(t, "size", data[0].Size, 512+20+4)

	afterBreak := relay.Fail(data[0])
	Equal(t, "no repair", afterBreak[0].Header.Message, trace.RouteError)
	Equal(t, "the source's reaction", len(from.Hear(self, afterBreak[0].Packet)), 0)
	Equal(t, "after a break", NextHops(send()), list{2})
	Equal(t, "count", from.Count[secondary], 1)

	relay.Hear(3, reply(2, primaryPath, self, 3))
	from.Hear(self, send()[0].Packet) // the relay has replaced that path, and says so
	Equal(t, "with no path left", from.Originate(target)[0].Header.Message, trace.Request)
}

// detour joins node 0 to node 2 through node 1, or the long way through nodes 3, 4 and 5.
func detour(seconds float64) *Network {
	return New(seconds, XY{100, 500}, XY{320, 500}, XY{540, 500}, XY{100, 740}, XY{320, 800}, XY{540, 740}).Set("energy.initial=100")
}

func TestTrafficAvoidsTheDrainedRelay(t *testing.T) {
	network := detour(10).Battery(1, 10).Flow(0, 2, 1, 0.5, 16)
	Equal(t, "AODV", network.Run(t, aodv.Protocol(), 1).Routed().At(0).NextHops(), []trace.NodeID{1})
	events := network.Run(t, Protocol(), 1)
	Equal(t, "ELA-AODV", events.Routed().At(0).Between(1.2, 10).NextHops(), []trace.NodeID{3})
	Equal(t, "fired", len(events.Fired(ranking)), 1)
}

func TestTrafficAvoidsTheBusyRelay(t *testing.T) {
	network := detour(10).Add(XY{320, 270}).Flow(6, 1, 1, 0.1, 0).Flow(0, 2, 5.05, 0.5, 8)
	Equal(t, "AODV", network.Run(t, aodv.Protocol(), 1).Routed().At(0).NextHops(), []trace.NodeID{1})
	Equal(t, "ELA-AODV", network.Run(t, Protocol(), 1).Routed().At(0).Between(5.3, 10).NextHops(), []trace.NodeID{3})
}

func TestABreakMovesToTheSecondaryWithNoNewRequest(t *testing.T) {
	network := detour(40).Flow(0, 2, 1, 0.5, 76).Leave(1, 30.1)
	Within(t, "AODV's later requests", len(network.Run(t, aodv.Protocol(), 1).Control(trace.Request).At(0).Between(2, 40)), 1, 3)
	events := network.Run(t, Protocol(), 1)
	Equal(t, "later requests", len(events.Control(trace.Request).Between(2, 40)), 0)
	Equal(t, "before", events.Routed().At(0).Between(2, 30).NextHops(), []trace.NodeID{1})
	Equal(t, "after", events.Routed().At(0).Between(31, 40).NextHops(), []trace.NodeID{3})
	Equal(t, "delivered", len(events.Delivered()), 75)
}
