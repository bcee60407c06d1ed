package analyze

import (
	"iter"
	"maps"
)

// flights holds the packets in flight, by id. Nearly every event is of a recent packet, and those need no hashing.
type flights struct {
	recent  [512]recentFlight // by the last bits of the id
	older   map[int64]flight
	count   int
	highest int64 // no id above it has been added
}

type recentFlight struct {
	flight
	uid  int64
	used bool
}

func (t *flights) slotOf(uid int64) *recentFlight {
	return &t.recent[uint64(uid)%uint64(len(t.recent))]
}

// find returns the packet with the given id, or nil. It may be changed, until the next call.
func (t *flights) find(uid int64) *flight {
	if slot := t.slotOf(uid); slot.used && slot.uid == uid {
		return &slot.flight
	}
	if uid > t.highest {
		return nil
	}
	f, found := t.older[uid]
	if !found {
		return nil
	}
	delete(t.older, uid)
	return t.putInSlot(uid, f)
}

// add takes a packet whose id is not in use.
func (t *flights) add(uid int64, f flight) {
	t.count++
	t.highest = max(t.highest, uid)
	t.putInSlot(uid, f)
}

func (t *flights) putInSlot(uid int64, f flight) *flight {
	slot := t.slotOf(uid)
	if slot.used {
		if t.older == nil {
			t.older = map[int64]flight{}
		}
		t.older[slot.uid] = slot.flight
	}
	slot.flight, slot.uid, slot.used = f, uid, true
	return &slot.flight
}

// take removes the packet with the given id, and returns it if there was one.
func (t *flights) take(uid int64) (f flight, found bool) {
	if t.find(uid) == nil {
		return flight{}, false
	}
	slot := t.slotOf(uid)
	slot.used = false
	t.count--
	return slot.flight, true
}

// all yields the packets in no order.
func (t *flights) all() iter.Seq2[int64, flight] {
	return func(yield func(int64, flight) bool) {
		for i := range t.recent {
			if slot := &t.recent[i]; slot.used && !yield(slot.uid, slot.flight) {
				return
			}
		}
		maps.All(t.older)(yield)
	}
}

// removeIf removes each packet for which gone reports true.
func (t *flights) removeIf(gone func(*flight) bool) {
	for i := range t.recent {
		if slot := &t.recent[i]; slot.used && gone(&slot.flight) {
			slot.used = false
			t.count--
		}
	}
	var uid int64
	var f flight // one for all, since it escapes
	for uid, f = range t.older {
		if gone(&f) {
			delete(t.older, uid)
			t.count--
		}
	}
}

// clear removes every packet. Removing them one by one would leave marks that make a map grow.
func (t *flights) clear() {
	clear(t.recent[:])
	clear(t.older)
	t.count = 0
}
