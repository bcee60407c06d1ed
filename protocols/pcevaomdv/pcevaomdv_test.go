package pcevaomdv

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aomdv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

type list = []protocols.Address

const source, self, target = 0, 5, 9

func request(v variation) protocols.Packet {
	return Control(30, protocols.Header{Message: trace.Request, ID: 1, Hops: 1, FirstHop: 1, Origin: source, OriginSeq: 4, Target: target, Extension: v})
}

func reply(lastHop protocols.Address, hops int32, v variation) protocols.Packet {
	return Control(30, protocols.Header{Message: trace.Reply, ID: 1, Hops: hops, FirstHop: lastHop, Origin: source, Target: target, TargetSeq: 4,
		Lifetime: 10 * trace.Second, Extension: v})
}

func hello(from protocols.Address, v variation) protocols.Packet {
	return Control(1, protocols.Header{Message: trace.Hello, Target: from, TargetSeq: 2, Lifetime: 4 * trace.Second, Extension: v})
}

// spending returns a node that used the given joules of 100 in the last interval.
func spending(t *testing.T, address protocols.Address, joules trace.Joules) *Bench {
	b := NewBench(t, Protocol(), address)
	b.Left -= joules
	b.Pass(1)
	return b
}

func TestRule1Variation(t *testing.T) {
	b := spending(t, source, 20)
	Equal(t, "first interval", b.Originate(target)[0].Header.Extension, any(variation(20)))
	b.Left -= 4
	b.Pass(1)
	Equal(t, "second interval", b.Originate(8)[0].Header.Extension, any(variation(5)))
	Equal(t, "without a battery", variationOf(0, 0), 0)
}

func TestRule2EveryMessageCarriesItsSendersV(t *testing.T) {
	relay := spending(t, self, 2)
	sent := append(relay.Hear(1, request(7)), relay.Hear(target, reply(self, 0, 7))...)
	sent = append(append(sent, relay.Pass(0.6)...), spending(t, target, 2).Hear(1, request(7))...)
	Equal(t, "request, reply, Hello and own reply", len(sent), 4)
	for _, s := range sent {
		Equal(t, "V", s.Header.Extension, any(variation(2)))
	}
	Equal(t, "sizes", []int32{sent[2].Size, sent[3].Size}, []int32{44 + 4, 52 + 4})
}

func TestRule3OnlyARelaysOwnVMakesItDrop(t *testing.T) {
	for spent, want := range map[trace.Joules]int{10: 1, 10.1: 0} {
		Equal(t, "requests", len(spending(t, self, spent).Hear(1, request(50))), want)
		b := NewBench(t, Protocol(), self)
		b.Hear(1, request(0))
		b.Left -= spent
		b.Pass(1)
		Equal(t, "replies", len(b.Hear(target, reply(self, 0, 50))), want)
	}
	Equal(t, "at the destination", len(spending(t, target, 50).Hear(1, request(0))), 1)
}

func TestRule4MarksComeAndGo(t *testing.T) {
	other := request(0.6)
	other.Header.Origin, other.Header.Target = 7, 8
	for setting, want := range map[string]list{clearing + "=on": {1, 2, 1}, clearing + "=off": {1, 2, 2}, marking + "=off": {1, 1, 1}} {
		for _, high := range []protocols.Packet{hello(1, 0.6), other, reply(1, 1, 0.6)} {
			b := NewBench(t, Protocol(), source, setting)
			b.Hear(1, reply(1, 1, 0.5))
			b.Hear(2, reply(2, 1, 0))
			hops := NextHops(b.Originate(target))
			for _, p := range []protocols.Packet{high, hello(1, 0.5)} {
				b.Hear(1, p)
				hops = append(hops, NextHops(b.Originate(target))...)
			}
			Equal(t, setting, hops, want)
		}
	}
}

func TestRule5PathChoice(t *testing.T) {
	for what, c := range map[string]struct {
		v       [3]variation
		setting string
		want    protocols.Address
	}{
		"shortest":          {[3]variation{0, 0, 0}, "on", 3},
		"shortest unmarked": {[3]variation{0, 0, 1}, "on", 2},
		"shortest marked":   {[3]variation{1, 1, 1}, "on", 3},
		"first":             {[3]variation{0, 0, 0}, "off", 1},
		"first unmarked":    {[3]variation{1, 0, 0}, "off", 2},
	} {
		b := NewBench(t, Protocol(), source, shortest+"="+c.setting)
		for i, v := range c.v {
			b.Hear(protocols.Address(i+1), reply(protocols.Address(i+1), int32(4-i), v))
		}
		for range 3 { // past the expiry of a path that is not refreshed
			Equal(t, what, NextHops(b.Originate(target)), list{c.want})
			b.Pass(8)
		}
	}
}

// A burst of its own drains the first relay quickly from 4 s to 7 s.
func TestAMarkedPathIsLeftAndTakenAgain(t *testing.T) {
	network := Diamond(14).Flow(0, 3, 1, 0.25, 0).Set("energy.initial=1000")
	first := network.Run(t, Protocol(), 1).Routed().At(0).NextHops()[0]
	network.Battery(first, 10).Flow(first, 3, 4, 0.03, 100)
	Equal(t, "AOMDV", network.Run(t, aomdv.Protocol(), 1).Routed().At(0).NextHops(), []trace.NodeID{first})
	sent := network.Run(t, Protocol(), 1).Routed().At(0)
	Equal(t, "before", sent.Between(1, 5).NextHops(), []trace.NodeID{first})
	Equal(t, "marked", sent.Between(6.3, 8).NextHops(), []trace.NodeID{3 - first})
	Equal(t, "cleared", sent.Between(10.3, 14).NextHops(), []trace.NodeID{first})
}
