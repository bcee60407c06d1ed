package plaomdvsplit

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aomdv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/internal/pairpaths"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// answer is what a reply carries. A request carries only levels.
type answer struct {
	levels
	index     int32
	isRefresh bool
}

// heard is a node's note on a request.
type heard struct {
	from      protocols.Address   // at a relay, the way back
	firstHops []protocols.Address // at the destination, of the copies answered
	shortest  int32
}

// inflow is a destination's view of one source.
type inflow struct{ active, timed bool }

// router is one node's agent, and its core's [pairpaths.Policy].
type router struct {
	*pairpaths.Router
	node      protocols.Node
	self      protocols.Address
	params    *params
	freeShare float64
	seen      *ondemand.Seen[heard]
	inflows   map[protocols.Address]*inflow
}

func newRouter(node protocols.Node, p *params) *router {
	r := &router{node: node, self: node.Address(), params: p, freeShare: 1,
		seen: ondemand.NewSeen[heard](node, p.core.RequestMemory), inflows: map[protocols.Address]*inflow{}}
	r.Router = pairpaths.New(node, &p.core, r)
	var busyBefore trace.Time
	ondemand.Every(node, p.window, func() {
		busy := node.BusyTime()
		r.freeShare, busyBefore = p.smooth(r.freeShare, 1-float64(busy-busyBefore)/float64(p.window)), busy
	})
	if radio := node.Radio(); p.powerControl {
		node.ControlPower(func(cts trace.Watts) protocols.Power {
			power := p.dataPower(radio, cts)
			if power != radio.Full {
				node.Fired(powerControl)
			}
			return power
		})
	}
	return r
}

func (r *router) ownLevels() levels {
	return r.params.levelsOf(r.freeShare, variant.Charge(r.node))
}

// endLevels returns what this node adds to a path of which it is an end (rule 2).
func (r *router) endLevels() levels {
	if r.params.endpoints {
		return r.ownLevels()
	}
	return r.params.levelsOf(1, 1)
}

func (r *router) Requesting(p *protocols.Packet) { p.Header.Extension = r.endLevels() }

// ReceiveRequest applies rule 1. As relays forward only their first copy, copies that left the source by different neighbours share no relay.
func (r *router) ReceiveRequest(p *protocols.Packet) {
	h := &p.Header
	if h.Hops == 0 {
		h.FirstHop = r.self
	}
	h.Hops++
	note, repeated := r.seen.Find(ondemand.IDOf(h))
	if h.Target == r.self {
		r.answer(p, note)
	} else if !repeated {
		r.seen.Remember(ondemand.IDOf(h), heard{from: p.PreviousHop})
		h.Extension = h.Extension.(levels).lowest(r.ownLevels())
		ondemand.Rebroadcast(r.node, p, 0)
	}
}

func (r *router) answer(request *protocols.Packet, note heard) {
	h, known := &request.Header, len(note.firstHops)
	if known >= r.params.maxPaths || slices.Contains(note.firstHops, h.FirstHop) || known > 0 && h.Hops-note.shortest > r.params.maxExtraHops {
		return
	}
	if note.firstHops = append(note.firstHops, h.FirstHop); known == 0 || h.Hops < note.shortest {
		note.shortest = h.Hops
	}
	r.seen.Remember(ondemand.IDOf(h), note)
	path := pairpaths.Path{PathID: idOf(h, int32(known)), Previous: request.PreviousHop, Next: protocols.Nobody, Hops: h.Hops, Expires: trace.Never}
	if r.Store(path) {
		r.reply(&path, answer{levels: h.Extension.(levels).lowest(r.endLevels())})
	}
}

// ForgeReply claims a path that ends here, and so has the levels that the request came with.
func (r *router) ForgeReply(request *protocols.Packet, fresher func() protocols.SeqNo) {
	h := &request.Header
	if _, repeated := r.seen.Find(ondemand.IDOf(h)); !repeated {
		r.seen.Remember(ondemand.IDOf(h), heard{from: request.PreviousHop})
		path := pairpaths.Path{PathID: idOf(h, 0), Previous: request.PreviousHop, Seq: fresher()}
		r.reply(&path, answer{levels: h.Extension.(levels)})
	}
}

func idOf(h *protocols.Header, index int32) pairpaths.PathID {
	return pairpaths.PathID{Pair: pairpaths.Pair{Source: h.Origin, Destination: h.Target}, Search: h.ID, Index: index}
}

