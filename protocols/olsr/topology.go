package olsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// originator is what is known of one node from its TCs.
type originator struct {
	// newest is the last TC that was taken in. Nearly every duplicate is a copy of that one.
	newest    sighting
	earlier   []sighting // the oldest first
	ansn      uint16     // of all the selectors
	selectors []entry
}

// sighting is the memory of one TC.
type sighting struct {
	number uint16
	gone   trace.Time
}

func (o *originator) remembers(number uint16, now trace.Time) bool {
	matches := func(s sighting) bool { return s.number == number && s.gone > now }
	return matches(o.newest) || slices.ContainsFunc(o.earlier, matches)
}

func (o *originator) remember(s sighting, now trace.Time) {
	o.earlier = slices.DeleteFunc(o.earlier, func(old sighting) bool { return old.gone <= now })
	if o.newest.gone > now {
		o.earlier = append(o.earlier, o.newest)
	}
	o.newest = s
}

// receiveTC lets the first copy alone decide whether a TC is relayed, even if a later one comes from a selector.
func (r *router) receiveTC(m *message, from protocols.Address, now trace.Time) {
	r.makeRoomFor(m.origin)
	if r.originators[m.origin].remembers(m.number, now) {
		return
	}
	if l := r.findLink(from); l == nil || l.twoWayUntil < now {
		return
	}
	r.processed++
	r.makeRoomFor(slices.Max(m.tc.selectors))
	o := &r.originators[m.origin]
	o.remember(sighting{m.number, now + r.duplicateHold + grace}, now)
	r.learnTopology(o, m.tc, now)
	if m.hops+1 < mostHops && r.selectors.has(from, now) {
		relayed := *m
		relayed.hops++
		r.enqueue(relayed)
	}
}

func (r *router) learnTopology(o *originator, t *tc, now trace.Time) {
	o.selectors = slices.DeleteFunc(o.selectors, func(e entry) bool { return e.gone <= now })
	if len(o.selectors) > 0 && r.isOlder(t.ansn, o.ansn) {
		return
	}
	if t.ansn != o.ansn {
		o.ansn, o.selectors = t.ansn, o.selectors[:0]
	}
	gone, known := now+r.topologyHold+grace, len(o.selectors)
	for _, selector := range t.selectors {
		if i := slices.IndexFunc(o.selectors[:known], func(e entry) bool { return e.to == selector }); i >= 0 {
			o.selectors[i].gone = gone
		} else {
			o.selectors, r.table.changed = append(o.selectors, entry{selector, r.processed, gone}), true
		}
	}
}

// isOlder compares two ANSNs. The patch forgets that they wrap around.
func (r *router) isOlder(ansn, other uint16) bool {
	if r.quirks {
		return ansn < other
	}
	return int16(ansn-other) < 0
}
