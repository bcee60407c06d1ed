package aomdvcore

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// search sends the next request for rt, if one is due.
func (r *Router) search(rt *route) {
	switch step, ttl := rt.search.Next(&r.params.Params, r.node.Now(), r.params.NodeTraversalTime); step {
	case ondemand.GiveUp:
		r.buffer.Abandon(rt.destination)
	case ondemand.Request:
		r.seq += 2
		r.requestID++
		r.node.Send(ondemand.NewControl(r.node, protocols.Broadcast, requestSize, ttl, protocols.Header{
			Message: trace.Request, ID: r.requestID,
			Origin: r.self, OriginSeq: r.seq, Target: rt.destination, TargetSeq: rt.seq,
		}), protocols.Broadcast, 0)
	case ondemand.Wait:
	}
}

// receiveRequest looks at every copy for a way back, but rebroadcasts at most the first.
func (r *Router) receiveRequest(p *protocols.Packet) {
	h := &p.Header
	if h.Origin == r.self {
		return
	}
	answered, repeated := r.answered.Find(ondemand.IDOf(h))
	if !repeated {
		r.answered.Remember(ondemand.IDOf(h), false)
	}
	if h.Hops == 0 {
		h.FirstHop = r.self
	}
	back := r.routeTo(h.Origin)
	offered := path{p.PreviousHop, h.FirstHop, h.Hops + 1, r.node.Now() + r.params.ReverseRouteTimeout}
	outcome := back.offer(h.OriginSeq, offered, r.params)
	if outcome == stale || h.Target == r.self && !worthAnswering(back, offered, outcome) {
		return
	}
	r.found(back)

	switch rt := r.routes.Find(h.Target); {
	case h.Target == r.self:
		if h.TargetSeq > r.seq {
			r.seq = ondemand.EvenAbove(h.TargetSeq)
		}
		r.reply(p, 0, r.seq, r.params.MyRouteTimeout, p.PreviousHop)
	case rt != nil && rt.valid() && rt.seq >= h.TargetSeq:
		if outcome == stored && !answered {
			r.answered.Remember(ondemand.IDOf(h), true)
			rt.inUse = true
			hops, lastHop := rt.advertise()
			r.reply(p, hops, rt.seq, rt.paths[0].expires-r.node.Now(), lastHop)
		}
	case !repeated:
		if rt != nil {
			h.TargetSeq = max(h.TargetSeq, rt.seq)
		}
		h.Hops, h.FirstHop = back.advertise()
		ondemand.Rebroadcast(r.node, p)
	}
}

// worthAnswering reports whether the destination replies to a copy that is not stale.
func worthAnswering(back *route, offered path, outcome verdict) bool {
	if outcome != overlapping {
		return outcome != tooLong
	}
	return slices.ContainsFunc(back.paths, func(p path) bool { return p.lastHop == offered.lastHop && p.hops >= offered.hops })
}

// reply answers the neighbour that this copy of the request came from.
func (r *Router) reply(request *protocols.Packet, hops int32, seq protocols.SeqNo, lifetime trace.Time, firstHop protocols.Address) {
	h := &request.Header
	r.node.Send(ondemand.NewControl(r.node, h.Origin, replySize, r.params.NetDiameter, protocols.Header{
		Message: trace.Reply, Hops: hops, ID: h.ID, Origin: h.Origin, Target: h.Target, TargetSeq: seq,
		FirstHop: firstHop, Lifetime: lifetime,
	}), request.PreviousHop, 0)
}

// learnForwardPath takes the path that a reply or Hello offers, and returns its route, or nil if it was refused.
func (r *Router) learnForwardPath(p *protocols.Packet) *route {
	h := &p.Header
	if h.Target == r.self {
		return nil
	}
	rt := r.routeTo(h.Target)
	if rt.offer(h.TargetSeq, path{p.PreviousHop, h.FirstHop, h.Hops + 1, r.node.Now() + h.Lifetime}, r.params) != stored {
		return nil
	}
	r.found(rt)
	return rt
}

// receiveReply relays one reply per request, which is what keeps paths node-disjoint.
func (r *Router) receiveReply(p *protocols.Packet) {
	h := &p.Header
	rt := r.learnForwardPath(p)
	if rt == nil || h.Origin == r.self {
		return
	}
	back := r.routes.Find(h.Origin)
	if answered, remembered := r.answered.Find(ondemand.IDOf(h)); answered || !remembered || back == nil || !back.valid() {
		return
	}
	r.answered.Remember(ondemand.IDOf(h), true)
	rt.inUse = true
	h.Hops, h.FirstHop = rt.advertise()
	back.paths[0].expires = r.node.Now() + r.params.ActiveRouteTimeout
	if p.TTL <= 0 {
		r.node.Drop(p, trace.HopLimit)
		return
	}
	p.ReportFailure = true
	r.node.Send(*p, back.paths[0].nextHop, 0)
}
