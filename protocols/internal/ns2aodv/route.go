package ns2aodv

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

type routeState uint8

const (
	down routeState = iota
	up
	repairing // broken, but it keeps its length and next hop, and so still answers requests
)

type route struct {
	destination protocols.Address
	state       routeState
	seq         protocols.SeqNo // odd once the route has broken or expired
	variant.Route
	expires    trace.Time
	precursors []protocols.Address
	search     ondemand.Search
	perHop     ondemand.PerHop
}

func (r *Router) routeTo(destination protocols.Address) *route {
	if rt := r.routes.Find(destination); rt != nil {
		return rt
	}
	return r.routes.Add(destination, &route{
		destination: destination, Route: variant.Route{Hops: ondemand.Infinity, NextHop: protocols.Nobody}, search: ondemand.NewSearch(),
	})
}

// losesTo reports whether an offer is fresher, or as fresh and shorter (RFC 3561, 6.2).
func (rt *route) losesTo(seq protocols.SeqNo, hops int32) bool {
	return seq > rt.seq || seq == rt.seq && hops < rt.Hops
}

func (rt *route) install(seq protocols.SeqNo, offered variant.Route) {
	rt.state, rt.seq, rt.Route = up, seq, offered
}

func (rt *route) invalidate() {
	if rt.state == down {
		return
	}
	rt.search.LastHops = rt.Hops
	rt.state, rt.Hops, rt.NextHop, rt.expires = down, ondemand.Infinity, protocols.Nobody, 0
}

// expire takes the route down if its time has passed, and returns when that may next be.
func (rt *route) expire(now trace.Time) trace.Time {
	if rt.state == up && rt.expires < now {
		rt.seq++
		rt.invalidate()
	}
	if rt.state != up {
		return trace.Never
	}
	return rt.expires
}

func (rt *route) addPrecursor(neighbor protocols.Address) {
	if !slices.Contains(rt.precursors, neighbor) {
		rt.precursors = append(rt.precursors, neighbor)
	}
}
