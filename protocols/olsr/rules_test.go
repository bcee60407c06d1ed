package olsr

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// mention is one entry of a HELLO's list.
type mention struct {
	neighbor protocols.Address
	labels
}

var (
	asOneWay    = labels{linkOneWay, roleNotSymmetric}
	asLost      = labels{linkLost, roleNotSymmetric}
	asSymmetric = labels{linkTwoWay, roleSymmetric}
	asMPR       = labels{linkTwoWay, roleMPR}
)

func helloOf(willingness int, list ...mention) *hello {
	nodes := 10
	for _, m := range list {
		nodes = max(nodes, int(m.neighbor)+1)
	}
	h := newHello(willingness, nodes)
	for i, m := range list {
		h.add(m.neighbor, listing{uint16(i + 1), m.labels})
	}
	return h
}

func tcOf(origin protocols.Address, number, ansn uint16, selectors ...protocols.Address) message {
	return message{origin: origin, number: number, tc: &tc{ansn, selectors, slices.Max(selectors)}}
}

func packetOf(from protocols.Address, messages ...message) protocols.Packet {
	content := newBundle(0, messages)
	return protocols.Packet{Class: trace.Control, Source: from, Header: protocols.Header{Extension: content}}
}

// subject is the router of node 0, half a second after its start. Its jitters are all 0.
type subject struct{ *Bench }

func newSubject(t *testing.T, settings ...string) subject {
	s := subject{NewBench(t, Protocol(), 0, settings...)}
	s.Pass(0.5)
	return s
}

// hello delivers a HELLO that gives node 0 the labels own, and has the nodes of far as symmetric neighbours.
func (s subject) hello(from protocols.Address, own labels, far ...protocols.Address) {
	s.helloWithWill(from, 3, own, far...)
}

func (s subject) helloWithWill(from protocols.Address, willingness int, own labels, far ...protocols.Address) {
	list := []mention{{0, own}}
	for _, node := range far {
		list = append(list, mention{node, asSymmetric})
	}
	s.Hear(from, packetOf(from, message{origin: from, hello: helloOf(willingness, list...)}))
}

// meet lets the link to a neighbour begin as one-way, which uses up the loss that the patch skips.
func (s subject) meet(neighbor protocols.Address) {
	s.Hear(neighbor, packetOf(neighbor, message{origin: neighbor, hello: helloOf(3)}))
	s.Pass(0.001)
}

// tc delivers a TC, and reports whether it is relayed.
func (s subject) tc(from protocols.Address, m message) (relayed bool) {
	s.Hear(from, packetOf(from, m))
	return len(s.Pass(0)) > 0
}

func (s subject) list(name string) string {
	_, rows := s.Router.(protocols.Printer).Print("olsr.print_" + name)
	return fmt.Sprint(rows[1:])
}

func (s subject) nextHop(to protocols.Address) protocols.Address {
	if sent := s.Originate(to); len(sent) > 0 {
		return sent[0].NextHop
	}
	return protocols.Nobody
}

// lastSent lets time pass, and returns the last HELLO and the last TC that were sent meanwhile.
func (s subject) lastSent(seconds float64) (lastHello *hello, lastTC *tc) {
	for _, sent := range s.Pass(seconds) {
		content := sent.Header.Extension.(*bundle)
		for _, m := range content.messages {
			if m.hello != nil {
				lastHello = m.hello
			} else {
				lastTC = m.tc
			}
		}
	}
	return lastHello, lastTC
}

func TestANeighbourIsLostSixSecondsAfterItsLastHello(t *testing.T) {
	s := newSubject(t)
	s.meet(1)
	Equal(t, "next hop over a one-way link", s.nextHop(1), protocols.Nobody)
	s.hello(1, asOneWay, 2)
	s.Pass(5.999)
	Equal(t, "next hop before", s.nextHop(2), 1)
	s.Pass(0.002)
	Equal(t, "next hop after", s.nextHop(1), protocols.Nobody)
	Equal(t, "drops", s.Drops, []trace.Reason{trace.NoRoute, trace.NoRoute})
}

