package ns2dcf

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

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

// turns is the room in which a broadcast's listeners are sorted.
type turns struct {
	keys   []uint64
	sorted []listener
}

// orderListeners sorts by end of reception, and tells the stations still locked on f their new places.
func (c *Channel) orderListeners(f *frame) {
	// A key is a listener's delay above its index. Only ties are then left for the full comparison.
	const indexBits = 24
	keys, sorted := c.turns.keys[:0], c.turns.sorted[:0]
	for i := range f.listeners {
		keys = append(keys, uint64(f.listeners[i].end-f.Start-f.Airtime)<<indexBits|uint64(i))
	}
	sortKeys(keys)
	for i, key := range keys {
		sorted = append(sorted, f.listeners[key%(1<<indexBits)])
		for ; i > 0 && sorted[i].before(&sorted[i-1], f.sender.Address); i-- {
			sorted[i], sorted[i-1] = sorted[i-1], sorted[i]
		}
	}
	c.turns, f.listeners = turns{keys, f.listeners}, sorted
	for i, l := range f.listeners {
		if l.station.wanted == f {
			l.station.listenerIndex = int32(i)
		}
	}
}

// sortKeys sorts a short list with no branch that depends on the keys, which is quicker than guessing those wrong.
func sortKeys(keys []uint64) {
	const longestShortList = 48
	if len(keys) > longestShortList {
		slices.Sort(keys)
		return
	}
	for i, carried := range keys {
		for j, key := range keys[:i] {
			keys[j], carried = min(key, carried), max(key, carried)
		}
		keys[i] = carried
	}
}
