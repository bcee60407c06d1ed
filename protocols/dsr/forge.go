package dsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
)

// Forge implements [protocols.Forger]. DSR has no sequence numbers, so the best claim is a link from this node to
// the target. It loses to a shorter route.
func (r *router) Forge(p *protocols.Packet, _ protocols.Forgery) {
	if p.Destination == r.self {
		r.Receive(p)
		return
	}
	r.heed(p, 0)
	h := headerOf(p)
	if !r.admitRequest(p, h) {
		return
	}
	toHere := slices.Concat(h.route, path{r.self})
	if len(toHere) < r.longestRoute {
		r.reply(slices.Concat(toHere, path{p.Destination}), reversed(toHere), p.Header.ID)
	}
}
