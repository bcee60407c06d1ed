package ns2aodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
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
		r.request = ondemand.NewControl(r.node, protocols.Broadcast, RequestSize, ttl, protocols.Header{
			Message: trace.Request, Hops: 1, ID: r.requestID, Requested: now,
			Origin: r.self, OriginSeq: r.seq, Target: rt.destination, TargetSeq: rt.seq,
		})
		r.variant.Requesting(&r.request)
		r.node.Send(r.request, protocols.Broadcast, 0)
	case ondemand.Wait:
	}
}

// receiveRequest handles only the first copy, even if a later one came a shorter way.
func (r *Router) receiveRequest(p *protocols.Packet) {
	h := &p.Header
	r.variant.HeardRequest(p)
	if _, repeated := r.seen.Find(ondemand.IDOf(h)); repeated || h.Origin == r.self {
		return
	}
	r.seen.Remember(ondemand.IDOf(h), struct{}{})
	back := r.learnReverseRoute(p)

	switch rt := r.routes.Find(h.Target); {
	case h.Target == r.self:
		r.seq = ondemand.EvenAbove(max(r.seq, h.TargetSeq)) // every time, unlike RFC 3561, 6.6.1
		r.reply(back, h, 1, r.seq, r.params.MyRouteTimeout)
	case rt != nil && rt.state != down && rt.seq >= h.TargetSeq:
		r.reply(back, h, rt.hops+1, rt.seq, ondemand.WholeSeconds(rt.expires-r.node.Now()))
		rt.addPrecursor(back.nextHop)
		back.addPrecursor(rt.nextHop)
	default:
		h.Hops++
		if rt != nil {
			h.TargetSeq = max(h.TargetSeq, rt.seq)
		}
		if p.TTL <= 0 || r.variant.MayRebroadcast(p) {
			ondemand.Rebroadcast(r.node, p, 0)
		}
	}
}

func (r *Router) learnReverseRoute(p *protocols.Packet) *route {
	h, now := &p.Header, r.node.Now()
	back := r.routeTo(h.Origin)
	back.expires = max(back.expires, now+r.params.ReverseRouteTimeout)
	if back.losesTo(h.OriginSeq, h.Hops) {
		back.install(h.OriginSeq, h.Hops, p.PreviousHop)
		if back.search.Deadline > 0 {
			back.search.End(h.Hops)
			back.expires = now + r.params.ActiveRouteTimeout
		}
		r.release(back, 0)
	}
	return back
}

func (r *Router) reply(back *route, request *protocols.Header, hops int32, seq protocols.SeqNo, lifetime trace.Time) {
	if back.state == down { // the request was stale, so there is no way back
		return
	}
	r.variant.Replied(request.Origin, request.Target)
	r.node.Send(ondemand.NewControl(r.node, request.Origin, ReplySize, r.params.NetDiameter, protocols.Header{
		Message: trace.Reply, Hops: hops, Origin: request.Origin, Target: request.Target, TargetSeq: seq,
		Lifetime: lifetime, Requested: request.Requested,
	}), back.nextHop, 0)
}

// receiveReply discards a reply that teaches nothing, even at a relay.
func (r *Router) receiveReply(p *protocols.Packet) {
	h, now := &p.Header, r.node.Now()
	r.variant.Replied(h.Origin, h.Target)
	rt := r.routeTo(h.Target)
	if !rt.losesTo(h.TargetSeq, h.Hops) {
		return
	}
	rt.install(h.TargetSeq, h.Hops, p.PreviousHop)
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
		r.forward(back, p, 0)
		rt.addPrecursor(back.nextHop)
	}
}
