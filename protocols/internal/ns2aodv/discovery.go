package ns2aodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// search sends the next request for rt, if one is due.
func (r *Router) search(rt *route) {
	now := r.node.Now()
	switch step, ttl := rt.search.Next(&r.params.Params, now, rt.perHop.Time(r.params.NodeTraversalTime)); step {
	case ondemand.GiveUp:
		r.buffer.Abandon(rt.destination)
	case ondemand.Request:
		rt.expires = 0
		r.seq += 2
		r.requestID++
		r.hooks.Send(ondemand.NewControl(r.node, protocols.Broadcast, RequestSize, ttl, protocols.Header{
			Message: trace.Request, Hops: 1, ID: r.requestID, Requested: now,
			Origin: r.self, OriginSeq: r.seq, Target: rt.destination, TargetSeq: rt.seq,
		}))
	case ondemand.Wait:
	}
}

// receiveRequest handles only the first copy, even if a later one came a shorter way.
func (r *Router) receiveRequest(p *protocols.Packet) {
	h := &p.Header
	collects := r.collector != nil && h.Target == r.self
	if _, repeated := r.seen.Find(ondemand.IDOf(h)); repeated || h.Origin == r.self {
		if collects {
			r.collector.Add(p, r.hooks.Offer(p, h.Hops))
		}
		return
	}
	r.seen.Remember(ondemand.IDOf(h), struct{}{})
	offered := r.hooks.Offer(p, h.Hops)
	back := r.learnReverseRoute(h, offered)

	switch rt := r.routes.Find(h.Target); {
	case collects:
		r.collector.Add(p, offered)
	case h.Target == r.self:
		r.answer(back, p)
	case rt != nil && r.mayOffer(rt) && rt.seq >= h.TargetSeq && !r.hooks.OnlyTargetAnswers():
		r.reply(back, p, &rt.Route, rt.seq, ondemand.WholeSeconds(rt.expires-r.node.Now()))
		rt.addPrecursor(back.NextHop)
		back.addPrecursor(rt.NextHop)
	default:
		h.Hops++
		if rt != nil {
			h.TargetSeq = max(h.TargetSeq, rt.seq)
		}
		r.hooks.Rebroadcast(p)
	}
}

// mayOffer reports whether a relay may answer from rt. ns-2 does so even while it repairs the route.
func (r *Router) mayOffer(rt *route) bool {
	return rt.state == up || rt.state == repairing && r.params.quirks
}

func (r *Router) learnReverseRoute(request *protocols.Header, offered variant.Route) *route {
	now := r.node.Now()
	back := r.routeTo(request.Origin)
	back.expires = max(back.expires, now+r.params.ReverseRouteTimeout)
	if back.losesTo(request.OriginSeq, offered.Hops) {
		back.install(request.OriginSeq, offered)
		if back.search.Deadline > 0 {
			back.search.End(offered.Hops)
			back.expires = now + r.params.ActiveRouteTimeout
		}
		r.release(back, 0)
	}
	return back
}

// answer replies to a request for this node.
func (r *Router) answer(back *route, request *protocols.Packet) {
	r.seq = ondemand.EvenAbove(max(r.seq, request.Header.TargetSeq)) // every time, unlike RFC 3561, 6.6.1
	r.reply(back, request, nil, r.seq, r.params.MyRouteTimeout)
}

// answerCollected makes the chosen copy's way the route back, unless the origin has been heard from since.
func (r *Router) answerCollected(chosen *ondemand.Copy) {
	h := &chosen.Request.Header
	back := r.routeTo(h.Origin)
	if back.seq == h.OriginSeq {
		back.install(h.OriginSeq, chosen.Back)
	}
	r.answer(back, &chosen.Request)
}

// reply answers for this node, or from the route that it knows.
func (r *Router) reply(back *route, request *protocols.Packet, known *variant.Route, seq protocols.SeqNo, lifetime trace.Time) {
	if back.state == down { // the request was stale, so there is no way back
		return
	}
	h := &request.Header
	reply := ondemand.NewControl(r.node, h.Origin, ReplySize, r.params.NetDiameter, protocols.Header{
		Message: trace.Reply, Hops: 1, Origin: h.Origin, Target: h.Target, TargetSeq: seq,
		Lifetime: lifetime, Requested: h.Requested,
	})
	if known != nil {
		reply.Header.Hops += known.Hops
	}
	r.hooks.SendReply(reply, back.NextHop, request, known)
}

// receiveReply discards a reply that teaches nothing, even at a relay.
func (r *Router) receiveReply(p *protocols.Packet) {
	h, now := &p.Header, r.node.Now()
	rt := r.routeTo(h.Target)
	offered := r.hooks.Offer(p, h.Hops)
	better := rt.losesTo(h.TargetSeq, h.Hops)
	if rt.state == up && rt.seq == h.TargetSeq {
		better = r.hooks.Replaces(p, rt.Route, offered)
	}
	if !better {
		return
	}
	rt.install(h.TargetSeq, offered)
	rt.expires = now + h.Lifetime
	rt.search.End(h.Hops)
	r.release(rt, ondemand.ReleaseGap)

	switch back := r.routes.Find(h.Origin); {
	case h.Origin == r.self:
		rt.perHop.Sample((now - h.Requested) / trace.Time(h.Hops))
	case back == nil || back.state == down:
		r.node.Drop(p, trace.NoRoute)
	default:
		h.Hops++
		if decision := r.hooks.Relay(p); !decision.Refuse {
			r.forward(back, p, decision.Delay)
			rt.addPrecursor(back.NextHop)
		}
	}
}
