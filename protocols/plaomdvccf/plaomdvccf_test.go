package plaomdvccf

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aomdv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

type list = []protocols.Address

const (
	source, self, target = 0, 5, 9
	intended             = name + ".reading=intended"
)

func request(firstHop protocols.Address, hops int32, cost ccf) protocols.Packet {
	return Control(30, protocols.Header{Message: trace.Request, ID: 1, Hops: hops, FirstHop: firstHop, Origin: source, OriginSeq: 4, Target: target, Extension: cost})
}

func reply(lastHop protocols.Address, hops int32, cost ccf) protocols.Packet {
	return Control(30, protocols.Header{Message: trace.Reply, ID: 1, Hops: hops, FirstHop: lastHop, Origin: source, Target: target, TargetSeq: 4,
		Lifetime: 10 * trace.Second, Extension: cost})
}

func TestRule1Cost(t *testing.T) {
	b := NewBench(t, Protocol(), source)
	b.Left, b.Waiting = 60, 10
	own := b.Originate(target)
	Near(t, "CCF", float64(carried(&own[0].Packet)), (0.5*0.4+0.5*0.2)*0.01, 1e-12)
	Equal(t, "size", own[0].Size, 52+4)
}

func TestRule2RelaysLowerTheCostAndDoNotAnswer(t *testing.T) {
	relayed := func(left trace.Joules, cost ccf, settings ...string) []Sent {
		b := NewBench(t, Protocol(), self, settings...)
		b.Left = left
		b.Hear(7, reply(7, 1, 0.0005))
		return b.Hear(1, request(1, 1, cost))
	}
	Near(t, "lowered", float64(carried(&relayed(60, 0.003)[0].Packet)), 0.002, 1e-12)
	Near(t, "left alone", float64(carried(&relayed(60, 0.001)[0].Packet)), 0.001, 1e-12)
	Equal(t, "with a route", relayed(60, 0)[0].Header.Message, trace.Request)
	Equal(t, "an inactive node", len(relayed(9.9, 0)), 0)
	answer := relayed(60, 0.003, destinationOnly+"=off")[0]
	Equal(t, "if relays may answer", answer.Header.Message, trace.Reply)
	Equal(t, "its CCF", carried(&answer.Packet), 0.0005)
}

func TestRule3TheDestinationCollects(t *testing.T) {
	b := NewBench(t, Protocol(), target)
	early := append(b.Hear(11, request(1, 1, 1)), b.Hear(12, request(1, 1, 9))...) // the second shares the first's relay
	early = append(early, b.Hear(13, request(3, 6, 3))...)
	Equal(t, "before the third", len(early), 0)
	replies := b.Hear(14, request(4, 1, 2))
	Equal(t, "order", NextHops(replies), list{13, 14, 11})
	Equal(t, "CCF", carried(&replies[0].Packet), 3)
	Equal(t, "one sequence number", replies[0].Header.TargetSeq, replies[2].Header.TargetSeq)
	Equal(t, "over the length limit", b.Count[anyLength], 1)
	Equal(t, "to a later copy", NextHops(append(b.Hear(15, request(5, 1, 9)), b.Pass(0.1)...)), nil)

	b = NewBench(t, Protocol(), target)
	b.Hear(11, request(1, 1, 1))
	Equal(t, "before 50 ms", NextHops(b.Pass(0.049)), nil)
	Equal(t, "at 50 ms", NextHops(b.Pass(0.001)), list{11})
}

func TestRule3TheSourceTakesTheBestAndThenTheNext(t *testing.T) {
	b := NewBench(t, Protocol(), source, "aomdv.link_feedback=on")
	b.Hear(1, reply(1, 2, 2))
	b.Hear(2, reply(2, 1, 2))
	b.Hear(3, reply(3, 7, 3))
	first := b.Originate(target)
	second := b.Fail(first[0])
	third := b.Fail(second[0])
	Equal(t, "by CCF, then by hops", NextHops(append(append(first, second...), third...)), list{3, 2, 1})
}

