package dsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	requestTTL = 32
	controlTTL = 255
)

type router struct {
	*params
	node protocols.Node
	self protocols.Address

	cache    cache
	buffer   buffer
	pairs    map[ends]*pair
	unbroken []*flow // this node's own flows, and some that have ended
	peers    []peer  // by address

	lastRequest uint32
	// news is the last error that was meant for this node, which its requests spread until newsUntil.
	news      []protocols.BrokenLink
	newsUntil trace.Time

	overheard [overheardMemory]int64
	offers    [offerMemory]offer
	nextOffer int
}

func newRouter(node protocols.Node, p *params) *router {
	r := &router{params: p, node: node, self: node.Address(), pairs: map[ends]*pair{}}
	r.cache = cache{self: r.self, primary: newShelf(p.primaryPaths), secondary: newShelf(p.secondaryPaths)}
	r.buffer.onScan = r.scan
	if p.scansWhenEmpty {
		r.scheduleScan()
	}
	return r
}

func (r *router) Originate(p *protocols.Packet) {
	p.AddIPHeader()
	p.Header = protocols.Header{}
	r.sendOrKeep(p)
}

func (r *router) sendOrKeep(p *protocols.Packet) {
	if route := r.cache.find(p.Destination, true); route != nil {
		r.send(p, route, 0)
	} else if r.search(p) {
		r.keep(p)
	}
}

// send starts p on a route from this node, which it does not keep. The size of p must not yet count its header.
func (r *router) send(p *protocols.Packet, route path, delay trace.Time) {
	var content header
	if old := headerOf(p); old != nil {
		content = header{returned: old.returned, broken: old.broken, unknown: old.unknown}
	}
	if r.flowState && p.Source == r.self && content.returned == nil && content.broken == nil {
		r.sendOnFlow(p, route, content.unknown, delay)
		return
	}
	h := content
	h.route = slices.Clone(route)
	r.launch(p, &h, route[1], delay)
}

func (r *router) launch(p *protocols.Packet, h *header, nextHop protocols.Address, delay trace.Time) {
	p.Size += h.size()
	p.Header.Extension, p.Header.Hops, p.ReportFailure, p.SkipsListeners = h, 1, true, h.route == nil
	r.node.Send(*p, nextHop, delay)
}

func (r *router) newControl(to protocols.Address, message trace.Message, id uint32, h *header) protocols.Packet {
	return protocols.Packet{Class: trace.Control, UID: r.node.NewUID(), Size: protocols.IPHeaderSize, TTL: controlTTL,
		Source: r.self, Destination: to, PreviousHop: protocols.Nobody, Header: protocols.Header{Message: message, ID: id, Extension: h}}
}

func (r *router) Receive(p *protocols.Packet) {
	switch h := headerOf(p); {
	case p.Destination == r.self:
		r.accept(p, h)
	case h.request:
		r.heed(p, 0)
		r.receiveRequest(p, h)
	case h.route == nil:
		r.followFlow(p, h)
	default:
		r.heed(p, 0)
		r.relay(p, h)
	}
}

// Unwrap implements [protocols.Unwrapper].
func (r *router) Unwrap(p *protocols.Packet) {
	h := headerOf(p)
	p.Size -= h.size()
	if !p.KeepsIPHeader {
		p.Size -= protocols.IPHeaderSize
	}
}

// accept takes a control packet that is addressed to this node.
func (r *router) accept(p *protocols.Packet, h *header) {
	if h.returned != nil {
		r.acceptReply(h.returned)
	}
	if h.request {
		r.answer(p, h)
	}
	r.heed(p, 0)
	if h.unknown != nil {
		r.restartFlow(*h.unknown)
	}
}

func (r *router) relay(p *protocols.Packet, h *header) {
	if h.flow != 0 {
		r.learnFlow(p, h)
	}
	r.cache.notice(h.route, protocols.Nobody, r.longestRoute)
	r.passOn(p, h.route[p.Header.Hops+1])
}

func (r *router) passOn(p *protocols.Packet, nextHop protocols.Address) {
	if p.TTL--; p.TTL < 0 {
		r.node.Drop(p, trace.HopLimit)
		return
	}
	p.Header.Hops++
	r.node.Send(*p, nextHop, 0)
}
