package glomoaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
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
		return min(rt.Hops, r.params.NetDiameter)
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
	r.hooks.Send(ondemand.NewControl(r.node, protocols.Broadcast, requestSize, s.ttl, protocols.Header{
		Message: trace.Request, Hops: 1, ID: r.requestID, Origin: r.self, OriginSeq: r.seq, Target: rt.destination, TargetSeq: rt.seq,
	}))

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
	collects := r.collector != nil && h.Target == r.self
	if _, repeated := r.seen.Find(ondemand.IDOf(h)); repeated || h.Origin == r.self {
		if collects {
			r.collector.Add(p, r.hooks.Offer(p, h.Hops))
		}
		return
	}
	r.seen.Remember(ondemand.IDOf(h), struct{}{})
	r.meet(p.PreviousHop)
	origin := r.routeTo(h.Origin)
	origin.back = way{r.hooks.Offer(p, h.Hops), h.OriginSeq, now + r.params.ReverseRouteTimeout}

	switch {
	case collects:
		r.collector.Add(p, origin.back.Route)
		return
	case h.Target == r.self:
		r.answer(origin, p)
		return
	}
	if rt := r.routeTo(h.Target); rt.state == active && rt.seq >= h.TargetSeq && !r.hooks.OnlyTargetAnswers() {
		r.reply(origin, p, &rt.Route, rt.seq, rt.expires-now)
		return
	}
	h.Hops++
	if p.TTL > 0 {
		r.hooks.Rebroadcast(p)
	}
}

// answer replies to a request for this node.
func (r *Router) answer(origin *route, request *protocols.Packet) {
	if r.hooks.OnlyTargetAnswers() { // or relays would keep the routes that they have, and not take the one that was found
		r.seq++
	}
	r.reply(origin, request, nil, r.seq, r.params.MyRouteTimeout)
}

// answerCollected replies along the way that the chosen copy came.
func (r *Router) answerCollected(chosen *ondemand.Copy) {
	origin := r.routeTo(chosen.Request.Header.Origin)
	origin.back.Route = chosen.Back
	r.answer(origin, &chosen.Request)
}

// reply answers for this node, or from the route that it knows.
func (r *Router) reply(origin *route, request *protocols.Packet, known *variant.Route, seq protocols.SeqNo, lifetime trace.Time) {
	reply := ondemand.NewControl(r.node, origin.destination, replySize, dataTTL, protocols.Header{
		Message: trace.Reply, Hops: 1, Origin: origin.destination, Target: request.Header.Target, TargetSeq: seq, Lifetime: lifetime,
	})
	if known != nil {
		reply.Header.Hops += known.Hops
	}
	r.hooks.SendReply(reply, origin.back.NextHop, request, known)
	r.useWayBack(origin)
}

// useWayBack makes a route of the way that a request came, once a reply has gone along it.
func (r *Router) useWayBack(origin *route) {
	back := origin.back
	back.expires = r.node.Now() + r.params.ActiveRouteTimeout
	r.learn(origin, back)
}

// receiveReply passes a reply on even if it teaches nothing.
func (r *Router) receiveReply(p *protocols.Packet) {
	h, now := &p.Header, r.node.Now()
	r.meet(p.PreviousHop)
	if h.Target != r.self {
		rt := r.routeTo(h.Target)
		offer := way{r.hooks.Offer(p, h.Hops), h.TargetSeq, now + h.Lifetime}
		if rt.state != active || rt.seq != offer.seq {
			r.learn(rt, offer)
		} else if r.hooks.Replaces(p, rt.Route, offer.Route) {
			r.activate(rt, offer)
		}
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
		if decision := r.hooks.Relay(p); !decision.Refuse {
			r.node.Send(*p, origin.back.NextHop, decision.Delay)
			r.useWayBack(origin)
		}
	}
}
