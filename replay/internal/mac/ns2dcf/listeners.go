package ns2dcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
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
	return mac.NS2Turn(l.station.Address, sender) < mac.NS2Turn(other.station.Address, sender)
}

// orderListeners sorts by end of reception, and tells the stations still locked on f their new places.
func (c *Channel) orderListeners(f *frame) {
	f.listeners = c.sorter.Sort(f.listeners,
		func(l *listener) uint32 { return uint32(l.end - f.Start - f.Airtime) },
		func(a, b *listener) bool { return a.before(b, f.sender.Address) })
	for i, l := range f.listeners {
		if l.station.wanted == f {
			l.station.listenerIndex = int32(i)
		}
	}
}
