package dsdv

import (
	"iter"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	infinity = 250
	ttl      = 32
)

type router struct {
	*params
	node   protocols.Node
	self   protocols.Address
	routes []*route // by destination; nil if it was never heard of
	known  int

	lastUpdate trace.Time
	full       alarm
}

type route struct {
	advert
	nextHop        protocols.Address
	lastAdvertised int32 // metric

	// What the next triggered update has to tell, and from when any update may.
	newSeq, newMetric bool
	quietUntil        trace.Time

	settling, firstHeard, lastImproved trace.Time

	trigger, silence alarm
	waiting          []protocols.Packet
}

func newRouter(node protocols.Node, p *params) *router {
	r := &router{params: p, node: node, self: node.Address()}
	own := r.add(r.self)
	own.metric, own.nextHop, own.newSeq, own.newMetric, own.quietUntil = 0, r.self, true, true, 0
	r.full.init(node, r.periodic)
	r.full.set(node.Uniform(0, p.startWithin))
	return r
}

func (r *router) find(destination protocols.Address) *route {
	if int(destination) < len(r.routes) {
		return r.routes[destination]
	}
	return nil
}

// add enters a destination as unreachable, and not to be advertised.
func (r *router) add(destination protocols.Address) *route {
	if missing := int(destination) + 1 - len(r.routes); missing > 0 {
		r.routes = append(r.routes, make([]*route, missing)...)
	}
	rt := &route{advert: advert{destination: destination, metric: infinity}, nextHop: protocols.Nobody,
		quietUntil: trace.Never, settling: r.firstSettling}
	rt.trigger.init(r.node, func() { r.triggered(rt) })
	rt.silence.init(r.node, func() { r.loseNeighbor(destination) })
	r.routes[destination] = rt
	r.known++
	return rt
}

func (r *router) Originate(p *protocols.Packet) {
	p.AddIPHeader()
	p.TTL = ttl
	r.forward(p)
}

func (r *router) Receive(p *protocols.Packet) {
	if !p.IsTraffic() {
		r.receiveUpdate(p)
	} else if ondemand.AdmitRelayed(r.node, p) {
		r.forward(p)
	}
}

func (r *router) forward(p *protocols.Packet) {
	rt := r.find(p.Destination)
	if rt == nil {
		rt = r.add(p.Destination)
	}
	if rt.metric != infinity {
		p.ReportFailure = true
		r.node.Send(*p, rt.nextHop, 0)
		return
	}
	if rt.waiting = append(rt.waiting, *p); len(rt.waiting) > r.bufferLength {
		r.node.Drop(&rt.waiting[0], trace.BufferFull)
		rt.waiting = slices.Delete(rt.waiting, 0, 1)
	}
}

// release answers any finite metric for rt, even an outdated one. ns-2 treats each packet as if it had just come.
func (r *router) release(rt *route) {
	waiting := rt.waiting
	rt.waiting = nil
	for i := range waiting {
		switch p, broken := &waiting[i], rt.metric == infinity; {
		case !r.quirks:
			r.forward(p)
		case p.Source == r.self && broken:
			rt.waiting = append(rt.waiting, *p)
		case p.Source == r.self:
			r.Originate(p)
		case broken: // ns-2 buffers and releases it until its hops run out
			p.TTL = 0
			r.node.Drop(p, trace.HopLimit)
		default:
			r.Receive(p)
		}
	}
}

func (r *router) LinkFailed(p *protocols.Packet) { r.node.Drop(p, trace.LinkFailure) }

func (r *router) Held() iter.Seq[*protocols.Packet] {
	return func(yield func(*protocols.Packet) bool) {
		for _, rt := range r.routes {
			for i := 0; rt != nil && i < len(rt.waiting); i++ {
				if !yield(&rt.waiting[i]) {
					return
				}
			}
		}
	}
}
