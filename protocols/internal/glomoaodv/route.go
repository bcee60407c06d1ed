package glomoaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

type routeState uint8

const (
	unknown routeState = iota
	active
	broken // its number and length are kept for the next search
)

// way is what a request or reply teaches about a destination.
type way struct {
	variant.Route
	seq     protocols.SeqNo
	expires trace.Time
}

type route struct {
	way
	destination protocols.Address
	state       routeState
	// back is what the destination's last request left. It carries no data until a reply has gone along it.
	back   way
	own    bool // this node has data of its own for the destination, and so tells nobody of a break
	search search
}

// routeTo returns the route to destination as it is now.
func (r *Router) routeTo(destination protocols.Address) *route {
	rt := r.routes.Find(destination)
	if rt == nil {
		return r.routes.Add(destination, &route{destination: destination})
	}
	rt.age(r.node.Now())
	return rt
}

func (rt *route) age(now trace.Time) {
	if rt.state != unknown && rt.expires <= now {
		rt.state, rt.way, rt.own = unknown, way{}, rt.search.waiting
	}
}

// learn takes an offer if there is no route, or it is fresher, or as fresh and shorter.
func (r *Router) learn(rt *route, offer way) {
	if rt.state != active || offer.seq > rt.seq || offer.seq == rt.seq && offer.Hops < rt.Hops {
		r.activate(rt, offer)
	}
}

// activate takes an offer, and sends what was waiting.
func (r *Router) activate(rt *route, offer way) {
	rt.state, rt.way, rt.search = active, offer, search{serial: rt.search.serial}
	for p := r.buffer.Take(rt.destination); p != nil; p = r.buffer.Take(rt.destination) {
		r.node.Send(*p, rt.NextHop, 0)
	}
}

// invalidate takes rt down, and adds it to the list of an error if others are to hear of it.
func (r *Router) invalidate(rt *route, seq protocols.SeqNo, lost []protocols.Unreachable) []protocols.Unreachable {
	rt.state, rt.seq, rt.expires = broken, seq, r.node.Now()+r.params.brokenRouteMemory
	if rt.own {
		return lost
	}
	return append(lost, protocols.Unreachable{Destination: rt.destination, Seq: seq})
}
