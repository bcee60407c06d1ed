package pairpaths

import "github.com/nsreplay/nsreplay/protocols"

// Forge implements [protocols.Forger].
func (r *Router) Forge(p *protocols.Packet, forgery protocols.Forgery) {
	h := &p.Header
	if h.Origin == r.self || h.Target == r.self {
		r.Receive(p)
		return
	}
	// No honest reply has a higher number than the id of its search.
	r.policy.ForgeReply(p, func() protocols.SeqNo { return forgery(&r.forged, protocols.SeqNo(h.ID)) })
}

// isOutbid reports whether a reply to the same search has come with a higher number. Only a forged one does.
func (r *Router) isOutbid(reply *protocols.Header) bool {
	b := r.byPair[Pair{reply.Origin, reply.Target}]
	return b != nil && b.search == reply.ID && b.seq > reply.TargetSeq
}
