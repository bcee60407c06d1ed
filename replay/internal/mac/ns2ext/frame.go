package ns2ext

import (
	"cmp"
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

// listenerSorter puts a frame's listeners in order. It sorts small keys, since a listener is slow to move.
type listenerSorter struct {
	keys  []listenerKey
	spare []listener
}

type listenerKey struct {
	end   seconds
	turn  protocols.Address
	index int32
}

func (o *listenerSorter) sort(f *frame) {
	if len(f.listeners) == 1 {
		return
	}
	o.keys = o.keys[:0]
	for i := range f.listeners {
		// Of nodes that are equally far, ns-2 serves those with a lower X than the sender's first, downward.
		// X is taken to rise with the address.
		turn := f.listeners[i].station.Address
		if turn < f.Transmitter {
			turn = -turn
		}
		o.keys = append(o.keys, listenerKey{f.listeners[i].end, turn, int32(i)})
	}
	slices.SortFunc(o.keys, func(a, b listenerKey) int {
		switch {
		case a.end < b.end:
			return -1
		case a.end > b.end:
			return 1
		}
		return cmp.Compare(a.turn, b.turn)
	})
	sorted := o.spare[:0]
	for _, key := range o.keys {
		sorted = append(sorted, f.listeners[key.index])
	}
	f.listeners, o.spare = sorted, f.listeners
}
