// Package variant is the vocabulary in which a protocol changes AODV or AOMDV.
//
// A variant is a [Spec], which aodv.Variant or aomdv.Variant makes into a protocol. It holds only what it changes:
// its settings, and the [Hooks] of each node. With no hook set, it runs exactly as its base does.
package variant

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Hooks are the places at which one node departs from its base. Any may be left unset.
//
// A hook may change the packet that it is given, which is valid only during the call. A new field goes into
// Header.Extension, and its bytes are added to Size. Header.Message tells a request from a reply or a Hello.
type Hooks struct {
	// Extend takes each request, reply or Hello that this node has made, before it is sent.
	Extend func(p *protocols.Packet, cause Cause) Decision
	// Admit takes each request, reply or Hello on arrival, repeats included. If it reports false, the base never
	// sees the packet.
	Admit func(p *protocols.Packet) bool
	// Relay takes each request or reply that this node is about to pass on. The base has learned its route by then.
	Relay func(p *protocols.Packet) Decision

	// OnlyTargetAnswers makes a relay pass a request on even if it has a route to the target. Set it at every node,
	// or at none.
	OnlyTargetAnswers bool
	// Collect makes the target of a request wait for more copies before it answers.
	Collect Collection

	// Rank scores the route that an admitted request, reply or Hello offers. The highest score is the best, and the
	// fewest hops break a tie. Unless Choose is set, the best route is taken.
	Rank func(p *protocols.Packet) float64
	// Choose returns the index of the route to take, or NoChoice. It must not change or keep routes.
	//
	// AOMDV asks for each data packet, and offers its paths in order of arrival. AODV keeps one route, so it asks
	// when several compete: at the target, for the collected copies, best first; and when a reply is as fresh as
	// the route in use, which comes first. A relay is never offered a longer route, since that could make a loop.
	Choose func(p *protocols.Packet, routes []Route) int

	// Data takes each data packet that this node is to send or relay. If it reports false, the packet is dropped.
	Data func(p *protocols.Packet) bool
	// Delivered takes each data packet that has arrived for this node.
	Delivered func(p *protocols.Packet)
	// Broken tells of a break on the way to a destination, found here or listed in an error.
	Broken func(destination protocols.Address)
}

// Cause is what a reply answers. It is empty for a request or a Hello.
type Cause struct {
	Request *protocols.Packet
	// Known is the route from which a relay answers. It is nil at the target.
	Known *Route
}

// Decision is what becomes of a request, reply or Hello. The zero value sends it as the base would.
type Decision struct {
	Delay  trace.Time // on top of the base's own jitter
	Refuse bool       // it is not sent
}

// Collection says how a target gathers the copies of a request. AODV then answers the best copy.
// AOMDV gathers only copies that came by disjoint paths, and answers each, best first.
type Collection struct {
	// Wait is counted from the first copy. With 0, nothing is collected.
	Wait trace.Time
	// Copies, unless it is 0, ends the wait once there are that many.
	Copies int
	// Done, if set, is shown the copies, best first. It returns how many of them may be answered.
	Done func(copies []protocols.Packet) int
}

// Route is one way to a destination.
type Route struct {
	NextHop protocols.Address
	Hops    int32
	Learned trace.Time
	Score   float64 // from Rank, for the packet that last offered the route
}

// NoChoice is what Choose returns to leave a choice to the base's own rule.
const NoChoice = -1

// Charge returns the share of a node's battery that is left; 1 if it has none.
func Charge(node protocols.Node) float64 {
	left, initial := node.Battery()
	if initial == 0 {
		return 1
	}
	return float64(left / initial)
}
