package glomoaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// LinkFailed implements [protocols.Router]. There is no local repair.
func (r *Router) LinkFailed(p *protocols.Packet) {
	neighbor, now := p.NextHop, r.node.Now()
	r.node.Drop(p, trace.LinkFailure)
	r.node.TakeQueued(neighbor, func(p *protocols.Packet) { r.node.Drop(p, trace.LinkFailure) })
	delete(r.neighbors, neighbor)
	r.seq++

	var lost []protocols.Unreachable
	for rt := range r.routes.All() {
		if rt.age(now); rt.state == active && rt.NextHop == neighbor {
			r.hooks.Broken(rt.destination)
			lost = r.invalidate(rt, rt.seq+1, lost)
		}
	}
	ondemand.SendError(r.node, lost, false)
}

// receiveError takes down every listed route, whatever its next hop.
func (r *Router) receiveError(p *protocols.Packet) {
	var lost []protocols.Unreachable
	for _, entry := range p.Header.Unreachable {
		r.hooks.Broken(entry.Destination)
		if rt := r.routeTo(entry.Destination); rt.state == active {
			lost = r.invalidate(rt, entry.Seq, lost)
		}
	}
	ondemand.SendError(r.node, lost, false)
}
