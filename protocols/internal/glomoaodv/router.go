// Package glomoaodv is AODV as GloMoSim 2.03 runs it, after the protocol's third draft.
package glomoaodv

import (
	"iter"
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	// Sizes in bytes, with the IP header.
	requestSize = 52
	replySize   = 48

	dataTTL = 64

	// firstSeq is a node's own number at the start. Each of ours is 1 above GloMoSim's, whose unknown is -1.
	firstSeq protocols.SeqNo = 1
)

// Params are GloMoSim's constants.
type Params struct {
	ondemand.Params
	ttlStart          int32
	brokenRouteMemory trace.Time
}

// ReadParams reads the section's settings, with GloMoSim's defaults.
func ReadParams(s ondemand.Section) *Params {
	return &Params{
		Params: ondemand.Params{
			ActiveRouteTimeout:  s.Span("active_route_timeout", "10", "life of a route after each use"),
			MyRouteTimeout:      s.Span("my_route_timeout", "20", "life that a destination gives a route to itself"),
			ReverseRouteTimeout: s.Span("reverse_route_timeout", "2.1", "life of the way back that a request leaves"),
			RequestMemory:       s.Span("request_memory", "30", "least time for which a request is remembered"),
			NetDiameter:         s.Hops("net_diameter", "35", "TTL of floods", 1),
			TTLIncrement:        s.Hops("ttl_increment", "2", "growth from one ring of a search to the next", 1),
			TTLThreshold:        s.Hops("ttl_threshold", "7", "widest ring before a flood", 0),
			Floods:              s.Reader.Int(s.Spec("floods", "2", "", "network-wide requests before a search is given up"), 1, 1000),
			NodeTraversalTime:   s.Span("node_traversal_time", "40ms", "time allowed per hop when waiting for a reply"),
			BufferLength:        math.MaxInt,
			BufferTimeout:       trace.MaxDuration,
		},
		ttlStart:          s.Hops("ttl_start", "1", "first ring of a search", 1),
		brokenRouteMemory: s.Span("broken_route_memory", "4.2", "how long a broken route's length is the next search's first ring"),
	}
}

// Router is one node's AODV agent.
type Router struct {
	node      protocols.Node
	self      protocols.Address
	params    *Params
	hooks     *ondemand.Hooked
	collector *ondemand.Collector // nil unless the variant collects copies
	seq       protocols.SeqNo     // rises with a new neighbour, a broken link, or a request for a higher one
	requestID uint32
	neighbors map[protocols.Address]bool
	routes    ondemand.Table[route]
	seen      *ondemand.Seen[struct{}]
	buffer    *ondemand.Buffer
}

// New starts the router of node.
func New(node protocols.Node, params *Params, hooks variant.Hooks) protocols.Router {
	r := &Router{
		node: node, self: node.Address(), params: params, hooks: ondemand.NewHooked(node, hooks),
		seq: firstSeq, neighbors: map[protocols.Address]bool{},
		seen: ondemand.NewSeen[struct{}](node, params.RequestMemory), buffer: ondemand.NewBuffer(node, &params.Params),
	}
	r.collector = r.hooks.CollectBest(params.RequestMemory, r.answerCollected)
	return r.hooks.Around(r)
}

// Originate implements [protocols.Router].
func (r *Router) Originate(p *protocols.Packet) {
	if !p.OverTCP {
		p.AddIPHeader()
	}
	p.TTL, p.ReportFailure = dataTTL, true
	rt := r.routeTo(p.Destination)
	if r.usable(rt) {
		r.forward(rt, p)
		return
	}
	searching := r.buffer.Has(p.Destination)
	r.buffer.Add(p)
	if !searching {
		r.startSearch(rt)
	}
}

// Receive implements [protocols.Router].
func (r *Router) Receive(p *protocols.Packet) {
	if p.IsTraffic() {
		r.relayData(p)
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

// Delivered implements [protocols.DeliveryWatcher]. Data keeps the entry for its source alive.
func (r *Router) Delivered(p *protocols.Packet) {
	if rt := r.routeTo(p.Source); rt.exists() {
		r.setLife(rt, r.params.ActiveRouteTimeout)
	}
}

// Held implements [protocols.Router].
func (r *Router) Held() iter.Seq[*protocols.Packet] { return r.buffer.All() }

func (r *Router) relayData(p *protocols.Packet) {
	if !ondemand.AdmitRelayed(r.node, p) {
		return
	}
	if rt := r.routeTo(p.Destination); r.usable(rt) {
		r.forward(rt, p)
	} else {
		ondemand.RefuseData(r.node, p, rt.seq)
	}
}

func (r *Router) forward(rt *route, p *protocols.Packet) {
	r.setLife(rt, r.params.ActiveRouteTimeout)
	r.node.Send(*p, rt.NextHop, 0)
}
