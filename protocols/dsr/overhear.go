package dsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	overheardMemory = 1024 // packet ids
	// macOverhead is still in the size of a packet that ns-2 overhears.
	macOverhead = 58

	// A shortcut to one route is offered at most offersPerPause times within offerPause.
	offersPerPause = 2
	offerPause     = trace.Second
	offerMemory    = 20
)

// listener is a router that listens promiscuously.
type listener struct{ *router }

// offer is a route to which this node has offered a shortcut.
type offer struct {
	route path
	until trace.Time
}

// Overhear implements [protocols.Overhearer].
func (r listener) Overhear(p *protocols.Packet, from protocols.Address) {
	h := headerOf(p)
	if p.Source == r.self {
		return
	}
	r.heed(p, macOverhead)
	r.cache.notice(h.returned, protocols.Nobody, r.longestRoute)
	last := &r.overheard[p.UID%overheardMemory]
	if *last == p.UID { // so packet 0 is never new, as in ns-2
		return
	}
	*last = p.UID
	r.cache.notice(h.route, from, r.longestRoute)
	if place := slices.Index(h.route, r.self); place > int(p.Header.Hops) && p.IsTraffic() {
		r.offerShortcut(h.route, int(p.Header.Hops)-1, place)
	}
}

// offerShortcut tells the first node of route that this one, at place, hears the node at sender.
func (r *router) offerShortcut(route path, sender, place int) {
	now, recent := r.node.Now(), 0
	for _, earlier := range r.offers {
		if now < earlier.until && slices.Equal(earlier.route, route) {
			recent++
		}
	}
	if recent >= offersPerPause {
		return
	}
	r.offers[r.nextOffer] = offer{route, now + offerPause}
	r.nextOffer = (r.nextOffer + 1) % offerMemory
	shorter := slices.Concat(route[:sender+1], route[place:])
	r.reply(shorter, reversed(shorter[:sender+2]), 0)
}
