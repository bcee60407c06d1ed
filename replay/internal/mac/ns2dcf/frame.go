package ns2dcf

import (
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
