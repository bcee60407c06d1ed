package ns2dcf

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/trace"
)

// Tap implements [mac.Station].
func (s *Station) Tap(overhearer protocols.Overhearer) {
	s.overhearer, s.channel.tapped = overhearer, true
}

// passes reports whether f, which s wants, is only overheard there.
func (f *frame) passes(s *Station) bool { return f.tapped && f.Receiver != s.Address }

func (s *Station) overhear(f *frame, end trace.Time, power trace.Watts) {
	if s.overhearer != nil {
		s.want(f, len(f.overhearers))
		f.overhearers = append(f.overhearers, listener{station: s, end: end, power: power})
	}
}

// awaitOverheard schedules one event for all who overhear f, for when it has passed the farthest.
func (c *Channel) awaitOverheard(f *frame) {
	if len(f.overhearers) == 0 {
		return
	}
	last := c.clock.Now()
	for i := range f.overhearers {
		last = max(last, f.overhearers[i].end)
	}
	f.overheardUntil = max(f.overheardUntil, last+1)
	c.clock.At(last, f.onOverheard)
}

func (c *Channel) passOverheard(f *frame) {
	for i := range f.overhearers {
		f.overhearers[i].station.catchUp(c.clock.Now())
	}
	// The order in which they locked on depends on whether the run is traced.
	slices.SortFunc(f.overhearers, func(a, b listener) int {
		if a.power != b.power {
			return cmp.Compare(b.power, a.power)
		}
		return cmp.Compare(mac.NS2Turn(a.station.Address, f.sender.Address), mac.NS2Turn(b.station.Address, f.sender.Address))
	})
	for _, l := range f.overhearers {
		if l.intact {
			l.station.Signal = l.power
			l.station.unwrap(f)
			l.station.overhearer.Overhear(&f.Packet, f.sender.Address)
		}
	}
	f.overhearers = f.overhearers[:0]
}
