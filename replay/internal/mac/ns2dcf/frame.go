package ns2dcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/trace"
)

// frame is one transmission. It returns to its channel's pool once every listener has dealt with it.
type frame struct {
	radio.Wave
	corrupt bool
	tapped  bool // promiscuous stations take it too
	dot11.Frame
	sender    *Station
	serial    uint64
	shortened trace.Time // by a [Lockstep]
	// overheardUntil keeps it from being reused while a tap is due.
	overheardUntil trace.Time

	listeners   []listener
	nextTurn    int // in listeners
	overhearers []listener

	onTravel, onEnd, onDelivery, onOverheard func()
}

// navAfterCapture returns how long f silences a node with the given config, if the frame that it is receiving survives f.
func (f *frame) navAfterCapture(c *Config) trace.Time {
	return dot11.WholeMicroseconds(f.Airtime+f.shortened+c.exactEIFS) - f.shortened
}

// listener is a node that locked on to a frame, with power enough to decode it.
type listener struct {
	station *Station
	end     trace.Time
	power   trace.Watts
	intact  bool // known once the station has caught up with end
}

// before orders by distance, which the power tells where rounding has made the ends equal.
func (l *listener) before(other *listener, sender protocols.Address) bool {
	switch {
	case l.end != other.end:
		return l.end < other.end
	case l.power != other.power:
		return l.power > other.power
	}
	return turnOf(l.station.Address, sender) < turnOf(other.station.Address, sender)
}

// turnOf orders nodes that are equally far from a sender as ns-2 does if their X rises
// with their address: first those below the sender, downward, and then those above it.
func turnOf(node, sender protocols.Address) protocols.Address {
	if node < sender {
		return -node
	}
	return node
}
