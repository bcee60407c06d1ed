package ns2ext

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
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

// before orders by the end of reception. Of nodes that are equally far, ns-2 first serves those with a lower X than
// the sender's, downward, and then the others. X is taken to rise with the address.
func (l *listener) before(other *listener, sender protocols.Address) bool {
	switch own, others := l.station.Address, other.station.Address; {
	case l.end != other.end:
		return l.end < other.end
	case own < sender && others < sender:
		return own > others
	default:
		return own < others
	}
}

// listenerSorter puts a frame's listeners in order.
type listenerSorter struct {
	keys  []uint64
	spare []listener
}

// sort takes the time at which f starts. It sorts plain numbers, which is far quicker: the leading bits of each
// listener's flight, and its place. Only listeners whose flights share those bits can then be out of order.
func (o *listenerSorter) sort(f *frame, start seconds) {
	if len(f.listeners) == 1 {
		return
	}
	o.keys = o.keys[:0]
	for i := range f.listeners {
		flight := float32(f.listeners[i].arrival.at - start)
		o.keys = append(o.keys, uint64(math.Float32bits(flight))<<32|uint64(i))
	}
	slices.Sort(o.keys)
	sorted := o.spare[:0]
	for i, key := range o.keys {
		sorted = append(sorted, f.listeners[uint32(key)])
		for ; i > 0 && sorted[i].before(&sorted[i-1], f.Transmitter); i-- {
			sorted[i], sorted[i-1] = sorted[i-1], sorted[i]
		}
	}
	f.listeners, o.spare = sorted, f.listeners
}
