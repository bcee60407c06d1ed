package glomoaodv

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// entry is a row of the routing table. There is one for each destination, whether a request or a reply taught it.
type entry struct {
	variant.Route // a break keeps Hops, as the first ring of the next search
	seq           protocols.SeqNo
	expires       trace.Time
	deleteAt      trace.Time // 0 if there is no entry
	active        bool       // false for the way back that a relayed request leaves, and after a break
	endpoint      bool       // this node got it as the origin of a reply or the target of a request
}

// route is all that a node keeps about one destination.
type route struct {
	entry
	destination protocols.Address
	// checks are the times at which GloMoSim would delete the entry if it had expired. Some may be past.
	checks []trace.Time
	search search
}

// routeTo returns the route to destination, without its entry if that has been deleted by now.
func (r *Router) routeTo(destination protocols.Address) *route {
	rt := r.routes.Find(destination)
	if rt == nil {
		return r.routes.Add(destination, &route{destination: destination})
	}
	if rt.deleteAt <= r.node.Now() {
		rt.entry = entry{}
	}
	return rt
}

func (rt *route) exists() bool { return rt.deleteAt != 0 }

func (r *Router) usable(rt *route) bool { return rt.active && rt.expires > r.node.Now() }

// setLife makes the entry expire after life, and sets a check to delete it then.
func (r *Router) setLife(rt *route, life trace.Time) {
	rt.expires = r.addCheck(rt, life)
	rt.deleteAt = rt.expires
}

// extendLife is setLife, but never shortens a life.
func (r *Router) extendLife(rt *route, life trace.Time) {
	if r.node.Now()+life >= rt.expires {
		r.setLife(rt, life)
	} else {
		r.addCheck(rt, life)
	}
}

// setLifeUnchecked sets no check, so the entry outlasts its life unless a check from earlier finds it expired.
func (r *Router) setLifeUnchecked(rt *route, life trace.Time) {
	rt.expires, rt.deleteAt = r.node.Now()+life, trace.Never
	for _, check := range rt.checks {
		if check >= rt.expires {
			rt.deleteAt = min(rt.deleteAt, check)
		}
	}
}

func (r *Router) addCheck(rt *route, delay trace.Time) trace.Time {
	now := r.node.Now()
	if len(rt.checks) == cap(rt.checks) {
		rt.checks = slices.DeleteFunc(rt.checks, func(check trace.Time) bool { return check <= now })
		rt.checks = slices.Grow(rt.checks, len(rt.checks)) // or the next call might have to sweep again
	}
	rt.checks = append(rt.checks, now+delay)
	return now + delay
}

// activate lets the way back to a request's origin carry data, as a reply goes along it.
func (r *Router) activate(origin *route) {
	origin.active = true
	r.extendLife(origin, r.params.ActiveRouteTimeout)
}
