package ns2aomdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Variant is how a paper changes AOMDV at one node. Embed [Stock] and replace what differs.
type Variant interface {
	// Complete may extend a request, reply or Hello that this node has made. A reply
	// comes with the request that it answers, and a relay's with the path that it knows.
	Complete(p, request *protocols.Packet, known *Path)
	// Admit sees each request, reply and Hello on arrival, and may discard it.
	Admit(p *protocols.Packet) bool
	// Score rates the path that an admitted packet offers.
	Score(p *protocols.Packet) float64
	// Relay may change, delay or forbid a request or reply that would be passed on.
	Relay(p *protocols.Packet) (delay trace.Time, may bool)
	// Collect may take over a copy of a request for this node, and pass it to Router.Answer later.
	Collect(request *protocols.Packet) (taken bool)
	// Choose may pick the path for a data packet. They come in order of arrival.
	Choose(paths []Path) (index int, chose bool)
}

// Stock is the Variant that changes nothing.
type Stock struct{}

// Complete implements [Variant].
func (Stock) Complete(_, _ *protocols.Packet, _ *Path) {}

// Admit implements [Variant].
func (Stock) Admit(*protocols.Packet) bool { return true }

// Score implements [Variant].
func (Stock) Score(*protocols.Packet) float64 { return 0 }

// Relay implements [Variant].
func (Stock) Relay(*protocols.Packet) (trace.Time, bool) { return 0, true }

// Collect implements [Variant].
func (Stock) Collect(*protocols.Packet) bool { return false }

// Choose implements [Variant].
func (Stock) Choose([]Path) (int, bool) { return 0, false }