// Costs here are the per cent of the battery spent. The paper's E and D are no lower than the path's 32.
func TestRule3ThePapersExample(t *testing.T) {
	const s, a, b, c, e, f, d = 0, 1, 2, 3, 4, 5, 9
	nodes := map[protocols.Address]*Bench{}
	for node, cost := range map[protocols.Address]trace.Joules{s: 40, a: 36, b: 38, c: 30, e: 32, f: 33, d: 50} {
		nodes[node] = NewBench(t, Protocol(), node, name+".scale=100", name+".energy_weight=1")
		nodes[node].Left -= cost
	}
	along := func(p protocols.Packet, path ...protocols.Address) {
		for i := 1; i < len(path); i++ {
			if sent := nodes[path[i]].Hear(path[i-1], p); len(sent) > 0 {
				p = sent[0].Packet
			}
		}
	}
	search := nodes[s].Originate(d)[0].Packet
	along(search, s, a, c, f, d)
	along(search, s, b, e, d)
	replies := nodes[d].Pass(0.05)
	Equal(t, "order", NextHops(replies), list{e, f})
	Near(t, "S-B-E-D", float64(carried(&replies[0].Packet)), 32, 1e-9)
	Near(t, "S-A-C-F-D", float64(carried(&replies[1].Packet)), 30, 1e-9)
	along(replies[1].Packet, d, f, c, a, s)
	along(replies[0].Packet, d, e, b, s)
	Equal(t, "data", NextHops(nodes[s].Originate(d)), list{b})
}

func TestRule4OtherReadings(t *testing.T) {
	b := NewBench(t, Protocol(), self, intended, name+".delay_requests=on")
	b.Left = 60
	sent := b.Hear(1, request(1, 1, 0.001))[0]
	Near(t, "raised", float64(carried(&sent.Packet)), 0.002, 1e-12)
	Equal(t, "delay", sent.Delay, 2*trace.Millisecond)

	b = NewBench(t, Protocol(), target, intended)
	b.Hear(1, request(1, 1, 2))
	b.Hear(2, request(2, 1, 1))
	Equal(t, "order", NextHops(b.Pass(0.05)), list{2, 1})
}

// Hellos have cost each node the same. That is a large share of the small batteries, the source's among them.
func TestTheReadingDecidesWhetherTheDrainedRelayIsSoughtOrAvoided(t *testing.T) {
	network := func() *Network { return Diamond(12).Flow(0, 3, 10, 0.25, 6).Set("energy.initial=100") }
	first := network().Run(t, aomdv.Protocol(), 1).Routed().At(0).NextHops()[0]
	other := 3 - first
	hopsOf := func(n *Network, p protocols.Protocol) []trace.NodeID {
		return n.Run(t, p, 1).Routed().At(0).Between(10.2, 12).NextHops()
	}
	Equal(t, "AOMDV", hopsOf(network().Battery(first, 1), aomdv.Protocol()), []trace.NodeID{first})
	Equal(t, "as intended", hopsOf(network().Battery(first, 1).Set(intended), Protocol()), []trace.NodeID{other})
	Equal(t, "as printed", hopsOf(network().Battery(other, 1).Battery(0, 0.5), Protocol()), []trace.NodeID{other})
}

func TestAnInactiveNodeIsLeftOut(t *testing.T) {
	network := Chain(12, 3).Flow(0, 2, 10, 0.25, 4).Battery(1, 1).Set(name + ".energy_threshold=0.999")
	network.Flow(1, 0, 1, 0.25, 8)
	Equal(t, "AOMDV", len(network.Run(t, aomdv.Protocol(), 1).Delivered().At(2)), 4)
	events := network.Run(t, Protocol(), 1)
	Equal(t, "delivered", len(events.Delivered().At(2)), 0)
	Equal(t, "inactive", events.Fired(inactiveNodes).Nodes(), []trace.NodeID{1})
}
