package glomoaodv_test

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/variant"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// The router under test is self. Its neighbours are left, right and third.
const (
	origin, left, self, right, third, stranger, target = 0, 1, 2, 3, 4, 8, 9

	profile = "aodv.profile=glomosim"
)

type hops = []protocols.Address

func newBench(t *testing.T) *Bench { return NewBench(t, aodv.Protocol(), self, profile) }

// request comes from origin, 3 hops away.
func request(id uint32, to protocols.Address, originSeq, targetSeq protocols.SeqNo) protocols.Packet {
	return Control(5, protocols.Header{
		Message: trace.Request, ID: id, Hops: 3, Origin: origin, OriginSeq: originSeq, Target: to, TargetSeq: targetSeq,
	})
}

func reply(to protocols.Address, seq protocols.SeqNo, length int32) protocols.Packet {
	return Control(30, protocols.Header{
		Message: trace.Reply, Hops: length, Origin: to, Target: target, TargetSeq: seq, Lifetime: 20 * trace.Second,
	})
}

func routeError(lost protocols.Address, seq protocols.SeqNo) protocols.Packet {
	return Control(1, protocols.Header{
		Message: trace.RouteError, Unreachable: []protocols.Unreachable{{Destination: lost, Seq: seq}},
	})
}

// newRelay is on the route from origin, through left, to target, 4 hops away through right.
func newRelay(t *testing.T) *Bench {
	b := newBench(t)
	b.Hear(left, request(1, target, 5, 0))
	Equal(t, "the reply goes to", NextHops(b.Hear(right, reply(origin, 5, 4))), hops{left})
	return b
}

// wayBack returns where the router sends data for origin. It broadcasts an error if it has no route.
func wayBack(b *Bench) protocols.Address {
	return b.Hear(third, Data(stranger, origin))[0].NextHop
}

func ttls(sent []Sent) (all []int32) {
	for _, s := range sent {
		all = append(all, s.TTL)
	}
	return all
}

func TestAStaleRequestOverwritesAnActiveRoute(t *testing.T) {
	b := newRelay(t)
	b.Hear(right, request(2, stranger, 1, 0))
	b.Pass(9.9)
	Equal(t, "next hop", wayBack(b), right)
}

func TestTheWayBackCarriesDataOnlyAfterAReply(t *testing.T) {
	b := newBench(t)
	b.Hear(left, request(1, target, 5, 0))
	Equal(t, "before a reply", wayBack(b), protocols.Broadcast)

	for wait, want := range map[float64]protocols.Address{9.9: left, 10: protocols.Broadcast} {
		relay, replier := newRelay(t), newBench(t)
		replier.Hear(left, request(1, self, 5, 0))
		for _, b := range []*Bench{relay, replier} {
			b.Pass(wait)
			Equal(t, "after a reply", wayBack(b), want)
		}
	}
}

func TestAnyEntryGivesTheFirstRing(t *testing.T) {
	for wait, ttl := range map[float64]int32{2: 3, 2.1: 1} {
		b := newBench(t)
		b.Hear(left, request(1, target, 5, 0))
		b.Pass(wait)
		Equal(t, "after a request", b.Originate(origin)[0].TTL, ttl)
	}
	for wait, ttl := range map[float64]int32{4.1: 4, 4.2: 1} {
		b := newRelay(t)
		b.Hear(third, routeError(target, 6)) // it counts though it is not from the next hop
		b.Pass(wait)
		Equal(t, "after a break", b.Originate(target)[0].TTL, ttl)
	}
}

func TestARouteFromAReplyIsNotDeletedUntilDataHasUsedIt(t *testing.T) {
	for used, ttl := range map[bool]int32{false: 4, true: 1} {
		b := newBench(t)
		b.Hear(right, reply(self, 5, 4))
		if used {
			b.Originate(target)
		}
		b.Pass(100)
		sent := b.Originate(target)[0]
		Equal(t, "message", sent.Header.Message, trace.Request)
		Equal(t, "first ring", sent.TTL, ttl)
	}
}

func TestDataKeepsTheEntryForItsSourceAlive(t *testing.T) {
	hooked := aodv.Variant(variant.Spec{Name: "watcher", Configure: func(*variant.Settings) func(protocols.Node) variant.Hooks {
		return func(protocols.Node) variant.Hooks { return variant.Hooks{Delivered: func(*protocols.Packet) {}} }
	}})
	for _, protocol := range []protocols.Protocol{aodv.Protocol(), hooked} {
		b := NewBench(t, protocol, self, profile)
		b.Hear(left, request(1, self, 5, 0))
		b.Pass(9)
		b.Hear(left, Data(origin, self))
		b.Pass(9)
		Equal(t, protocol.Name, wayBack(b), left)
	}
}

