package ns2ext

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/trace"
)

// frame is one transmission. It returns to its channel's pool once every listener has dealt with it.
type frame struct {
	dot11.Frame
	sender     *Station
	airtime    seconds
	modulation radio.Modulation
	corrupt    bool
	sequence   uint64 // of its packet, among the sender's

	listeners       []listener // in order of their ends
	addressee       *listener  // of a unicast whose packet goes up
	nextEnd, nextUp int        // in listeners
	users           int        // scheduled events that need the frame

	onEnd, onBroadcast, onUnicast func()
}

// arrival is a frame as it reaches one node. It holds all that a bystander needs, since the frame may be reused first.
type arrival struct {
	at, airtime seconds
	power       trace.Watts
	bodySINR    float64
	nav         seconds   // how long the frame silences the node after its end, if it is decoded
	listener    *listener // nil at a bystander
	corrupt     bool
}

// listener is a node that wants a frame, and that may be able to decode it.
type listener struct {
	station *Station
	arrival arrival
	end     seconds
	intact  bool // known once the station has caught up with end
}

// before orders by the end of reception.
func (l *listener) before(other *listener, sender protocols.Address) bool {
	if l.end != other.end {
		return l.end < other.end
	}
	return mac.NS2Turn(l.station.Address, sender) < mac.NS2Turn(other.station.Address, sender)
}

// orderListeners takes the time at which f starts. A float's leading bits rise with its value.
func (c *Channel) orderListeners(f *frame, start seconds) {
	f.listeners = c.sorter.Sort(f.listeners,
		func(l *listener) uint32 { return math.Float32bits(float32(l.arrival.at - start)) },
		func(a, b *listener) bool { return a.before(b, f.Transmitter) })
}
