package glomoaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
)

// Forge implements [protocols.Forger]. The node learns the way back as usual, and answers as the target would.
func (r *Router) Forge(p *protocols.Packet, forgery protocols.Forgery) {
	h := &p.Header
	if _, repeated := r.seen.Find(ondemand.IDOf(h)); repeated || h.Origin == r.self || h.Target == r.self {
		r.Receive(p)
		return
	}
	r.reply(r.noteRequest(p), p, nil, forgery(&r.seq, h.TargetSeq), r.params.MyRouteTimeout)
}
