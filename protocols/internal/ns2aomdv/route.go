package ns2aomdv

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// Path is one way to a destination.
type Path struct {
	variant.Route
	lastHop protocols.Address // the node beside the destination
	expires trace.Time
}

type route struct {
	destination protocols.Address
	seq         protocols.SeqNo
	paths       []Path  // in order of arrival; none if the route is invalid
	room        [1]Path // holds paths until there is a second, so that most routes are in one piece of memory
	// advertisedHops is fixed when the route is first told to others under seq, and
	// bounds the paths accepted later. That keeps routes free of loops.
	advertisedHops  int32
	highestErrorSeq protocols.SeqNo
	inUse           bool // others may rely on the route, so its loss is announced
	turn            int
	search          ondemand.Search
}

func (r *Router) routeTo(destination protocols.Address) *route {
	if rt := r.routes.Find(destination); rt != nil {
		return rt
	}
	rt := &route{destination: destination, advertisedHops: ondemand.Infinity, search: ondemand.NewSearch()}
	rt.paths = rt.room[:0]
	return r.routes.Add(destination, rt)
}

func (rt *route) valid() bool { return len(rt.paths) > 0 }

func (rt *route) invalidate(seq protocols.SeqNo) {
	rt.seq, rt.advertisedHops = seq, ondemand.Infinity
}

// verdict is what became of an offered Path.
type verdict uint8

const (
	stale       verdict = iota // an older number, or not shorter than what was advertised
	stored                     // added, or already there and refreshed
	noRoom                     // disjoint and short enough, but the list is full
	tooLong                    // disjoint, but over the length limit
	overlapping                // shares its next hop or its last hop with a stored path
)

// offer applies the rules by which a request, reply or Hello changes a route.
func (r *Router) offer(rt *route, seq protocols.SeqNo, offered Path) verdict {
	switch {
	case seq > rt.seq:
		rt.seq, rt.advertisedHops, rt.paths = seq, ondemand.Infinity, rt.paths[:0]
		rt.add(offered)
		return stored
	case seq < rt.seq || offered.Hops > rt.advertisedHops:
		return stale
	}
	disjoint, shortest := true, int32(ondemand.Infinity)
	for i := range rt.paths {
		p := &rt.paths[i]
		if p.NextHop == offered.NextHop && p.lastHop == offered.lastHop {
			p.expires, p.Score = max(p.expires, offered.expires), offered.Score
			return stored
		}
		disjoint = disjoint && p.NextHop != offered.NextHop && p.lastHop != offered.lastHop
		shortest = min(shortest, p.Hops)
	}
	switch overLimit := offered.Hops-shortest > r.params.MaxExtraHops; {
	case !disjoint:
		return overlapping
	case overLimit && r.params.AnyLength == "":
		return tooLong
	case len(rt.paths) >= r.params.MaxPaths:
		return noRoom
	case overLimit:
		r.node.Fired(r.params.AnyLength)
	}
	rt.add(offered)
	return stored
}

func (rt *route) add(p Path) {
	rt.paths = append(rt.paths, p)
	rt.search.LastHops = rt.longest()
}

func (rt *route) longest() int32 {
	var hops int32
	for _, p := range rt.paths {
		hops = max(hops, p.Hops)
	}
	return hops
}

// advertise returns the hop count and last hop to tell others.
func (rt *route) advertise() (hops int32, lastHop protocols.Address) {
	if rt.advertisedHops == ondemand.Infinity {
		rt.advertisedHops = rt.longest()
	}
	return rt.advertisedHops, rt.paths[0].lastHop
}

// removeThrough removes the path whose next hop is neighbor, and reports whether there was one.
func (rt *route) removeThrough(neighbor protocols.Address) bool {
	for i := range rt.paths {
		if rt.paths[i].NextHop == neighbor { // no two paths share a next hop
			rt.paths = slices.Delete(rt.paths, i, i+1)
			return true
		}
	}
	return false
}

// expire removes the paths whose time has passed, and returns when that of another will.
func (rt *route) expire(now trace.Time) trace.Time {
	next := trace.Never
	for i := len(rt.paths) - 1; i >= 0; i-- {
		if expires := rt.paths[i].expires; expires >= now {
			next = min(next, expires)
		} else if rt.paths = slices.Delete(rt.paths, i, i+1); !rt.valid() {
			rt.invalidate(max(rt.seq+1, rt.highestErrorSeq) | 1)
		}
	}
	return next
}
