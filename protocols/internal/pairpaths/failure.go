package pairpaths

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// report is what an error carries. It travels along its paths, by broadcasts that only their nodes heed.
type report struct {
	paths         []PathID
	toDestination bool
}

// neighbor returns the node on p that the report goes to next.
func (e *report) neighbor(p *Path) protocols.Address {
	if e.toDestination {
		return p.Next
	}
	return p.Previous
}

// sender returns the node on p that the report must come from.
func (e *report) sender(p *Path) protocols.Address {
	if e.toDestination {
		return p.Previous
	}
	return p.Next
}

func (r *Router) sendError(lost report, jittered bool) {
	if len(lost.paths) == 0 {
		return
	}
	entries := make([]protocols.Unreachable, len(lost.paths))
	for i, id := range lost.paths {
		entries[i] = protocols.Unreachable{Destination: id.Destination, Seq: protocols.SeqNo(id.Search)}
	}
	ondemand.SendExtendedError(r.node, entries, jittered, lost, r.params.AddedErrorBytes)
}

// LinkFailed implements [protocols.Router] for data. It removes every path through that neighbour, and tells their sources.
func (r *Router) LinkFailed(p *protocols.Packet) {
	neighbor, now := p.NextHop, r.node.Now()
	var lost report
	for _, b := range r.bundles {
		b.remove(func(path *Path) bool { return path.Next == neighbor && path.Expires >= now }, &lost)
	}
	r.sendError(lost, false)
	r.salvage(p)
	r.node.TakeQueued(neighbor, r.salvage)
}

func (r *Router) salvage(p *protocols.Packet) {
	if r.params.LikeAODV || !p.IsTraffic() || p.Source != r.self || !r.sendOwn(p, 0) {
		r.node.Drop(p, trace.LinkFailure)
	}
}

// CutOff removes a path that cannot be followed back to its source from here, and tells its destination.
func (r *Router) CutOff(id PathID) {
	if b := r.byPair[id.Pair]; b != nil {
		b.remove(func(path *Path) bool { return path.PathID == id }, &report{})
	}
	if id.Destination != r.self {
		r.sendError(report{[]PathID{id}, true}, false)
	}
}

func (r *Router) receiveError(p *protocols.Packet) {
	heard := p.Header.Extension.(report)
	lost := report{toDestination: heard.toDestination}
	for _, id := range heard.paths {
		if b := r.byPair[id.Pair]; b != nil {
			b.remove(func(path *Path) bool {
				return heard.sender(path) == p.PreviousHop && (id.Search == 0 || path.PathID == id)
			}, &lost)
		}
	}
	r.sendError(lost, true)
}
