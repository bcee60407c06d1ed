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
	reached  []protocols.Address // the destinations from two hops on, nearest first
	expanded int                 // how many of those have been searched for routes beyond them

	// Room for the work, kept to spare allocations.
	twoHops nodeSet
	entries []topologyEntry
}

type route struct {
	hops int32 // 0 if there is no route
	// via is the next hop. Until that is needed it is a node two hops away, whose next hop the route shares.
	via  protocols.Address
	rank rank // of the topology entry that gave it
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
	if r.hopsTo(destination) == 0 {
		return protocols.Nobody
	}
	found := &t.routes[destination]
	if t.routes[found.via].hops == 2 {
		found.via = r.relayTo(found.via)
	}
	return found.via
}

// hopsTo builds the table as far as destination. It returns 0 if there is no route.
func (r *router) hopsTo(destination protocols.Address) int32 {
	t := &r.table
	if int(destination) >= len(t.routes) {
		return 0
	}
	if t.stale {
		r.startRoutes()
	}
	for t.routes[destination].hops == 0 {
		if !r.growRoutes() {
			break
		}
	}
	return t.routes[destination].hops
}

// startRoutes starts the table anew, with the routes of one and two hops.
func (r *router) startRoutes() {
	t := &r.table
	t.stale, t.lapses, t.reached, t.expanded = false, trace.Never, t.reached[:0], 0
	clear(t.routes)
	clear(t.twoHops)
	for _, l := range r.links {
		if l.isSymmetricAt(t.asOf) {
			t.routes[l.neighbor] = route{hops: 1, via: l.neighbor}
		}
		if l.relaysAt(t.asOf) {
			reaches, lapses := l.twoHops.asOf(t.asOf)
			t.lapses = min(t.lapses, lapses)
			for i, word := range reaches {
				t.twoHops[i] |= word
			}
		}
	}
	for node := range t.twoHops.all() {
		if t.routes[node].hops == 0 {
			t.routes[node], t.reached = route{hops: 2, via: node}, append(t.reached, node)
		}
	}
}

// relayTo returns the next hop to a node two hops away. The way that was learned last wins, through an MPR or not.
func (r *router) relayTo(node protocols.Address) (relay protocols.Address) {
	var latest rank
	for _, l := range r.links {
		if l.twoHops.hadAt(node, r.table.asOf) && l.relaysAt(r.table.asOf) {
			if learned := l.twoHops.rankOf(node); learned > latest {
				relay, latest = l.neighbor, learned
			}
		}
	}
	return relay
}

// growRoutes adds the routes that are one hop longer than any so far, and reports whether there were some.
// The way that was learned first wins. The patch never uses the TC of a neighbour.
func (r *router) growRoutes() bool {
	t := &r.table
	farthest := t.reached[t.expanded:]
	t.expanded = len(t.reached)
	for _, last := range farthest {
		hops, via := t.routes[last].hops+1, t.routes[last].via
		t.entries = r.originators[last].appendEntries(t.entries[:0])
		for _, e := range t.entries {
			known := &t.routes[e.selector]
			isBetter := known.hops == 0 || known.hops == hops && e.rank < known.rank
			if !isBetter || e.gone <= t.asOf {
				continue
			}
			if known.hops == 0 {
				t.reached = append(t.reached, e.selector)
			}
			*known, t.lapses = route{hops, via, e.rank}, min(t.lapses, e.gone)
		}
	}
	return t.expanded < len(t.reached)
}
