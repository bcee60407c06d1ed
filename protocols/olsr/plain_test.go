package olsr

import (
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// plain follows a router, and keeps its two-hop list, topology list, MPRs and routes in the patch's slow way: single
// lists in order of creation, and everything worked out anew each time. It takes the links from the router.
type plain struct {
	*router
	pairs, topology []plainEntry
	seen            map[[2]int]trace.Time // by originator and number
	mprs            []protocols.Address
	routes          map[protocols.Address]plainRoute
}

type plainEntry struct {
	from, to protocols.Address
	ansn     uint16
	expires  trace.Time
}

type plainRoute struct {
	nextHop protocols.Address
	hops    int
}

func (p *plain) expire() {
	isOver := func(e plainEntry) bool { return e.expires+grace <= p.node.Now() }
	p.pairs, p.topology = slices.DeleteFunc(p.pairs, isOver), slices.DeleteFunc(p.topology, isOver)
}

func refreshOrAppend(list []plainEntry, e plainEntry) []plainEntry {
	if i := slices.IndexFunc(list, func(old plainEntry) bool { return old.from == e.from && old.to == e.to }); i >= 0 {
		list[i] = e
		return list
	}
	return append(list, e)
}

// takeHello must follow the router's own handling of the message.
func (p *plain) takeHello(from protocols.Address, h *hello) {
	p.expire()
	for place := range uint16(h.neighbors) {
		far := protocols.Address(slices.IndexFunc(h.listings, func(l listing) bool { return l.place == place+1 }))
		switch {
		case p.linkTo[from].twoWayUntil < p.node.Now(), far == p.self:
		case h.listings[far].role == roleNotSymmetric:
			p.pairs = slices.DeleteFunc(p.pairs, func(e plainEntry) bool { return e.from == from && e.to == far })
		default:
			p.pairs = refreshOrAppend(p.pairs, plainEntry{from: from, to: far, expires: p.node.Now() + p.neighborHold})
		}
	}
	p.chooseMPRs()
}

func (p *plain) takeTC(m *message, from protocols.Address) {
	p.expire()
	now, key := p.node.Now(), [2]int{int(m.origin), int(m.number)}
	if l := p.findLink(from); p.seen[key] > now || l == nil || l.twoWayUntil < now {
		return
	}
	p.seen[key] = now + p.duplicateHold + grace
	if slices.ContainsFunc(p.topology, func(e plainEntry) bool { return e.from == m.origin && e.ansn > m.tc.ansn }) {
		return
	}
	p.topology = slices.DeleteFunc(p.topology, func(e plainEntry) bool { return e.from == m.origin && e.ansn < m.tc.ansn })
	for _, selector := range m.tc.selectors {
		p.topology = refreshOrAppend(p.topology, plainEntry{m.origin, selector, m.tc.ansn, now + p.topologyHold})
	}
}

func (p *plain) lose(neighbor protocols.Address) {
	p.expire()
	p.pairs = slices.DeleteFunc(p.pairs, func(e plainEntry) bool { return e.from == neighbor })
	p.chooseMPRs()
	p.buildRoutes()
}

func (p *plain) isSymmetric(node protocols.Address) bool {
	return p.findLink(node) != nil && p.linkTo[node].symmetric
}

func (p *plain) usablePairs() []plainEntry {
	return slices.DeleteFunc(slices.Clone(p.pairs), func(e plainEntry) bool {
		return !p.isSymmetric(e.from) || p.linkTo[e.from].willingness == willNever || p.isSymmetric(e.to)
	})
}

func (p *plain) chooseMPRs() {
	usable := p.usablePairs()
	chosen, forced := map[protocols.Address]bool{}, map[protocols.Address]bool{}
	ways, covered := map[protocols.Address]int{}, map[protocols.Address]bool{}
	for l := range p.currentLinks() {
		if l.symmetric && l.willingness == willAlways {
			chosen[l.neighbor] = true
		}
	}
	for _, e := range usable {
		ways[e.to]++
	}
	for _, e := range usable {
		if ways[e.to] == 1 || forced[e.from] {
			chosen[e.from], forced[e.from], covered[e.to] = true, true, true
		}
	}
	for {
		usable = slices.DeleteFunc(usable, func(e plainEntry) bool { return covered[e.to] })
		if len(usable) == 0 {
			break
		}
		best := p.bestOf(usable)
		chosen[best] = true
		for _, e := range usable {
			covered[e.to] = covered[e.to] || e.from == best
		}
	}
	p.mprs = slices.Sorted(maps.Keys(chosen))
}

func (p *plain) bestOf(pairs []plainEntry) (best protocols.Address) {
	reach := map[protocols.Address]int{}
	for _, e := range pairs {
		reach[e.from]++
	}
	bestScore := 0
	for l := range p.currentLinks() {
		if score := 1000*l.willingness + reach[l.neighbor]; reach[l.neighbor] > 0 && score > bestScore {
			best, bestScore = l.neighbor, score
		}
	}
	return best
}

func (p *plain) buildRoutes() {
	p.expire()
	p.routes = map[protocols.Address]plainRoute{}
	for l := range p.currentLinks() {
		if l.symmetric {
			p.routes[l.neighbor] = plainRoute{l.neighbor, 1}
		}
	}
	for _, e := range p.usablePairs() {
		p.routes[e.to] = plainRoute{e.from, 2}
	}
	for hops, known := 2, 0; len(p.routes) > known; hops++ {
		known = len(p.routes)
		for _, e := range p.topology {
			if p.routes[e.to].hops == 0 && p.routes[e.from].hops == hops {
				p.routes[e.to] = plainRoute{p.routes[e.from].nextHop, hops + 1}
			}
		}
	}
}
