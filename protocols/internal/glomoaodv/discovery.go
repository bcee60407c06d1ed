package glomoaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// search is the state of the rings for one destination. Only a route resets it,
// so after a search that failed, each new one is a single flood.
type search struct {
	waiting bool
	ttl     int32 // of the last request; 0 if there was none
	floods  int
	serial  uint32 // the last request's id, which tells its timer from older ones
}

func (r *Router) nextTTL(rt *route) int32 {
	switch last := rt.search.ttl; {
	case last == 0 && rt.state == broken:
		return min(rt.hops, r.params.NetDiameter)
	case last == 0:
		return min(r.params.ttlStart, r.params.NetDiameter)
	case last+r.params.TTLIncrement <= r.params.TTLThreshold:
		return min(last+r.params.TTLIncrement, r.params.NetDiameter)
	}
	return r.params.NetDiameter
}

func (r *Router) search(rt *route) {
	s := &rt.search
	r.requestID++
	s.waiting, s.ttl, s.serial = true, r.nextTTL(rt), r.requestID
	if s.ttl == r.params.NetDiameter {
		s.floods++
	}
	r.request = ondemand.NewControl(r.node, protocols.Broadcast, requestSize, s.ttl, protocols.Header{
		Message: trace.Request, Hops: 1, ID: r.requestID, Origin: r.self, OriginSeq: r.seq, Target: rt.destination, TargetSeq: rt.seq,
	})
	r.variant.Requesting(&r.request)
	r.node.Send(r.request, protocols.Broadcast, 0)

	serial := s.serial
	r.node.After(2*trace.Time(s.ttl)*r.params.NodeTraversalTime, func() {
		switch {
		case !s.waiting || s.serial != serial:
		case s.floods < r.params.Floods:
			r.search(r.routeTo(rt.destination))
		default:
			s.waiting = false
			r.buffer.Abandon(rt.destination)
		}
	})
}

func (r *Router) meet(neighbor protocols.Address) {
	if !r.neighbors[neighbor] {
		r.neighbors[neighbor] = true
		r.seq++
	}
}

func (r *Router) receiveRequest(p *protocols.Packet) {
	h, now := &p.Header, r.node.Now()
	r.variant.HeardRequest(p)
	if _, repeated := r.seen.Find(ondemand.IDOf(h)); repeated || h.Origin == r.self {
		return
	}
	r.seen.Remember(ondemand.IDOf(h), struct{}{})
	r.meet(p.PreviousHop)
	origin := r.routeTo(h.Origin)
	origin.back = way{p.PreviousHop, h.Hops, h.OriginSeq, now + r.params.ReverseRouteTimeout}

	if h.Target == r.self {
		r.answer(origin, 1, r.self, r.seq, r.params.MyRouteTimeout)
	} else if rt := r.routeTo(h.Target); rt.state == active && rt.seq >= h.TargetSeq {
		r.answer(origin, rt.hops+1, h.Target, rt.seq, rt.expires-now)
	} else if h.Hops++; p.TTL > 0 && r.variant.MayRebroadcast(p) {
		ondemand.Rebroadcast(r.node, p, 0)
	}
}

func (r *Router) answer(origin *route, hops int32, target protocols.Address, seq protocols.SeqNo, lifetime trace.Time) {
	r.variant.Replied(origin.destination, target)
	r.sendBack(origin, ondemand.NewControl(r.node, origin.destination, replySize, dataTTL, protocols.Header{
		Message: trace.Reply, Hops: hops, Origin: origin.destination, Target: target, TargetSeq: seq, Lifetime: lifetime,
	}))
}

// sendBack sends a reply the way that the request came, which makes that a route.
func (r *Router) sendBack(origin *route, reply protocols.Packet) {
	back := origin.back
	r.node.Send(reply, back.nextHop, 0)
	back.expires = r.node.Now() + r.params.ActiveRouteTimeout
	r.learn(origin, back)
}

// receiveReply passes a reply on even if it teaches nothing.
func (r *Router) receiveReply(p *protocols.Packet) {
	h, now := &p.Header, r.node.Now()
	r.variant.Replied(h.Origin, h.Target)
	r.meet(p.PreviousHop)
	if h.Target != r.self {
		r.learn(r.routeTo(h.Target), way{p.PreviousHop, h.Hops, h.TargetSeq, now + h.Lifetime})
	}
	if h.Origin == r.self {
		return
	}
	switch origin := r.routeTo(h.Origin); {
	case origin.back.expires <= now:
		r.node.Drop(p, trace.NoRoute)
	case p.TTL <= 0:
		r.node.Drop(p, trace.HopLimit)
	default:
		h.Hops++
		r.sendBack(origin, *p)
	}
}