func TestARelayPassesOnOnlyABetterReply(t *testing.T) {
	for what, c := range map[string]struct {
		seq    protocols.SeqNo
		length int32
		want   int
	}{"fresher": {6, 9, 1}, "shorter": {5, 3, 1}, "the same": {5, 4, 0}, "staler": {4, 1, 0}} {
		Equal(t, what, len(newRelay(t).Hear(third, reply(origin, c.seq, c.length))), c.want)
	}
}

func TestWhatRaisesANodesOwnNumber(t *testing.T) {
	for what, c := range map[string]struct {
		do   func(*Bench)
		want protocols.SeqNo
	}{
		"nothing":                    {func(*Bench) {}, 1},
		"a new neighbour's reply":    {func(b *Bench) { b.Hear(right, reply(self, 5, 4)) }, 1},
		"a new neighbour's request":  {func(b *Bench) { b.Hear(left, request(1, self, 5, 0)) }, 2},
		"a request for a higher one": {func(b *Bench) { b.Hear(left, request(1, self, 5, 50)) }, 3},
		"a broken link":              {func(b *Bench) { b.Hear(right, reply(self, 5, 4)); b.Fail(b.Originate(target)[0]) }, 2},
	} {
		b := newBench(t)
		c.do(b)
		Equal(t, what, b.Originate(stranger)[0].Header.OriginSeq, c.want)
	}
	Equal(t, "the answer to that request", newBench(t).Hear(left, request(1, self, 5, 50))[0].Header.TargetSeq, 50)
}

func TestTheEndsOfARouteRelayNoError(t *testing.T) {
	Equal(t, "a relay", len(newRelay(t).Hear(right, routeError(target, 6))), 1)

	b := newBench(t)
	b.Hear(right, reply(self, 5, 4))
	Equal(t, "the origin of a reply", len(b.Hear(right, routeError(target, 6))), 0)

	b = newBench(t)
	b.Hear(left, request(1, self, 5, 0))
	Equal(t, "the target of a request", len(b.Hear(left, routeError(origin, 6))), 0)
	b.Pass(5)
	b.Hear(left, request(2, target, 7, 0))
	b.Hear(right, reply(origin, 5, 4))
	Equal(t, "once that entry has gone", len(b.Hear(left, routeError(origin, 8))), 1)
}

func TestAnErrorOverwritesTheNumberOfAnInactiveEntry(t *testing.T) {
	b := newBench(t)
	b.Hear(left, request(1, target, 5, 0))
	Equal(t, "relayed", len(b.Hear(right, routeError(origin, 3))), 0)
	Equal(t, "number asked for", b.Originate(origin)[0].Header.TargetSeq, 3)
}

// Node 0 floods its queue with two flows through node 1, which then loses node 2.
func TestAnErrorRemovesQueuedPacketsForItsDestinations(t *testing.T) {
	network := New(3, XY{0, 0}, XY{300, 0}, XY{600, 0}).Set(profile, "radio.model=glomosim")
	network.Flow(0, 2, 0.1, 0.02, 0).Flow(0, 1, 1, 0.002, 0).Jump(2, 1.1, XY{9000, 0})
	removed := network.Run(t, aodv.Protocol(), 1).At(0).Dropped(trace.LinkFailure)
	Within(t, "removed", len(removed), 2, 100)
	for _, e := range removed {
		Equal(t, "destination", e.Packet.Destination.Node, 2)
	}
}

func TestAReplyTimerOutlivesItsSearch(t *testing.T) {
	b := newBench(t)
	b.Originate(target)
	Equal(t, "rings", ttls(b.Pass(0.33)), []int32{3, 5})
	b.Hear(right, reply(self, 5, 4))
	b.Hear(right, routeError(target, 6))
	Equal(t, "when the third ring's timer ends", ttls(b.Pass(0.4)), []int32{1})
}

func TestOnlyAReplyReleasesWaitingPackets(t *testing.T) {
	b := newBench(t)
	b.Originate(origin)
	Equal(t, "a second packet starts no search", len(b.Originate(origin)), 0)
	Equal(t, "on a request that gives a route", len(b.Hear(left, request(1, self, 5, 0))), 1)
	Equal(t, "on the timer", len(b.Pass(1)), 0)
	fresher := reply(self, 6, 3)
	fresher.Header.Target = origin
	Equal(t, "on a reply", NextHops(b.Hear(left, fresher)), hops{left, left})
}

func TestARelayedRequestIsCountedBeforeItsJitter(t *testing.T) {
	network := New(1, XY{0, 0}, XY{300, 0}, XY{600, 0}).Set(profile, "radio.model=glomosim").Flow(0, 2, 0, 1, 1)
	relayed := network.Run(t, aodv.Protocol(), 1).Control(trace.Request).At(1)
	Equal(t, "as the second ring arrives", relayed.Times(), []float64{0.080563})
}