func TestTheFirstLossOfALinkThatBeganTwoWayIsMissed(t *testing.T) {
	s, mended := newSubject(t), newSubject(t, "ns2.quirks=false")
	for _, each := range []subject{s, mended} {
		each.hello(1, asOneWay, 2)
		each.Pass(11.9)
	}
	Equal(t, "neighbours without the quirk", mended.list("nbset"), "[[1 0 3]]")
	Equal(t, "neighbours", s.list("nbset"), "[[1 1 3]]")
	s.Pass(100)
	Equal(t, "neighbours later", s.list("nbset"), "[]")
	Equal(t, "routes of a node that hears nobody", s.list("rtable"), "[[1 1 0 1] [2 1 0 2]]")
	s.meet(3)
	Equal(t, "routes after the next packet", s.list("rtable"), "[]")
}

func TestAHelloThatSaysLostClearsOnlyTheFlag(t *testing.T) {
	s := newSubject(t)
	s.hello(1, asMPR, 2)
	s.hello(1, asLost)
	Equal(t, "next hop", s.nextHop(1), protocols.Nobody)
	Equal(t, "pairs and selectors", s.list("nb2hopset")+s.list("mprselset"), "[[1 2 6.5 s]][[1 6.5 s]]")
}

func TestAHelloGroupsLinksByTheirFirstMember(t *testing.T) {
	s := newSubject(t)
	s.hello(4, asSymmetric)
	s.meet(3)
	s.hello(2, asSymmetric, 9)
	s.hello(1, asSymmetric)
	sent := s.Pass(2)
	h := sent[0].Header.Extension.(*bundle).messages[0].hello
	Equal(t, "nodes 1 to 4", h.listings[1:5], []listing{{2, asSymmetric}, {4, asMPR}, {3, asOneWay}, {1, asSymmetric}})
	Equal(t, "size", sent[0].Size, 32+16+3*4+4*4)
}

func TestTheChoiceOfMPRs(t *testing.T) {
	type neighbor struct {
		willingness int
		reaches     []protocols.Address
	}
	far := func(nodes ...protocols.Address) []protocols.Address { return nodes }
	for _, c := range []struct {
		name         string
		neighbors    []neighbor // nodes 1, 2, ...
		want, mended string
	}{
		{"the oldest link breaks a tie", []neighbor{{3, far(8)}, {3, far(8)}}, "[[1]]", ""},
		{"reach beats age", []neighbor{{3, far(8)}, {3, far(8, 9)}, {3, far(9, 8)}}, "[[2]]", ""},
		{"willingness beats reach", []neighbor{{3, far(8, 9)}, {4, far(8)}, {3, far(9)}}, "[[1] [2]]", ""},
		{"the unwilling are passed over", []neighbor{{0, far(8, 9)}, {1, far(8)}}, "[[2]]", ""},
		{"a neighbour needs no cover", []neighbor{{3, far(2)}, {3, far(1)}}, "[]", ""},
		{"the always willing are chosen", []neighbor{{7, nil}}, "[[1]]", ""},
		{"an only way covers its later nodes", []neighbor{{3, far(8)}, {3, far(9, 8)}}, "[[2]]", ""},
		{"but not its earlier ones", []neighbor{{3, far(8)}, {3, far(8, 9)}}, "[[1] [2]]", "[[2]]"},
	} {
		for quirks, want := range map[string]string{"true": c.want, "false": cmp.Or(c.mended, c.want)} {
			s := newSubject(t, "ns2.quirks="+quirks)
			for i, n := range c.neighbors {
				s.helloWithWill(protocols.Address(i+1), n.willingness, asSymmetric, n.reaches...)
			}
			Equal(t, c.name+", quirks "+quirks, s.list("mprset"), want)
		}
	}
}

func TestOnlyTheFirstCopyOfATCDecidesItsRelay(t *testing.T) {
	s := newSubject(t)
	s.hello(1, asMPR)
	s.hello(2, asSymmetric)
	s.meet(3)
	Equal(t, "from a one-way neighbour", s.tc(3, tcOf(9, 5, 0, 8)), false)
	Equal(t, "then from a selector", s.tc(1, tcOf(9, 5, 0, 8)), true)
	Equal(t, "again", s.tc(1, tcOf(9, 5, 0, 8)), false)
	Equal(t, "from another neighbour", s.tc(2, tcOf(9, 6, 0, 8)), false)
	Equal(t, "then from a selector", s.tc(1, tcOf(9, 6, 0, 8)), false)
	Equal(t, "an earlier one that was missed", s.tc(1, tcOf(9, 4, 0, 8)), true)
	Equal(t, "the node's own", s.tc(1, tcOf(0, 7, 0, 8)), false)
	last := tcOf(9, 7, 0, 8)
	last.hops = 254
	Equal(t, "at its hop limit", s.tc(1, last), false)
	for _, c := range []struct {
		seconds float64
		relayed bool
	}{{29.9, false}, {0.2, true}} {
		s.Pass(c.seconds)
		s.hello(1, asMPR)
		Equal(t, fmt.Sprint("at ", s.Now()), s.tc(1, tcOf(9, 5, 0, 8)), c.relayed)
	}
}

