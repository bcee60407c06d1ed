package ondemand

import (
	"cmp"
	"fmt"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// Hooked is a node's hooks as a router calls them. A hook that is not set does what the base would.
type Hooked struct {
	node  protocols.Node
	hooks variant.Hooks

	// These are lent to the hooks, so that nothing need be allocated for them.
	made   protocols.Packet
	known  variant.Route
	routes [2]variant.Route
}

// NewHooked returns the hooks of node.
func NewHooked(node protocols.Node, hooks variant.Hooks) *Hooked {
	return &Hooked{node: node, hooks: hooks}
}

// OnlyTargetAnswers reports whether relays leave every request to its target.
func (h *Hooked) OnlyTargetAnswers() bool { return h.hooks.OnlyTargetAnswers }

// Send sends a request or Hello that this node has made.
func (h *Hooked) Send(p protocols.Packet) { h.SendReply(p, protocols.Broadcast, nil, nil) }

// SendReply sends a reply that this node has made to request. A relay gives the route that it knows.
func (h *Hooked) SendReply(p protocols.Packet, nextHop protocols.Address, request *protocols.Packet, known *variant.Route) {
	if h.hooks.Extend == nil {
		h.node.Send(p, nextHop, 0)
		return
	}
	h.made = p
	cause := variant.Cause{Request: request}
	if known != nil {
		h.known = *known
		cause.Known = &h.known
	}
	decision := h.hooks.Extend(&h.made, cause)
	if isForged := request != nil && known == nil && p.Header.Target != h.node.Address(); isForged {
		decision = variant.Decision{} // a black hole takes the variant's fields, but not its rules
	}
	if !decision.Refuse {
		h.node.Send(h.made, nextHop, decision.Delay)
	}
}

// Relay returns what becomes of a request or reply that the base would pass on.
func (h *Hooked) Relay(p *protocols.Packet) variant.Decision {
	if h.hooks.Relay == nil || p.TTL <= 0 { // the base drops that one
		return variant.Decision{}
	}
	return h.hooks.Relay(p)
}

// Rebroadcast is the function of that name, unless the variant refuses.
func (h *Hooked) Rebroadcast(p *protocols.Packet) {
	if decision := h.Relay(p); !decision.Refuse {
		Rebroadcast(h.node, p, decision.Delay)
	}
}

// Offer returns the route of the given length that p offers.
func (h *Hooked) Offer(p *protocols.Packet, hops int32) variant.Route {
	route := variant.Route{NextHop: p.PreviousHop, Hops: hops, Learned: h.node.Now()}
	if h.hooks.Rank != nil {
		route.Score = h.hooks.Rank(p)
	}
	return route
}

// Chooses reports whether the variant has a say in which route is taken.
func (h *Hooked) Chooses() bool { return h.hooks.Choose != nil || h.hooks.Rank != nil }

// Choose returns the index of the route that the variant takes, or [variant.NoChoice].
func (h *Hooked) Choose(p *protocols.Packet, routes []variant.Route) int {
	switch {
	case h.hooks.Choose != nil:
		chosen := h.hooks.Choose(p, routes)
		if chosen < variant.NoChoice || chosen >= len(routes) {
			panic(fmt.Sprintf("the hook Choose returned %d, but was offered %d routes", chosen, len(routes)))
		}
		return chosen
	case h.hooks.Rank != nil:
		best := 0
		for i, route := range routes {
			if betterFirst(route, routes[best]) < 0 {
				best = i
			}
		}
		return best
	}
	return variant.NoChoice
}

// Replaces reports whether AODV gives up the route in use for one that a reply offers, and that is as fresh.
func (h *Hooked) Replaces(reply *protocols.Packet, inUse, offered variant.Route) bool {
	// Others may rely on a relay's hop count, so only the source may take a longer route.
	if h.Chooses() && (offered.Hops <= inUse.Hops || reply.Header.Origin == h.node.Address()) {
		h.routes = [2]variant.Route{inUse, offered}
		if chosen := h.Choose(reply, h.routes[:]); chosen != variant.NoChoice {
			return chosen == 1
		}
	}
	return offered.Hops < inUse.Hops
}

func betterFirst(a, b variant.Route) int {
	return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Hops, b.Hops))
}

// Broken tells of a break on the way to destination.
func (h *Hooked) Broken(destination protocols.Address) {
	if h.hooks.Broken != nil {
		h.hooks.Broken(destination)
	}
}

// Base is a router that takes hooks.
type Base interface {
	protocols.Router
	protocols.Forger
}

// Around returns base behind the hooks that need nothing of it.
func (h *Hooked) Around(base Base) protocols.Router {
	if h.hooks.Admit == nil && h.hooks.Data == nil && h.hooks.Delivered == nil {
		return base
	}
	return &screened{Base: base, node: h.node, hooks: &h.hooks}
}

// screened is a router that gets only the packets which its variant lets through.
type screened struct {
	Base
	node  protocols.Node
	hooks *variant.Hooks
}

func (s *screened) Originate(p *protocols.Packet) {
	if s.keepsData(p) {
		s.Base.Originate(p)
	}
}

func (s *screened) Receive(p *protocols.Packet) {
	admitted := true
	switch {
	case p.IsTraffic():
		admitted = s.keepsData(p)
	case p.Header.Message != trace.RouteError && s.hooks.Admit != nil:
		admitted = s.hooks.Admit(p)
	}
	if admitted {
		s.Base.Receive(p)
	}
}

// Forge implements [protocols.Forger]. The variant sees the request, but cannot keep a black hole from answering it.
func (s *screened) Forge(p *protocols.Packet, forgery protocols.Forgery) {
	admitted := s.hooks.Admit == nil || s.hooks.Admit(p)
	if admitted || p.Header.Target != s.node.Address() {
		s.Base.Forge(p, forgery)
	}
}

func (s *screened) keepsData(p *protocols.Packet) bool {
	if s.hooks.Data == nil || s.hooks.Data(p) {
		return true
	}
	s.node.Drop(p, trace.Refused)
	return false
}

// Delivered implements [protocols.DeliveryWatcher].
func (s *screened) Delivered(p *protocols.Packet) {
	if base, watches := s.Base.(protocols.DeliveryWatcher); watches {
		base.Delivered(p)
	}
	if s.hooks.Delivered != nil {
		s.hooks.Delivered(p)
	}
}
