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

	offerPause  = trace.Second
	offerMemory = 20
)

// listener is a router that listens promiscuously.
type listener struct{ *router }

// offer is a route to which this node has offered a shortcut.
type offer struct {
	route path
	at    trace.Time
}

// Overhear implements [protocols.Overhearer].
func (r listener) Overhear(p *protocols.Packet, from protocols.Address) {
	h := headerOf(p)
	if p.Source == r.self {
		return
	}
	r.heed(p, macOverhead)
	if p.NextHop == protocols.Broadcast { // a request, whose route is not to be trusted yet
		return
	}
	last := &r.overheard[p.UID%overheardMemory]
	if *last == p.UID { // so packet 0 is never new, as in ns-2
		return
	}
	*last = p.UID
	r.cache.notice(h.returned, protocols.Nobody, r.longestRoute)
	r.cache.notice(h.route, from, r.longestRoute)
	if place := slices.Index(h.route, r.self); place > int(p.Header.Hops) && p.IsTraffic() {
		r.offerShortcut(h.route, int(p.Header.Hops)-1, place)
	}
}

// offerShortcut tells the first node of route that this one, at place, hears the node at sender.
func (r *router) offerShortcut(route path, sender, place int) {
	if !r.mayOffer(route) {
		return
	}
	shorter := slices.Concat(route[:sender+1], route[place:])
	r.reply(shorter, reversed(shorter[:sender+2]), 0)
}

// mayOffer allows one offer for a route in each offerPause. As in ns-2, a new route's pause counts from when the
// route before it was new, or from the start of the run. So the first two offers for a route often come together.
func (r *router) mayOffer(route path) bool {
	now := r.node.Now()
	for i := range r.offers {
		if earlier := &r.offers[i]; slices.Equal(earlier.route, route) {
			if now-earlier.at < offerPause {
				return false
			}
			earlier.at = now
			return true
		}
	}
	r.offers[r.nextOffer].route = route
	r.nextOffer = (r.nextOffer + 1) % offerMemory
	r.offers[r.nextOffer].at = now
	return true
}
