// Package aomdvcore is AOMDV as ns-2.35 runs it. Package aomdv says what that means.
package aomdvcore

import (
	"iter"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Sizes in bytes, with the IP header.
const (
	requestSize = 52
	replySize   = 52
	helloSize   = 44
)

// Params are AOMDV's settings.
type Params struct {
	ondemand.Params
	maxPaths      int
	maxExtraHops  int32
	maxSalvages   uint8
	helloInterval trace.Time
	helloLoss     trace.Time // a count of intervals
	linkFeedback  bool
	split         bool
}

// ReadParams reads the aomdv.* settings.
func ReadParams(r *setting.Reader) *Params {
	s := ondemand.Section{Reader: r, Name: "aomdv", Source: setting.NS2}
	return &Params{
		linkFeedback:  s.Switch("link_feedback", "false", "learn of breaks from the MAC, and send no Hellos"),
		split:         s.Switch("split", "false", "a source takes its paths in turn, and not only the first"),
		maxPaths:      r.Int(s.Spec("max_paths", "3", "", "paths kept per destination"), 1, 64),
		maxExtraHops:  s.Hops("max_extra_hops", "1", "how much longer than the shortest a further path may be", 0),
		maxSalvages:   uint8(r.Int(s.Spec("max_salvages", "10", "", "times that a packet may be moved to another path"), 0, 255)),
		helloInterval: s.Span("hello_interval", "1", "mean time between Hellos"),
		helloLoss:     trace.Time(r.Int(s.Spec("allowed_hello_loss", "3", "", "silent intervals before a neighbour is lost"), 1, 100)),
		Params:        ondemand.ReadParams(s, "1"),
	}
}

// Router is one node's AOMDV agent.
type Router struct {
	node      protocols.Node
	self      protocols.Address
	params    *Params
	seq       protocols.SeqNo
	requestID uint32
	routes    ondemand.Table[route]
	answered  *ondemand.Seen[bool] // whether this node has sent or relayed a reply to the request
	buffer    *ondemand.Buffer
	neighbors []neighbor

	onHello func()
}

// New starts the router of node.
func New(node protocols.Node, params *Params) *Router {
	r := &Router{
		node: node, self: node.Address(), params: params, seq: ondemand.FirstSeq,
		answered: ondemand.NewSeen[bool](node, params.RequestMemory),
		buffer:   ondemand.NewBuffer(node, &params.Params),
	}
	if !params.linkFeedback {
		r.startHellos()
	}
	ondemand.Every(node, ondemand.Tick, r.tick)
	return r
}

// Originate implements [protocols.Router].
func (r *Router) Originate(p *protocols.Packet) {
	p.Size += protocols.IPHeaderSize // even on top of TCP's own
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
	if p.Source != r.self {
		rt.inUse = true
	} else if r.params.split {
		chosen = &rt.paths[rt.turn%len(rt.paths)]
		rt.turn++
	}
	chosen.expires = r.node.Now() + r.params.ActiveRouteTimeout
	r.node.Send(*p, chosen.nextHop, 0)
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
	for rt := range r.routes.All() {
		if !rt.valid() {
			if r.buffer.Has(rt.destination) {
				r.search(rt)
			}
		} else if rt.removeExpired(now); !rt.valid() {
			r.buffer.Abandon(rt.destination)
			rt.invalidate(max(rt.seq+1, rt.highestErrorSeq) | 1)
		}
	}
}
