package glomoaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

func (r *Router) receiveRequest(p *protocols.Packet) {
	h := &p.Header
	collects := r.collector != nil && h.Target == r.self
	if _, repeated := r.seen.Find(ondemand.IDOf(h)); repeated || h.Origin == r.self {
		if collects {
			r.collector.Add(p, r.hooks.Offer(p, h.Hops))
		}
		return
	}
	origin := r.noteRequest(p)
	switch {
	case collects:
		r.collector.Add(p, origin.Route)
	case h.Target == r.self:
		r.answerAsTarget(origin, p)
	default:
		r.answerOrRelay(origin, p)
	}
}

// noteRequest remembers a new request, and returns the way back to its origin.
func (r *Router) noteRequest(p *protocols.Packet) *route {
	h := &p.Header
	r.seen.Remember(ondemand.IDOf(h), struct{}{})
	r.meet(p.PreviousHop)

	// There is no test of freshness, even if the route is in use.
	origin := r.routeTo(h.Origin)
	origin.Route, origin.seq = r.hooks.Offer(p, h.Hops), h.OriginSeq
	r.extendLife(origin, r.params.ReverseRouteTimeout)
	return origin
}

// meet notes the neighbour that a request came from.
func (r *Router) meet(neighbor protocols.Address) {
	if !r.neighbors[neighbor] {
		r.neighbors[neighbor] = true
		r.seq++
	}
}

func (r *Router) answerOrRelay(origin *route, request *protocols.Packet) {
	h := &request.Header
	rt := r.routeTo(h.Target)
	if r.usable(rt) && rt.seq >= h.TargetSeq && !r.hooks.OnlyTargetAnswers() {
		r.reply(origin, request, &rt.Route, rt.seq, rt.expires-r.node.Now())
		return
	}
	h.Hops++
	if request.TTL > 0 {
		r.hooks.Rebroadcast(request)
	}
}

func (r *Router) answerAsTarget(origin *route, request *protocols.Packet) {
	if r.hooks.OnlyTargetAnswers() { // or relays would keep their routes, and not take the one that was found
		r.seq++
	}
	seq := r.seq
	if asked := request.Header.TargetSeq; asked > seq {
		seq = asked
		r.seq++
	}
	origin.endpoint = true
	r.reply(origin, request, nil, seq, r.params.MyRouteTimeout)
}

// answerCollected replies along the way that the chosen copy came.
func (r *Router) answerCollected(chosen *ondemand.Copy) {
	h := &chosen.Request.Header
	origin := r.routeTo(h.Origin)
	origin.Route, origin.seq = chosen.Back, h.OriginSeq
	r.answerAsTarget(origin, &chosen.Request)
}

// reply answers for this node, or from the route that it knows.
func (r *Router) reply(origin *route, request *protocols.Packet, known *variant.Route,
	seq protocols.SeqNo, life trace.Time,
) {
	reply := ondemand.NewControl(r.node, origin.destination, replySize, dataTTL, protocols.Header{
		Message: trace.Reply, Hops: 1,
		Origin: origin.destination, Target: request.Header.Target, TargetSeq: seq, Lifetime: life,
	})
	if known != nil {
		reply.Header.Hops += known.Hops
	}
	r.hooks.SendReply(reply, origin.NextHop, request, known)
	r.activate(origin)
}

func (r *Router) receiveReply(p *protocols.Packet) {
	h := &p.Header
	if h.Target == r.self {
		return
	}
	rt, offer := r.routeTo(h.Target), r.hooks.Offer(p, h.Hops)
	if !r.takes(rt, p, offer) {
		return
	}
	rt.Route, rt.seq, rt.active = offer, h.TargetSeq, true
	if h.Origin == r.self {
		rt.endpoint = true
		r.setLifeUnchecked(rt, h.Lifetime)
		r.closeSearch(rt)
		return
	}
	r.setLife(rt, h.Lifetime)
	r.relayReply(p)
}

// takes reports whether a reply's route is better than the entry's. If it is not, the reply goes no further.
func (r *Router) takes(rt *route, reply *protocols.Packet, offer variant.Route) bool {
	switch seq := reply.Header.TargetSeq; {
	case !r.usable(rt):
		return true
	case seq != rt.seq:
		return seq > rt.seq
	}
	return r.hooks.Replaces(reply, rt.Route, offer)
}

func (r *Router) relayReply(p *protocols.Packet) {
	origin := r.routeTo(p.Header.Origin)
	switch {
	case !origin.exists():
		r.node.Drop(p, trace.NoRoute)
	case p.TTL <= 0:
		r.node.Drop(p, trace.HopLimit)
	default:
		p.Header.Hops++
		if decision := r.hooks.Relay(p); !decision.Refuse {
			r.node.Send(*p, origin.NextHop, decision.Delay)
			r.activate(origin)
		}
	}
}
