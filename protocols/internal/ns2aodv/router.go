// Package ns2aodv is AODV as ns-2.35 runs it. Package aodv lists where that departs from RFC 3561.
package ns2aodv

import (
	"iter"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// Sizes in bytes, with the IP header.
const (
	RequestSize = 48
	ReplySize   = 44
)

// Router is one node's AODV agent.
type Router struct {
	node      protocols.Node
	self      protocols.Address
	params    *params
	hooks     *ondemand.Hooked
	collector *ondemand.Collector // nil unless the variant collects copies
	seq       protocols.SeqNo
	requestID uint32
	routes    ondemand.Table[route]
	seen      *ondemand.Seen[struct{}]
	buffer    *ondemand.Buffer

	dropAsFailed func(*protocols.Packet)
}

func newRouter(node protocols.Node, params *params, hooks variant.Hooks) protocols.Router {
	r := &Router{
		node: node, self: node.Address(), params: params, hooks: ondemand.NewHooked(node, hooks), seq: ondemand.FirstSeq,
		seen:         ondemand.NewSeen[struct{}](node, params.RequestMemory),
		buffer:       ondemand.NewBuffer(node, &params.Params),
		dropAsFailed: func(p *protocols.Packet) { node.Drop(p, trace.LinkFailure) },
	}
	ondemand.Every(node, ondemand.Tick, r.tick)
	r.collector = r.hooks.CollectBest(params.RequestMemory, r.answerCollected)
	return r.hooks.Around(r)
}

// Originate implements [protocols.Router].
func (r *Router) Originate(p *protocols.Packet) {
	if !p.OverTCP {
		p.AddIPHeader()
	}
	p.TTL, p.ReportFailure = r.params.NetDiameter, true
	r.routeData(p)
}

// Receive implements [protocols.Router].
func (r *Router) Receive(p *protocols.Packet) {
	if p.IsTraffic() {
		if ondemand.AdmitRelayed(r.node, p) {
			r.routeData(p)
		}
		return
	}
	p.TTL--
	switch p.Header.Message {
	case trace.Request:
		r.receiveRequest(p)
	case trace.Reply:
		r.receiveReply(p)
	default:
		r.receiveError(p)
	}
}

// Held implements [protocols.Router].
func (r *Router) Held() iter.Seq[*protocols.Packet] { return r.buffer.All() }

func (r *Router) routeData(p *protocols.Packet) {
	switch rt := r.routeTo(p.Destination); {
	case rt.state == up:
		r.forward(rt, p, 0)
	case p.Source == r.self:
		r.buffer.Add(p)
		r.search(rt)
	case rt.state == repairing:
		r.buffer.Add(p)
	default:
		ondemand.RefuseData(r.node, p, rt.seq)
	}
}

// forward refreshes this route only: not the way back, nor the one to the next hop.
func (r *Router) forward(rt *route, p *protocols.Packet, delay trace.Time) {
	if p.TTL <= 0 {
		r.node.Drop(p, trace.HopLimit)
		return
	}
	rt.expires = r.node.Now() + r.params.ActiveRouteTimeout
	r.node.Send(*p, rt.NextHop, delay)
}

func (r *Router) release(rt *route, gap trace.Time) {
	var delay trace.Time
	for p := r.buffer.Take(rt.destination); p != nil; p = r.buffer.Take(rt.destination) {
		r.forward(rt, p, delay)
		delay += gap
	}
}

// tick is the only place where routes expire, so an expired route works until then.
func (r *Router) tick() {
	now := r.node.Now()
	if r.buffer.Empty() { // so nothing is sent or dropped, and most routes need no look
		r.routes.Expire(now, func(rt *route) trace.Time { return rt.expire(now) })
		return
	}
	for rt := range r.routes.All() {
		switch {
		case rt.state == up && rt.expires < now:
			r.buffer.Abandon(rt.destination)
			rt.expire(now)
		case rt.state == up:
			r.release(r.routes.Find(rt.destination), ondemand.ReleaseGap) // found, because its time may change
		case r.buffer.Has(rt.destination):
			r.search(rt)
		}
	}
}
