package e2aodv

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

const source, upstream, self, downstream, target = 0, 1, 2, 3, 9

func request(id uint32, ttl int32, pAddr predecessor) protocols.Packet {
	return Control(ttl, protocols.Header{Message: trace.Request, ID: id, Hops: 2, Origin: source, OriginSeq: 2 * protocols.SeqNo(id), Target: target, Extension: pAddr})
}

// underBothProfiles runs a test on a node whose rebroadcast of request 1 left its neighbours room to relay.
func underBothProfiles(t *testing.T, test func(t *testing.T, b *Bench)) {
	for _, profile := range []string{"glomosim", "ns2"} {
		t.Run(profile, func(t *testing.T) {
			b := NewBench(t, Protocol(), self, "aodv.profile="+profile)
			Equal(t, "first rebroadcasts", len(b.Hear(upstream, request(1, 3, source))), 1)
			test(t, b)
		})
	}
}

func relays(b *Bench, id uint32) bool { return len(b.Hear(upstream, request(id, 5, source))) == 1 }

func TestRule1FlagsAreKeptPerPair(t *testing.T) {
	underBothProfiles(t, func(t *testing.T, b *Bench) {
		otherSource, otherTarget := request(2, 5, source), request(3, 5, source)
		otherSource.Header.Origin, otherTarget.Header.Target = 7, 8
		Equal(t, "for other pairs", len(b.Hear(upstream, otherSource))+len(b.Hear(upstream, otherTarget)), 2)
		Equal(t, "for the pair", relays(b, 4), false)
	})
}

func TestRule2RequestsCarryPAddr(t *testing.T) {
	own := NewBench(t, Protocol(), source).Originate(target)[0]
	Equal(t, "at the source", own.Header.Extension, any(predecessor(source)))
	Equal(t, "size", own.Size, 52+4)
	relayed := NewBench(t, Protocol(), self).Hear(upstream, request(1, 3, source))[0]
	Equal(t, "at a relay", relayed.Header.Extension, any(predecessor(upstream)))
}

func TestRule3ASilentNodeStillLearnsAndAnswers(t *testing.T) {
	underBothProfiles(t, func(t *testing.T, b *Bench) {
		Equal(t, "sent", len(b.Hear(5, request(2, 5, source))), 0)
		Equal(t, "count", b.Count[silence], 1)
		reply := protocols.Header{Message: trace.Reply, Hops: 1, Origin: source, Target: target, TargetSeq: 4, Lifetime: 10 * trace.Second}
		Equal(t, "the way back", NextHops(b.Hear(downstream, Control(30, reply))), []protocols.Address{5})
	})
	underBothProfiles(t, func(t *testing.T, b *Bench) {
		b.Hear(downstream, Control(30, protocols.Header{Message: trace.Reply, Hops: 1, Origin: self, Target: target, TargetSeq: 4, Lifetime: 10 * trace.Second}))
		Equal(t, "answer", b.Hear(upstream, request(2, 5, source))[0].Header.Message, trace.Reply)
	})
}

func TestRule4AnEdgeNodeGetsOneMoreChance(t *testing.T) {
	b := NewBench(t, Protocol(), self)
	Equal(t, "TTL left", b.Hear(upstream, request(1, 2, source))[0].TTL, 1)
	Equal(t, "next two rings", []bool{relays(b, 2), relays(b, 3)}, []bool{true, false})
	Equal(t, "count", b.Count[edgeNodes], 1)

	b = NewBench(t, Protocol(), self, edgeNodes+"=off")
	b.Hear(upstream, request(1, 2, source))
	Equal(t, "switched off", relays(b, 2), false)
}

func TestRule5AnyCopyWithOurPAddrSetsRelay(t *testing.T) {
	for pAddr, want := range map[predecessor]bool{self: true, upstream: false} {
		underBothProfiles(t, func(t *testing.T, b *Bench) {
			b.Hear(downstream, request(1, 1, pAddr)) // a duplicate, and expired
			Equal(t, "next two rings", []bool{relays(b, 2), relays(b, 3)}, []bool{want, false})
		})
	}
}

func TestRule6EntriesGo(t *testing.T) {
	lost := Control(1, protocols.Header{Message: trace.RouteError, Unreachable: []protocols.Unreachable{{Destination: target}}})
	stale := func(origin protocols.Address) protocols.Packet { // its route is older than the next request asks for
		return Control(30, protocols.Header{Message: trace.Reply, Hops: 1, Origin: origin, Target: target, TargetSeq: 2, Lifetime: 9 * trace.Second})
	}
	for what, c := range map[string]struct {
		do   func(*Bench)
		goes bool
	}{
		"reply":                  {func(b *Bench) { b.Hear(downstream, stale(source)) }, true},
		"another source's reply": {func(b *Bench) { b.Hear(downstream, stale(self)) }, false},
		"error":                  {func(b *Bench) { b.Hear(downstream, lost) }, true},
		"break":                  {func(b *Bench) { b.Hear(downstream, stale(self)); b.Fail(b.Originate(target)[0]) }, true},
		"9.9 s":                  {func(b *Bench) { b.Pass(9.9) }, false},
		"10 s, silent at 5":      {func(b *Bench) { b.Pass(5); relays(b, 2); b.Pass(5) }, true},
	} {
		underBothProfiles(t, func(t *testing.T, b *Bench) {
			c.do(b)
			next := request(3, 5, source)
			next.Header.TargetSeq = 100
			Equal(t, what, len(b.Hear(upstream, next)) == 1, c.goes)
		})
	}
}

// Node 7 is a dead end beside the source. It relays in the ring of TTL 3, and nobody uses that.
func TestANodeFallsSilentInItsSecondRing(t *testing.T) {
	network := Chain(5, 7).Add(XY{100, 700}).Flow(0, 6, 1, 1, 3).Set("aodv.profile=glomosim")
	base, events := network.Run(t, aodv.Protocol(), 1), network.Run(t, Protocol(), 1)
	Equal(t, "rings", events.Control(trace.Request).At(0).TTLs(), []int32{1, 3, 5, 7})
	Equal(t, "AODV's dead end", base.Control(trace.Request).At(7).TTLs(), []int32{2, 4, 6})
	Equal(t, "the dead end", events.Control(trace.Request).At(7).TTLs(), []int32{2})
	Equal(t, "silent", events.Fired(silence).Nodes(), []trace.NodeID{7})
	Equal(t, "edge nodes", events.Fired(edgeNodes).Nodes(), []trace.NodeID{2, 4})
	Equal(t, "delivered", len(events.Delivered()), 3)
}
