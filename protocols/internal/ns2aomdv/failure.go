package ns2aomdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// LinkFailed implements [protocols.Router]. Stock ns-2 loses the packet and learns nothing.
func (r *Router) LinkFailed(p *protocols.Packet) {
	if !r.params.linkFeedback {
		r.node.Drop(p, trace.LinkFailure)
		return
	}
	neighbor := p.NextHop
	r.loseNeighbor(neighbor)
	r.salvage(p, trace.LinkFailure)
	r.node.TakeQueued(neighbor, func(p *protocols.Packet) { r.salvage(p, trace.LinkFailure) })
}

// loseNeighbor removes its paths. A route that has another carries on, and nobody is told.
func (r *Router) loseNeighbor(neighbor protocols.Address) {
	r.seq += 2
	var lost []protocols.Unreachable
	for rt := range r.routes.All() {
		if !rt.removeThrough(neighbor) {
			continue
		}
		r.hooks.Broken(rt.destination)
		if !rt.valid() {
			rt.invalidate(max(rt.seq+1, rt.highestErrorSeq))
			lost = rt.announceLoss(lost)
		}
	}
	ondemand.SendError(r.node, lost, false)
}

// salvage sends data down what is left of its route, or drops it for reason.
func (r *Router) salvage(p *protocols.Packet, reason trace.Reason) {
	rt := r.routes.Find(p.Destination)
	if !p.IsTraffic() || p.UnknownType || rt == nil || !rt.valid() || p.Salvages >= r.params.maxSalvages {
		r.node.Drop(p, reason)
		return
	}
	p.Salvages++
	r.forwardData(rt, p)
}

func (r *Router) receiveError(p *protocols.Packet) {
	var lost []protocols.Unreachable
	for _, entry := range p.Header.Unreachable {
		r.hooks.Broken(entry.Destination)
		rt := r.routes.Find(entry.Destination)
		if rt == nil || rt.seq > entry.Seq || !rt.removeThrough(p.PreviousHop) {
			continue
		}
		rt.highestErrorSeq = max(rt.highestErrorSeq, entry.Seq)
		if !rt.valid() {
			rt.invalidate(rt.highestErrorSeq)
			lost = rt.announceLoss(lost)
		}
	}
	ondemand.SendError(r.node, lost, true)
}

// announceLoss adds rt to an error's list if others may rely on it.
func (rt *route) announceLoss(lost []protocols.Unreachable) []protocols.Unreachable {
	if !rt.inUse {
		return lost
	}
	rt.inUse = false
	return append(lost, protocols.Unreachable{Destination: rt.destination, Seq: rt.seq})
}
