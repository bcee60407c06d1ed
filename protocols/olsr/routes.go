package olsr

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// table is the routing table. It is built outwards, only as far as data needs it.
type table struct {
	asOf    trace.Time // when the patch would last have rebuilt it
	changed bool       // an entry or a symmetric link has come or gone since then, other than by expiry
	stale   bool       // the routes are not those of asOf
	lapses  trace.Time // the first expiry among the entries that the routes rest on

	routes   []route             // by destination
	reached  []protocols.Address // the destinations that have one, nearest first
	expanded int                 // how many of those have been searched for routes beyond them
}

type route struct {
	nextHop protocols.Address
	hops    int32  // 0 if there is no route
	rank    uint32 // of the entry that gave it
}

// rebuildAsOf notes that the patch would rebuild the table now. It does so after each packet and each loss, but not
// on an expiry, so a node that hears nobody keeps dead routes.
func (t *table) rebuildAsOf(now trace.Time) {
	t.stale = t.stale || t.changed || now >= t.lapses
	t.asOf, t.changed = now, false
}

// nextHopTo returns Nobody if there is no route.
func (r *router) nextHopTo(destination protocols.Address) protocols.Address {
	t := &r.table
	if l := r.findLink(destination); l != nil && l.symmetric {
		return destination
	}
	if int(destination) >= len(t.routes) {
		return protocols.Nobody
	}
	r.settleNearRoutes()
	for t.routes[destination].hops == 0 {
		if !r.growRoutes() {
			return protocols.Nobody
		}
	}
	return t.routes[destination].nextHop
}

// settleNearRoutes starts a stale table anew, with the routes of one and two hops.
// Of the ways to a node two hops away, the one that was learned last wins, through an MPR or not.
func (r *router) settleNearRoutes() {
	t := &r.table
	if !t.stale {
		return
	}
	routes, reached, lapses := t.routes, t.reached[:0], trace.Never
	clear(routes)
	for _, l := range r.links {
		if l.symmetric {
			routes[l.neighbor], reached = route{nextHop: l.neighbor, hops: 1}, append(reached, l.neighbor)
		}
	}
	t.expanded = len(reached) // the patch never uses a neighbour's TC
	for _, l := range r.links {
		if !l.symmetric || l.willingness == willNever {
			continue
		}
		for _, e := range l.twoHops {
			known := &routes[e.to]
			if known.hops == 1 || e.rank < known.rank || e.gone <= t.asOf {
				continue
			}
			if known.hops == 0 {
				reached = append(reached, e.to)
			}
			*known, lapses = route{l.neighbor, 2, e.rank}, min(lapses, e.gone)
		}
	}
	t.reached, t.lapses, t.stale = reached, lapses, false
}

// growRoutes adds the routes that are one hop longer than any so far, and reports whether there were some.
// Of the ways to a node, the one that was learned first wins.
func (r *router) growRoutes() bool {
	t := &r.table
	routes, reached, lapses := t.routes, t.reached, t.lapses
	for _, last := range t.reached[t.expanded:] {
		nextHop, hops := routes[last].nextHop, routes[last].hops+1
		for _, e := range r.originators[last].selectors {
			known := &routes[e.to]
			isBetter := known.hops == 0 || known.hops == hops && e.rank < known.rank
			if !isBetter || e.gone <= t.asOf {
				continue
			}
			if known.hops == 0 {
				reached = append(reached, e.to)
			}
			*known, lapses = route{nextHop, hops, e.rank}, min(lapses, e.gone)
		}
	}
	t.expanded, t.reached, t.lapses = len(t.reached), reached, lapses
	return t.expanded < len(reached)
}
