package glomoaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// selectiveQueue is the engine's node, which can take back the queued packets for one destination.
type selectiveQueue interface {
	TakeQueuedTo(nextHop, destination protocols.Address, take func(*protocols.Packet))
}

// LinkFailed implements [protocols.Router]. There is no local repair.
func (r *Router) LinkFailed(p *protocols.Packet) {
	neighbor := p.NextHop
	r.dropUnsendable(p)
	r.node.TakeQueued(neighbor, r.dropUnsendable)
	delete(r.neighbors, neighbor)
	r.seq++

	var lost []protocols.Unreachable
	for rt := range r.routes.All() {
		if r.usable(rt) && rt.NextHop == neighbor {
			r.hooks.Broken(rt.destination)
			rt.seq++
			lost = r.invalidate(rt, lost)
		}
	}
	ondemand.SendError(r.node, lost, false)
}

// receiveError takes down every listed route, whatever its next hop.
func (r *Router) receiveError(p *protocols.Packet) {
	var lost []protocols.Unreachable
	for _, listed := range p.Header.Unreachable {
		r.hooks.Broken(listed.Destination)
		rt := r.routeTo(listed.Destination)
		if rt.exists() {
			rt.seq = listed.Seq
		}
		if r.usable(rt) {
			lost = r.invalidate(rt, lost)
		}
		if queue, can := r.node.(selectiveQueue); can {
			queue.TakeQueuedTo(p.PreviousHop, listed.Destination, r.dropUnsendable)
		}
	}
	ondemand.SendError(r.node, lost, false)
}

// invalidate takes rt down, and adds it to the list of an error if others are to hear of it.
func (r *Router) invalidate(rt *route, lost []protocols.Unreachable) []protocols.Unreachable {
	rt.active = false
	r.setLife(rt, r.params.brokenRouteMemory)
	if rt.endpoint {
		return lost
	}
	return append(lost, protocols.Unreachable{Destination: rt.destination, Seq: rt.seq})
}

func (r *Router) dropUnsendable(p *protocols.Packet) { r.node.Drop(p, trace.LinkFailure) }
