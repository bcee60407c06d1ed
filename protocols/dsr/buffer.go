package dsr

import (
	"iter"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// buffer holds the packets that wait for a route. A packet takes the first free slot, and slots are served in order.
type buffer struct {
	slots    []slot
	held     int
	scanning bool
	onScan   func()
}

type slot struct {
	used   bool
	since  trace.Time
	packet protocols.Packet
}

func (b *buffer) free(s *slot) {
	s.used = false
	b.held--
}

func (r *router) keep(p *protocols.Packet) {
	*r.vacancy() = slot{used: true, since: r.node.Now(), packet: *p}
	if r.buffer.held++; !r.buffer.scanning {
		r.resumeScans()
	}
}

// vacancy returns a free slot, at the cost of the oldest packet if there is none.
func (r *router) vacancy() *slot {
	b := &r.buffer
	var oldest *slot
	for i := range b.slots {
		s := &b.slots[i]
		if !s.used {
			return s
		}
		if oldest == nil || s.since < oldest.since {
			oldest = s
		}
	}
	if len(b.slots) < r.bufferLength {
		b.slots = append(b.slots, slot{})
		return &b.slots[len(b.slots)-1]
	}
	r.node.Drop(&oldest.packet, trace.TimedOut)
	b.free(oldest)
	return oldest
}

func (r *router) scanGap() trace.Time { return r.node.Uniform(r.scanPeriod, 2*r.scanPeriod) }

func (r *router) scheduleScan() {
	r.buffer.scanning = true
	r.node.After(r.scanGap(), r.buffer.onScan)
}

// resumeScans draws what would be left of the gap, had the timer never stopped.
// A random instant falls in a gap with a chance in proportion to its length.
func (r *router) resumeScans() {
	for {
		if gap, left := r.scanGap(), r.node.Uniform(0, 2*r.scanPeriod); left < gap {
			r.buffer.scanning = true
			r.node.After(left, r.buffer.onScan)
			return
		}
	}
}

// scan sends the packets that have gained a route, and moves the search on for the others.
func (r *router) scan() {
	b, now := &r.buffer, r.node.Now()
	missing := protocols.Nobody // saves a look in the cache for each packet of a run
	for i := range b.slots {
		s := &b.slots[i]
		if !s.used {
			continue
		}
		p := &s.packet
		if now-s.since > r.bufferTimeout {
			r.node.Drop(p, trace.TimedOut)
			b.free(s)
			continue
		}
		if p.Destination != missing {
			if route := r.cache.find(p.Destination, true); route != nil {
				r.send(p, route, 0)
				b.free(s)
				continue
			}
		}
		if missing = p.Destination; !r.search(p) {
			b.free(s)
		}
	}
	if b.scanning = false; b.held > 0 || r.scansWhenEmpty {
		r.scheduleScan()
	}
}

// release sends the packets that now have a route, to whatever destination, far enough apart for ARP's single slot.
func (r *router) release() {
	var delay trace.Time
	missing := protocols.Nobody // saves a look in the cache for each packet of a run
	for i := range r.buffer.slots {
		s := &r.buffer.slots[i]
		if !s.used || s.packet.Destination == missing {
			continue
		}
		route := r.cache.find(s.packet.Destination, true)
		if route == nil {
			missing = s.packet.Destination
			continue
		}
		r.send(&s.packet, route, delay)
		r.buffer.free(s)
		delay += r.neighborWait
	}
}

// Reset implements [protocols.Resetter].
func (r *router) Reset() {
	for i := range r.buffer.slots {
		if s := &r.buffer.slots[i]; s.used {
			r.node.Drop(&s.packet, trace.RunEnded)
			r.buffer.free(s)
		}
	}
}

func (r *router) Held() iter.Seq[*protocols.Packet] {
	return func(yield func(*protocols.Packet) bool) {
		for i := range r.buffer.slots {
			if s := &r.buffer.slots[i]; s.used && !yield(&s.packet) {
				return
			}
		}
	}
}
