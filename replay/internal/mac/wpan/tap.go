package wpan

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// overhearer is a promiscuous node that a frame for another has reached.
type overhearer struct {
	station *Station
	at      trace.Time
	power   trace.Watts
}

// Tap implements [mac.Station].
func (s *Station) Tap(overhearer protocols.Overhearer) { s.overhearer = overhearer }

// overhear judges a frame at its first bit. ns-2 passes on every one, and at once.
func (s *Station) overhear(f *frame, at trace.Time, power, others trace.Watts) {
	if f.kind != dataFrame || f.later > 0 || f.packet.Class == trace.ARP || f.packet.SkipsListeners {
		return
	}
	if f.to == protocols.Broadcast && (!s.channel.quirks || !reportsBrokenLink(&f.packet)) {
		return
	}
	isDecodable := power >= max(s.RxThreshold, s.SenseThreshold) && at >= s.listensFrom && f.band == s.band && !f.corrupt &&
		float64(power) >= s.captureRatio*float64(others)
	if !isDecodable && !s.acts(overheardNoise) {
		return
	}
	if !s.channel.quirks {
		at += f.airtime
	}
	f.overhearers = append(f.overhearers, overhearer{s, at, power})
}

// reportsBrokenLink tells the only broadcasts from which ns-2's DSR takes anything before they are received.
func reportsBrokenLink(p *protocols.Packet) bool {
	routed, isRouted := p.Header.Extension.(protocols.SourceRouted)
	if !isRouted {
		return false
	}
	_, _, broken := routed.Outline()
	return len(broken) > 0
}

// awaitOverheard schedules one event for all who overhear f, for when it has reached the farthest.
func (c *Channel) awaitOverheard(f *frame) {
	slices.SortFunc(f.overhearers, func(a, b overhearer) int {
		return cmp.Or(cmp.Compare(b.power, a.power), cmp.Compare(a.station.Address, b.station.Address))
	})
	last := c.clock.Now()
	for _, o := range f.overhearers {
		last = max(last, o.at)
	}
	f.users++
	c.clock.Last(last, f.rank(), f.onOverheard)
}

func (c *Channel) passOverheard(f *frame) {
	for _, o := range f.overhearers {
		if s := o.station; !s.Absent() {
			s.Signal = o.power
			s.overhearer.Overhear(&f.packet, f.from)
		}
	}
	f.overhearers = f.overhearers[:0]
	c.release(f)
}
