package ns2aodv

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

var unknownType = trace.Quirk{Name: "aodv-unknown-type",
	Effect: "AODV keeps a route whose link has failed under an exp, pareto, udp or ping packet"}

// LinkFailed implements [protocols.Router]. Congestion and a real break look alike.
func (r *Router) LinkFailed(p *protocols.Packet) {
	if p.UnknownType { // ns-2 learns nothing from it
		r.node.Quirk(unknownType)
		r.node.Drop(p, trace.LinkFailure)
		return
	}
	if rt := r.routeTo(p.Destination); r.params.localRepair && p.Hops > rt.Hops {
		r.repair(rt, p)
		return
	}
	neighbor := p.NextHop
	r.node.Drop(p, trace.LinkFailure)
	r.node.TakeQueued(neighbor, r.dropAsFailed)
	r.seq += 2

	var lost []protocols.Unreachable
	for rt := range r.routes.All() {
		if rt.state != down && rt.NextHop == neighbor {
			rt.seq++
			rt.invalidate()
			r.hooks.Broken(rt.destination)
			lost = append(lost, protocols.Unreachable{Destination: rt.destination, Seq: rt.seq})
		}
		rt.precursors = slices.DeleteFunc(rt.precursors, func(a protocols.Address) bool { return a == neighbor })
	}
	ondemand.SendError(r.node, lost, false) // with or without precursors, unlike RFC 3561, 6.11
}

// repair searches from here and tells nobody. Unlike RFC 3561, 6.12, it does not raise the destination's number.
func (r *Router) repair(rt *route, p *protocols.Packet) {
	r.buffer.Add(p)
	rt.state = repairing
	r.hooks.Broken(rt.destination)
	r.search(rt)
	wait := max(0, rt.search.Deadline-r.node.Now())
	if r.params.quirks { // ns-2 takes the deadline for a delay, so a repair begun at t with wait w ends at 2t + w
		wait = rt.search.Deadline
	}
	r.node.After(wait, func() {
		if rt.state != up {
			rt.invalidate()
		}
	})
}

func (r *Router) receiveError(p *protocols.Packet) {
	var lost []protocols.Unreachable
	for _, entry := range p.Header.Unreachable {
		r.hooks.Broken(entry.Destination)
		rt := r.routes.Find(entry.Destination)
		if rt == nil || rt.state == down || rt.NextHop != p.PreviousHop || rt.seq > entry.Seq {
			continue
		}
		rt.seq = entry.Seq
		rt.invalidate()
		r.node.TakeQueued(p.PreviousHop, r.dropAsFailed) // whatever their destination
		if len(rt.precursors) > 0 {
			lost = append(lost, entry)
			rt.precursors = rt.precursors[:0]
		}
	}
	ondemand.SendError(r.node, lost, true)
}