func (r *router) reply(path *pairpaths.Path, a answer) {
	a.index = path.Index
	core := &r.params.core
	reply := ondemand.NewControl(r.node, path.Source, ns2aomdv.ReplySize+2*r.params.fieldBytes, core.NetDiameter, protocols.Header{
		Message: trace.Reply, ID: path.Search, Origin: path.Source, Target: path.Destination, TargetSeq: path.Seq,
		FirstHop: path.Previous, Lifetime: core.MyRouteTimeout, Extension: a,
	})
	reply.ReportFailure = true
	r.node.Send(reply, path.Previous, 0)
}

// Delivered implements [protocols.DeliveryWatcher], for rule 4. A flow is active if data came since the last refresh.
func (r *router) Delivered(p *protocols.Packet) {
	if !r.params.refresh {
		return
	}
	flow := r.inflows[p.Source]
	if flow == nil {
		flow = &inflow{}
		r.inflows[p.Source] = flow
	}
	if flow.active = true; !flow.timed {
		r.refreshLater(p.Source, flow)
	}
}

func (r *router) refreshLater(source protocols.Address, flow *inflow) {
	flow.timed = true
	r.node.After(r.params.refreshInterval, func() {
		if flow.timed = false; !flow.active {
			return
		}
		flow.active = false
		for _, path := range r.Paths(pairpaths.Pair{Source: source, Destination: r.self}) {
			r.node.Fired(refresh)
			r.reply(&path, answer{levels: r.endLevels(), isRefresh: true})
		}
		r.refreshLater(source, flow)
	})
}

// ReceiveReply applies rules 2 and 4.
func (r *router) ReceiveReply(p *protocols.Packet) {
	h := &p.Header
	a := h.Extension.(answer)
	h.Hops++
	path := r.pathOf(p, a)
	if path == nil {
		r.CutOff(idOf(h, a.index))
		r.node.Drop(p, trace.NoRoute)
		return
	}
	path.Expires = max(path.Expires, r.node.Now()+h.Lifetime)
	if h.Origin != r.self {
		a.levels = a.lowest(r.ownLevels())
		h.Extension = a
		r.node.Send(*p, path.Previous, 0)
		return
	}
	path.Weight = a.lowest(r.endLevels()).reliability(h.Hops)
}

// pathOf returns the path that a reply makes or refreshes, or nil if it cannot go on.
func (r *router) pathOf(p *protocols.Packet, a answer) *pairpaths.Path {
	h := &p.Header
	path := pairpaths.Path{
		PathID: idOf(h, a.index), Previous: protocols.Nobody, Next: p.PreviousHop, Hops: h.Hops,
		Expires: r.node.Now() + h.Lifetime, Seq: h.TargetSeq,
	}
	switch note, remembered := r.seen.Find(ondemand.IDOf(h)); {
	case a.isRefresh:
	case h.Origin == r.self:
		r.Found(path, 0)
	case remembered:
		path.Previous = note.from
		r.Store(path)
	}
	return r.Find(path.PathID)
}

// LinkFailed implements [protocols.Router], for rule 6.
func (r *router) LinkFailed(p *protocols.Packet) {
	if p.IsTraffic() {
		r.Router.LinkFailed(p)
		return
	}
	r.CutOff(idOf(&p.Header, p.Header.Extension.(answer).index))
	r.node.Drop(p, trace.LinkFailure)
}

// Choose applies rule 3.
func (r *router) Choose(p *protocols.Packet, paths []pairpaths.Path) *pairpaths.Path {
	if len(paths) == 1 || p.OverTCP || !r.params.splitting {
		return best(paths)
	}
	r.node.Fired(splitting)
	if r.params.weighting && slices.ContainsFunc(paths, func(path pairpaths.Path) bool { return path.Weight != paths[0].Weight }) {
		r.node.Fired(weighting)
	}
	return takeTurn(paths, r.params.weighting)
}

// Follow needs no id in the data, since a relay is on only one of a pair's paths.
func (r *router) Follow(p *protocols.Packet) (*pairpaths.Path, pairpaths.PathID) {
	anyPath := pairpaths.PathID{Pair: pairpaths.Pair{Source: p.Source, Destination: p.Destination}}
	if paths := r.Paths(anyPath.Pair); len(paths) > 0 {
		return &paths[0], anyPath
	}
	return nil, anyPath
}
