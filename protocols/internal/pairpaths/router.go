// Package pairpaths is what is left of AODV and AOMDV in the variants whose paths belong to a
// source and a destination together, and which let only the destination answer: the source's
// search and buffer, the forwarding of data, and errors that remove one path.
package pairpaths

import (
	"iter"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// Policy is the part that a variant supplies at one node.
type Policy interface {
	// Requesting extends a request that this node is about to start.
	Requesting(p *protocols.Packet)
	// ReceiveRequest takes each copy of another node's request, with its TTL lowered.
	ReceiveRequest(p *protocols.Packet)
	// ReceiveReply takes each reply, with its TTL lowered.
	ReceiveReply(p *protocols.Packet)
	// ForgeReply takes each copy of a request at a black hole. It answers the first as the destination would,
	// but at once, and with the TargetSeq that fresher gives.
	ForgeReply(request *protocols.Packet, fresher func() protocols.SeqNo)
	// Choose picks one of the source's paths for a data packet.
	Choose(p *protocols.Packet, paths []Path) *Path
	// Follow returns the path on which a relay sends a data packet, or nil and the ID of the one that it lacks.
	Follow(p *protocols.Packet) (*Path, PathID)
}

// Params say which base's habits a Router has.
type Params struct {
	ondemand.Params
	RequestSize int32
	// AddedDataBytes and AddedErrorBytes lengthen each data packet, and each entry of an error.
	AddedDataBytes, AddedErrorBytes int32
	// LikeAODV spaces out buffered data and measures the wait for replies; otherwise, as
	// in AOMDV with link feedback, data that fails at its source moves to another path.
	LikeAODV bool
}

// Router is one node's agent.
type Router struct {
	node      protocols.Node
	self      protocols.Address
	params    *Params
	policy    Policy
	requestID uint32
	forged    protocols.SeqNo // the number of its last forged reply
	buffer    *ondemand.Buffer
	targets   ondemand.Table[target]
	byPair    map[Pair]*bundle
	bundles   []*bundle // in order of arrival, so that errors do not depend on a map's
}

// target is a source's search for one destination.
type target struct {
	destination protocols.Address
	search      ondemand.Search
	perHop      ondemand.PerHop
}

// New starts the router of node.
func New(node protocols.Node, params *Params, policy Policy) *Router {
	r := &Router{node: node, self: node.Address(), params: params, policy: policy,
		buffer: ondemand.NewBuffer(node, &params.Params), byPair: map[Pair]*bundle{}}
	ondemand.Every(node, ondemand.Tick, func() {
		for t := range r.targets.All() {
			if r.buffer.Has(t.destination) {
				r.search(t)
			}
		}
	})
	return r
}

// Originate implements [protocols.Router].
func (r *Router) Originate(p *protocols.Packet) {
	if !p.OverTCP || !r.params.LikeAODV {
		p.AddIPHeader()
	}
	p.Size += r.params.AddedDataBytes
	p.TTL, p.ReportFailure = r.params.NetDiameter, true
	if !r.sendOwn(p, 0) {
		r.buffer.Add(p)
		r.search(r.targetFor(p.Destination))
	}
}

// Receive implements [protocols.Router].
func (r *Router) Receive(p *protocols.Packet) {
	if p.IsTraffic() {
		if ondemand.AdmitRelayed(r.node, p) {
			r.relayData(p)
		}
		return
	}
	p.TTL--
	switch h := &p.Header; {
	case h.Message == trace.RouteError:
		r.receiveError(p)
	case h.Message == trace.Reply:
		if !r.isOutbid(h) {
			r.policy.ReceiveReply(p)
		}
	case h.Origin != r.self:
		r.policy.ReceiveRequest(p)
	}
}

// Held implements [protocols.Router].
func (r *Router) Held() iter.Seq[*protocols.Packet] { return r.buffer.All() }

func (r *Router) sendOwn(p *protocols.Packet, delay trace.Time) (sent bool) {
	paths := r.Paths(Pair{r.self, p.Destination})
	if len(paths) > 0 {
		r.forward(r.policy.Choose(p, paths), p, delay)
	}
	return len(paths) > 0
}

func (r *Router) relayData(p *protocols.Packet) {
	path, missing := r.policy.Follow(p)
	if path == nil {
		r.sendError(report{paths: []PathID{missing}}, false)
		r.node.Drop(p, trace.NoRoute)
		return
	}
	r.forward(path, p, 0)
}

func (r *Router) forward(path *Path, p *protocols.Packet, delay trace.Time) {
	path.Expires = max(path.Expires, r.node.Now()+r.params.ActiveRouteTimeout)
	r.node.Send(*p, path.Next, delay)
}

func (r *Router) targetFor(destination protocols.Address) *target {
	if t := r.targets.Find(destination); t != nil {
		return t
	}
	return r.targets.Add(destination, &target{destination: destination, search: ondemand.NewSearch()})
}

func (r *Router) search(t *target) {
	now := r.node.Now()
	switch step, ttl := t.search.Next(&r.params.Params, now, t.perHop.Time(r.params.NodeTraversalTime)); step {
	case ondemand.GiveUp:
		r.buffer.Abandon(t.destination)
	case ondemand.Request:
		r.requestID++
		request := ondemand.NewControl(r.node, protocols.Broadcast, r.params.RequestSize, ttl, protocols.Header{
			Message: trace.Request, ID: r.requestID, Requested: now, Origin: r.self, Target: t.destination,
		})
		r.policy.Requesting(&request)
		r.node.Send(request, protocols.Broadcast, 0)
	case ondemand.Wait:
	}
}

// Found stores a path at its source, ends the search that was begun at requested, and sends what was waiting.
func (r *Router) Found(path Path, requested trace.Time) {
	if !r.Store(path) {
		return
	}
	t := r.targetFor(path.Destination)
	var delay, gap trace.Time
	if r.params.LikeAODV {
		gap = ondemand.ReleaseGap
		if t.search.Deadline > 0 {
			t.perHop.Sample((r.node.Now() - requested) / trace.Time(path.Hops))
		}
	}
	t.search.End(0)
	t.search.LastHops = 0
	for _, known := range r.Paths(path.Pair) {
		t.search.LastHops = max(t.search.LastHops, known.Hops)
	}
	for p := r.buffer.Take(path.Destination); p != nil; p = r.buffer.Take(path.Destination) {
		r.sendOwn(p, delay)
		delay += gap
	}
}
