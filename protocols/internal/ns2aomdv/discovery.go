package ns2aomdv

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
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
		r.hooks.Send(ondemand.NewControl(r.node, protocols.Broadcast, RequestSize, ttl, protocols.Header{
			Message: trace.Request, ID: r.requestID,
			Origin: r.self, OriginSeq: r.seq, Target: rt.destination, TargetSeq: rt.seq,
		}))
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
	offered := r.pathOffered(p, r.params.ReverseRouteTimeout)
	outcome := r.offer(back, h.OriginSeq, offered)
	if outcome == stale || h.Target == r.self && !worthAnswering(back, offered, outcome) {
		return
	}
	r.found(back)

	rt := r.routes.Find(h.Target)
	switch canAnswer := rt != nil && rt.valid() && rt.seq >= h.TargetSeq; {
	case h.Target == r.self && r.collector != nil:
		r.collector.Add(p, offered.Route)
	case h.Target == r.self:
		r.answer(p)
	case canAnswer && !r.hooks.OnlyTargetAnswers():
		if outcome == stored && !answered {
			r.answered.Remember(ondemand.IDOf(h), true)
			rt.inUse = true
			hops, lastHop := rt.advertise()
			r.reply(p, hops, rt.seq, rt.paths[0].expires-r.node.Now(), lastHop, &rt.paths[0].Route)
		}
	case !repeated:
		if canAnswer && r.params.OnlyTargetAnswers != "" {
			r.node.Fired(r.params.OnlyTargetAnswers)
		}
		if rt != nil {
			h.TargetSeq = max(h.TargetSeq, rt.seq)
		}
		h.Hops, h.FirstHop = back.advertise()
		r.hooks.Rebroadcast(p)
	}
}

func (r *Router) pathOffered(p *protocols.Packet, lifetime trace.Time) Path {
	offered := r.hooks.Offer(p, p.Header.Hops+1)
	return Path{Route: offered, lastHop: p.Header.FirstHop, expires: offered.Learned + lifetime}
}

// answer replies to a copy of a request for this node.
func (r *Router) answer(request *protocols.Packet) {
	h := &request.Header
	if h.TargetSeq > r.seq {
		r.seq = ondemand.EvenAbove(h.TargetSeq)
	}
	// A relay with a route under the old number may refuse the reply. If it may not answer either, the source would never get one.
	if r.raisedFor != nil {
		if _, raised := r.raisedFor.Find(ondemand.IDOf(h)); !raised {
			r.raisedFor.Remember(ondemand.IDOf(h), struct{}{})
			r.seq += 2
		}
	}
	r.reply(request, 0, r.seq, r.params.MyRouteTimeout, request.PreviousHop, nil)
}

// worthAnswering reports whether the destination replies to a copy that is not stale.
func worthAnswering(back *route, offered Path, outcome verdict) bool {
	if outcome != overlapping {
		return outcome != tooLong
	}
	return slices.ContainsFunc(back.paths, func(p Path) bool { return p.lastHop == offered.lastHop && p.Hops >= offered.Hops })
}

// reply answers the neighbour that this copy of the request came from.
func (r *Router) reply(request *protocols.Packet, hops int32, seq protocols.SeqNo, lifetime trace.Time, firstHop protocols.Address, known *variant.Route) {
	h := &request.Header
	reply := ondemand.NewControl(r.node, h.Origin, ReplySize, r.params.NetDiameter, protocols.Header{
		Message: trace.Reply, Hops: hops, ID: h.ID, Origin: h.Origin, Target: h.Target, TargetSeq: seq,
		FirstHop: firstHop, Lifetime: lifetime,
	})
	reply.ReportFailure = !r.params.linkFeedback // as in stock ns-2, where a failure is only logged
	r.hooks.SendReply(reply, request.PreviousHop, request, known)
}

// learnForwardPath takes the path that a reply or Hello offers, and returns its route, or nil if it was refused.
func (r *Router) learnForwardPath(p *protocols.Packet) *route {
	h := &p.Header
	if h.Target == r.self {
		return nil
	}
	rt := r.routeTo(h.Target)
	if r.offer(rt, h.TargetSeq, r.pathOffered(p, h.Lifetime)) != stored {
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
	if decision := r.hooks.Relay(p); !decision.Refuse {
		r.node.Send(*p, back.paths[0].NextHop, decision.Delay)
	}
}