func TestAPacketHoldsFourMessages(t *testing.T) {
	s := newSubject(t)
	s.hello(1, asMPR)
	for number := range uint16(5) {
		s.Hear(1, packetOf(1, tcOf(9, number, 0, 7, 8)))
	}
	sent := s.Pass(0)
	Equal(t, "sizes", []int32{sent[0].Size, sent[1].Size}, []int32{32 + 4*24, 32 + 24})
	number, messages := sent[1].Header.Extension.(protocols.Bundled).Contents()
	Equal(t, "the second packet", fmt.Sprint(number, messages), "2 [{TC 9 1 4}]")
}

func TestTheANSNRisesLateForALostSelector(t *testing.T) {
	for quirks, want := range map[string]uint16{"true": 1, "false": 2} {
		s := newSubject(t, "olsr.link_feedback=true", "ns2.quirks="+quirks)
		s.hello(1, asMPR)
		s.hello(2, asMPR)
		s.Fail(s.Originate(1)[0])
		_, sent := s.lastSent(4.6)
		Equal(t, "the TC after the loss", *sent, tc{want, []protocols.Address{2}, 2})
		s.hello(2, asMPR)
		_, sent = s.lastSent(5)
		Equal(t, "the next ANSN", sent.ansn, 2)
		_, sent = s.lastSent(20)
		Equal(t, "the TC of a node with no selector", sent, nil)
	}
}

func TestTheANSNDoesNotWrapAround(t *testing.T) {
	for quirks, want := range map[string]string{"true": "[[7 9 65535 15.5 s]]", "false": "[[8 9 0 15.5 s]]"} {
		s := newSubject(t, "ns2.quirks="+quirks)
		s.hello(1, asMPR)
		s.tc(1, tcOf(9, 1, 65535, 7))
		Equal(t, "relayed", s.tc(1, tcOf(9, 2, 0, 8)), true)
		Equal(t, "topology", s.list("topologyset"), want)
	}
}

func TestTiesBetweenRoutes(t *testing.T) {
	s := newSubject(t)
	s.hello(1, asSymmetric, 3, 5)
	s.hello(2, asSymmetric, 4, 5)
	s.hello(1, asSymmetric, 3, 5)
	s.tc(1, tcOf(4, 0, 0, 6))
	s.tc(1, tcOf(3, 0, 0, 6))
	s.tc(1, tcOf(1, 0, 0, 7))
	s.tc(1, tcOf(8, 0, 0, 3))
	Equal(t, "two hops: the pair created last", s.nextHop(5), 2)
	Equal(t, "three hops: the entry created first", s.nextHop(6), 2)
	Equal(t, "by a neighbour's TC", s.nextHop(7), protocols.Nobody)
	Equal(t, "against an entry's direction", s.nextHop(8), protocols.Nobody)
}

func TestAFailureMarksTheLinkUntilTheNeighbourConfirmsIt(t *testing.T) {
	s := newSubject(t, "olsr.link_feedback=true")
	s.hello(1, asSymmetric, 2)
	s.Fail(s.Originate(2)[0])
	Equal(t, "drops", s.Drops, []trace.Reason{trace.LinkFailure})
	s.meet(1)
	Equal(t, "next hop", s.nextHop(1), protocols.Nobody)
	sent, _ := s.lastSent(2)
	Equal(t, "listing", sent.listingOf(1), listing{1, asLost})
	s.hello(1, asOneWay)
	Equal(t, "next hop once confirmed", s.nextHop(1), 1)
}

func TestData(t *testing.T) {
	s := newSubject(t)
	s.hello(1, asSymmetric)
	segment := Data(0, 1)
	segment.OverTCP = true
	s.Router.Originate(&segment)
	sent := s.Pass(0)[0]
	Equal(t, "size, TTL and report", fmt.Sprint(sent.Size, sent.TTL, sent.ReportFailure), "532 29 false")
	last := Data(2, 1)
	last.TTL = 1
	s.Hear(2, last)
	s.Hear(2, Data(0, 1))
	Equal(t, "drops", s.Drops, []trace.Reason{trace.HopLimit, trace.Loop})
}
