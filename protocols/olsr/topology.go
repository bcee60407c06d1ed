package olsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// originator is what is known of one node from its TCs. It fills one cache line, since each TC is heard so often.
type originator struct {
	latest latestSighting
	advertisement
}

// advertisement holds one node's selectors.
type advertisement struct {
	ansn uint16
	gone trace.Time // when the last of its entries is deleted
	// Nearly always the entries are those of one TC, which is then kept in their place, with the rank of its first.
	whole *tc
	rank  rank
	mixed *[]topologyEntry // if whole is nil
}

type topologyEntry struct {
	selector protocols.Address
	rank     rank
	gone     trace.Time
}

// appendEntries appends them to list in order of creation, expired or not.
func (a *advertisement) appendEntries(list []topologyEntry) []topologyEntry {
	switch {
	case a.mixed != nil:
		return append(list, *a.mixed...)
	case a.whole == nil:
		return list
	}
	for place, selector := range a.whole.selectors {
		list = append(list, topologyEntry{selector, a.rank + rank(place), a.gone})
	}
	return list
}

// receiveTC lets the first copy alone decide whether a TC is relayed, even if a later one comes from a selector.
func (r *router) receiveTC(m *message, from protocols.Address, now trace.Time) {
	r.makeRoomFor(m.origin)
	if r.duplicates.has(m, &r.originators[m.origin].latest, now) {
		return
	}
	if l := r.findLink(from); l == nil || l.twoWayUntil < now {
		return
	}
	r.processed++
	r.makeRoomFor(m.tc.highest)
	o := &r.originators[m.origin]
	r.duplicates.add(m, &o.latest, now, r.duplicateHold)
	r.learnTopology(&o.advertisement, m.tc, now)
	if m.hops+1 < mostHops && r.selectors.has(from, now) {
		relayed := *m
		relayed.hops++
		r.enqueue(relayed)
	}
}

func (r *router) learnTopology(a *advertisement, t *tc, now trace.Time) {
	gone := now + r.topologyHold + grace
	switch isKnown := a.gone > now; {
	case isKnown && r.isOlder(t.ansn, a.ansn):
		return
	case !isKnown || t.ansn != a.ansn:
		*a = advertisement{ansn: t.ansn, whole: t, rank: r.rankOf(0)}
		r.table.changed = true
	case a.whole == nil || !slices.Equal(a.whole.selectors, t.selectors):
		r.mergeTopology(a, t, now, gone)
	}
	a.gone = gone
}

// mergeTopology takes a TC that has the known ANSN, but may list other selectors. Those that it leaves out just expire.
func (r *router) mergeTopology(a *advertisement, t *tc, now, gone trace.Time) {
	entries := slices.DeleteFunc(a.appendEntries(nil), func(e topologyEntry) bool { return e.gone <= now })
	for place, selector := range t.selectors {
		if i := slices.IndexFunc(entries, func(e topologyEntry) bool { return e.selector == selector }); i >= 0 {
			entries[i].gone = gone
		} else {
			entries, r.table.changed = append(entries, topologyEntry{selector, r.rankOf(place), gone}), true
		}
	}
	a.whole, a.mixed = nil, &entries
}

// isOlder compares two ANSNs. The patch forgets that they wrap around.
func (r *router) isOlder(ansn, other uint16) bool {
	if r.quirks {
		return ansn < other
	}
	return int16(ansn-other) < 0
}
