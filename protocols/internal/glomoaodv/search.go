package glomoaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// search is the state of the rings for one destination. Only a reply closes it,
// so after a search that failed, each new one is a single flood.
type search struct {
	open   bool
	ttl    int32 // of the next request
	floods int
}

// startSearch sends the first request for a packet that has no route.
func (r *Router) startSearch(rt *route) {
	if !rt.search.open {
		rt.search = search{open: true, ttl: r.params.ttlStart}
		if rt.exists() {
			rt.search.ttl = rt.Hops
		}
	}
	r.request(rt)
}

// request sends the search's next ring. Its timer is never cancelled, so it may outlive the search.
func (r *Router) request(rt *route) {
	ttl := r.nextRing(&rt.search)
	r.requestID++
	r.hooks.Send(ondemand.NewControl(r.node, protocols.Broadcast, requestSize, ttl, protocols.Header{
		Message: trace.Request, Hops: 1, ID: r.requestID,
		Origin: r.self, OriginSeq: r.seq, Target: rt.destination, TargetSeq: rt.seq,
	}))
	r.node.After(2*trace.Time(ttl)*r.params.NodeTraversalTime, func() { r.replyOverdue(rt.destination) })
}

// nextRing returns the TTL of a request, and moves an open search on.
func (r *Router) nextRing(s *search) int32 {
	p := r.params
	if !s.open {
		return min(p.ttlStart, p.NetDiameter)
	}
	ttl := min(s.ttl, p.NetDiameter)
	if ttl == p.NetDiameter {
		s.floods++
	}
	s.ttl = ttl + p.TTLIncrement
	if s.ttl > p.TTLThreshold {
		s.ttl = p.NetDiameter
	}
	return ttl
}

func (r *Router) replyOverdue(destination protocols.Address) {
	rt := r.routeTo(destination)
	switch {
	case r.usable(rt):
	case rt.search.floods < r.params.Floods:
		r.request(rt)
	default:
		r.buffer.Abandon(destination)
	}
}

// closeSearch sends the packets that waited for the route.
func (r *Router) closeSearch(rt *route) {
	rt.search = search{}
	for p := r.buffer.Take(rt.destination); p != nil; p = r.buffer.Take(rt.destination) {
		r.forward(rt, p)
	}
}
