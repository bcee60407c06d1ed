// Package ns2aomdv is AOMDV as ns-2.35 runs it. Package aomdv says what that means.
package ns2aomdv

import (
	"iter"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// Sizes in bytes, with the IP header.
const (
	RequestSize = 52
	ReplySize   = 52
	helloSize   = 44
)

// Router is one node's AOMDV agent.
type Router struct {
	node      protocols.Node
	self      protocols.Address
	params    *Params
	hooks     *ondemand.Hooked
	collector *ondemand.Collector // nil unless the variant collects copies
	seq       protocols.SeqNo
	requestID uint32
	routes    ondemand.Table[route]
	answered  *ondemand.Seen[bool] // whether this node has sent or relayed a reply to the request
	buffer    *ondemand.Buffer
	raisedFor *ondemand.Seen[struct{}] // with OnlyTargetAnswers, the requests for which seq was raised
	neighbors []neighbor

	offered []variant.Route // lent to the variant, so that it need not be allocated
	onHello func()
}

// New starts the router of node.
func New(node protocols.Node, params *Params, hooks variant.Hooks) protocols.Router {
	r := &Router{
		node: node, self: node.Address(), params: params, hooks: ondemand.NewHooked(node, hooks), seq: ondemand.FirstSeq,
		answered: ondemand.NewSeen[bool](node, params.RequestMemory),
		buffer:   ondemand.NewBuffer(node, &params.Params),
	}
	r.collector = r.hooks.CollectDisjoint(params.RequestMemory, func(c *ondemand.Copy) { r.answer(&c.Request) })
	if hooks.OnlyTargetAnswers {
		r.raisedFor = ondemand.NewSeen[struct{}](node, params.RequestMemory)
	}
	if !params.linkFeedback {
		r.startHellos()
	}
	ondemand.Every(node, ondemand.Tick, r.tick)
	return r.hooks.Around(r)
}

// Originate implements [protocols.Router].
func (r *Router) Originate(p *protocols.Packet) {
	p.AddIPHeader()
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
	case trace.Hello:
		r.receiveHello(p)
	case trace.RouteError:
		r.receiveError(p)
	}
}

// Held implements [protocols.Router].
func (r *Router) Held() iter.Seq[*protocols.Packet] { return r.buffer.All() }

func (r *Router) routeData(p *protocols.Packet) {
	switch rt := r.routeTo(p.Destination); {
	case rt.valid():
		r.forwardData(rt, p)
	case p.Source == r.self:
		r.buffer.Add(p)
		r.search(rt)
	default:
		ondemand.RefuseData(r.node, p, rt.seq)
	}
}

// forwardData takes the first path, even if a later one is shorter, and refreshes only that.
func (r *Router) forwardData(rt *route, p *protocols.Packet) {
	chosen := &rt.paths[0]
	rt.inUse = rt.inUse || p.Source != r.self
	if i := r.variantsChoice(rt, p); i != variant.NoChoice {
		chosen = &rt.paths[i]
	} else if p.Source == r.self && r.params.Split {
		chosen = &rt.paths[rt.turn%len(rt.paths)]
		rt.turn++
	}
	chosen.expires = r.node.Now() + r.params.ActiveRouteTimeout
	r.node.Send(*p, chosen.NextHop, 0)
}

func (r *Router) variantsChoice(rt *route, p *protocols.Packet) int {
	if !r.hooks.Chooses() {
		return variant.NoChoice
	}
	r.offered = r.offered[:0]
	for i := range rt.paths {
		r.offered = append(r.offered, rt.paths[i].Route)
	}
	return r.hooks.Choose(p, r.offered)
}

// found ends the search for a valid route and sends what was waiting, all at once.
func (r *Router) found(rt *route) {
	rt.search.End(0)
	for p := r.buffer.Take(rt.destination); p != nil; p = r.buffer.Take(rt.destination) {
		r.forwardData(rt, p)
	}
}

// tick is the only place where paths expire.
func (r *Router) tick() {
	now := r.node.Now()
	if r.buffer.Empty() { // so nothing is sent or dropped, and most routes need no look
		r.routes.Expire(now, func(rt *route) trace.Time { return rt.expire(now) })
		return
	}
	for rt := range r.routes.All() {
		if !rt.valid() {
			if r.buffer.Has(rt.destination) {
				r.search(rt)
			}
		} else if rt.expire(now); !rt.valid() {
			r.buffer.Abandon(rt.destination)
		}
	}
}
