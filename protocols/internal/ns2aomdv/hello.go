package ns2aomdv

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// neighbor is a node whose Hello was heard. A next hop that left before that never times out.
type neighbor struct {
	address protocols.Address
	expires trace.Time
}

func (r *Router) startHellos() {
	r.onHello = r.hello
	r.hello()
	ondemand.Every(r.node, r.params.HelloInterval, r.expireNeighbors)
}

// hello speaks only while the node has a valid route. As each Hello heard makes one, they rarely stop.
func (r *Router) hello() {
	interval := r.params.HelloInterval
	for rt := range r.routes.All() {
		if rt.valid() {
			r.hooks.Send(ondemand.NewControl(r.node, protocols.Broadcast, helloSize, 1, protocols.Header{
				Message: trace.Hello, Target: r.self, TargetSeq: r.seq, Lifetime: (1 + r.params.helloLoss) * interval,
			}))
			break
		}
	}
	r.node.After(r.node.Uniform(interval*3/4, interval*5/4), r.onHello)
}

func (r *Router) receiveHello(p *protocols.Packet) {
	now, patience := r.node.Now(), r.params.helloLoss*r.params.HelloInterval
	if i := slices.IndexFunc(r.neighbors, func(n neighbor) bool { return n.address == p.PreviousHop }); i >= 0 {
		r.neighbors[i].expires = now + patience*3/2
	} else {
		r.neighbors = append(r.neighbors, neighbor{p.PreviousHop, now + patience})
	}
	p.Header.FirstHop = r.self
	r.learnForwardPath(p)
}

func (r *Router) expireNeighbors() {
	now := r.node.Now()
	for i, n := range slices.Backward(r.neighbors) {
		if n.expires <= now {
			r.neighbors = slices.Delete(r.neighbors, i, i+1)
			r.loseNeighbor(n.address)
			r.node.TakeQueued(n.address, func(p *protocols.Packet) { r.salvage(p, trace.NeighborLost) })
		}
	}
}
