package ns2dcf

import (
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/trace"
)

// frame is one transmission. It returns to its channel's pool once every listener has dealt with it.
type frame struct {
	radio.Wave
	corrupt    bool
	tapped     bool       // promiscuous stations take it too
	captureNAV trace.Time // how long it silences a node whose frame survives it
	dot11.Frame
	sender *Station
	serial uint64
	// overheardUntil keeps it from being reused while a tap is due.
	overheardUntil trace.Time

	listeners   []listener
	nextTurn    int // in listeners
	overhearers []listener

	onTravel, onEnd, onDelivery, onOverheard func()
}

// listener is a node that locked on to a frame, with power enough to decode it.
type listener struct {
	station *Station
	end     trace.Time
	power   trace.Watts
	intact  bool // known once the station has caught up with end
}

// before orders by distance, which the power tells where rounding has made the ends equal.
func (l *listener) before(other *listener) bool {
	if l.end != other.end {
		return l.end < other.end
	}
	return l.power > other.power || l.power == other.power && l.station.Address < other.station.Address
}
