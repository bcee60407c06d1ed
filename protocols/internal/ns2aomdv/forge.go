package ns2aomdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
)

// Forge implements [protocols.Forger]. The node learns a way back from every copy, and answers the first as the
// target would. The fresher number makes others forget all their honest paths.
func (r *Router) Forge(p *protocols.Packet, forgery protocols.Forgery) {
	h := &p.Header
	if h.Origin == r.self || h.Target == r.self {
		r.Receive(p)
		return
	}
	if h.Hops == 0 {
		h.FirstHop = r.self
	}
	back := r.routeTo(h.Origin)
	if r.offer(back, h.OriginSeq, r.pathOffered(p, r.params.ReverseRouteTimeout)) != stale {
		r.found(back)
	}
	if _, repeated := r.answered.Find(ondemand.IDOf(h)); !repeated {
		r.answered.Remember(ondemand.IDOf(h), true)
		r.reply(p, 0, forgery(&r.seq, h.TargetSeq), r.params.MyRouteTimeout, p.PreviousHop, nil)
	}
}
