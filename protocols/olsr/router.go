package olsr

import (
	"iter"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// grace is how long an entry outlives its expiry, since the patch's timers ring that much later.
const grace = trace.Microsecond

// router is one node's OLSR.
//
// The patch chooses MPRs after every HELLO, builds routes after every packet, and has a timer for every entry.
// This router only notes those instants, and works out the result when a HELLO or a data packet needs it.
// Entries have no timers, and stay in their lists past their expiry, so the lists can be read as they stood then.
type router struct {
	params
	node protocols.Node
	self protocols.Address

	links        []*link // in order of creation
	deletedLinks int     // among those
	spareLinks   []*link
	linkTo       []*link // by address
	selectors    selectorSet
	originators  []originator // by address
	duplicates   duplicateSet
	mprs         mprChoice
	table        table
	outbox       outbox

	processed uint64 // counts the messages taken in
}

// rank orders entries by their creation, and so stands for their places in the patch's lists.
type rank uint64

// rankOf returns the rank of an entry that comes from the given place in the message being taken in.
func (r *router) rankOf(place int) rank {
	const placeBits = 16
	return rank(r.processed<<placeBits) + rank(place)
}

func newRouter(node protocols.Node, p params) *router {
	r := &router{params: p, node: node, self: node.Address(), selectors: newSelectorSet()}
	r.makeRoomFor(r.self)
	r.startSending()
	return r
}

// makeRoomFor lengthens all that is indexed by address. A router is not told how many nodes there are.
func (r *router) makeRoomFor(address protocols.Address) {
	if int(address) >= len(r.linkTo) {
		r.lengthenTo(int(address) + 1)
	}
}

func (r *router) lengthenTo(nodes int) {
	r.linkTo = lengthen(r.linkTo, nodes)
	r.originators = lengthen(r.originators, nodes)
	r.table.routes = lengthen(r.table.routes, nodes)
	words := setLength(nodes)
	r.table.twoHops = lengthen(r.table.twoHops, words)
	r.mprs.uncovered = lengthen(r.mprs.uncovered, words)
	r.mprs.oneWayOnly = lengthen(r.mprs.oneWayOnly, words)
	for _, l := range r.links {
		l.twoHops.nodes = lengthen(l.twoHops.nodes, words)
	}
}

// findLink returns nil if there is no record of a link to neighbor.
func (r *router) findLink(neighbor protocols.Address) *link {
	if uint(neighbor) < uint(len(r.linkTo)) {
		return r.linkTo[neighbor]
	}
	return nil
}

func (r *router) Originate(p *protocols.Packet) {
	p.AddIPHeader()
	r.forward(p)
}

func (r *router) Receive(p *protocols.Packet) {
	switch {
	case !p.IsTraffic():
		r.receiveControl(p)
	case p.Source == r.self:
		r.node.Drop(p, trace.Loop)
	default:
		r.forward(p)
	}
}

func (r *router) receiveControl(p *protocols.Packet) {
	arrived, isOLSR := p.Header.Extension.(*bundle)
	if !isOLSR {
		return
	}
	now := r.node.Now()
	for i := range arrived.messages {
		switch m := &arrived.messages[i]; {
		case m.origin == r.self:
		case m.hello != nil:
			r.receiveHello(m.origin, m.hello, now)
		default:
			r.receiveTC(m, p.Source, now)
		}
	}
	r.table.rebuildAsOf(now)
}

// forward counts a hop at the source too.
func (r *router) forward(p *protocols.Packet) {
	if p.TTL--; p.TTL <= 0 {
		r.node.Drop(p, trace.HopLimit)
		return
	}
	nextHop := r.nextHopTo(p.Destination)
	if nextHop == protocols.Nobody {
		r.node.Drop(p, trace.NoRoute)
		return
	}
	p.ReportFailure = r.linkFeedback
	r.node.Send(*p, nextHop, 0)
}

// LinkFailed leaves the queue alone, so the packets there for the same neighbour fail in turn.
func (r *router) LinkFailed(p *protocols.Packet) {
	if l := r.findLink(p.NextHop); l != nil {
		now := r.node.Now()
		l.failedUntil, l.keptUntil = now+r.neighborHold, now+r.neighborHold
		r.loseNeighbor(l, now)
	}
	r.node.Drop(p, trace.LinkFailure)
}

// Held yields nothing, since no data waits for a route.
func (r *router) Held() iter.Seq[*protocols.Packet] { return func(func(*protocols.Packet) bool) {} }

// Change implements [protocols.Changer]. A new interval holds from the next message.
func (r *router) Change(change trace.TimedChange) {
	switch change.What {
	case linkFeedbackKey:
		r.linkFeedback = change.Value != 0
	case helloIntervalKey:
		r.helloInterval = trace.Seconds(change.Value)
	case tcIntervalKey:
		r.tcInterval = trace.Seconds(change.Value)
	case willingnessKey:
		r.willingness = int(change.Value)
	}
}
