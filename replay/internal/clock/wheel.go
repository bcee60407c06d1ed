package clock

import (
	"math/bits"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	// A wheel has a slot for each 16 µs of the next 33 ms, which is when nearly all the MAC's events are due.
	slotBits = 14
	slots    = 2048
	wordBits = 64
	// mostPassed bounds the search for an event's turn within its slot.
	mostPassed = 24
)

// wheel is a calendar of the events that are due soon. Adding or taking one costs the same however many there are.
type wheel struct {
	// entries[none] is never due, and so ends every list.
	entries   []entry
	soonest   entryIndex
	free      entryIndex
	usedWords uint64                   // a bit for each word of usedSlots that is not 0
	usedSlots [slots / wordBits]uint64 // a bit for each slot that has an event
	first     [slots]entryIndex        // of each slot's list, which is in order
}

type entryIndex uint32

const none entryIndex = 0

type entry struct {
	event
	next entryIndex
}

func newWheel() wheel { return wheel{entries: []entry{none: {event: never}}} }

func slotOf(t trace.Time) uint { return uint(t>>slotBits) % slots }

// peek returns the next event, or never.
func (w *wheel) peek() event { return w.entries[w.soonest].event }

// add takes e, unless it is too far from now or its slot is crowded.
func (w *wheel) add(e event, now trace.Time) (added bool) {
	if uint64(e.at>>slotBits-now>>slotBits) >= slots {
		return false
	}
	if w.free == none {
		w.free = entryIndex(len(w.entries))
		w.entries = append(w.entries, entry{})
	}
	slot, entries := slotOf(e.at), w.entries
	link := &w.first[slot]
	for passed := 0; entries[*link].before(e); passed++ {
		if passed == mostPassed {
			return false
		}
		link = &entries[*link].next
	}
	index := w.free
	w.free = entries[index].next
	entries[index] = entry{e, *link}
	*link = index
	w.usedSlots[slot/wordBits] |= 1 << (slot % wordBits)
	w.usedWords |= 1 << (slot / wordBits)

	if e.at <= entries[w.soonest].at { // then it is in the soonest slot, where the list has settled any tie
		w.soonest = w.first[slot]
	}
	return true
}

// pop removes the next event, which must exist.
func (w *wheel) pop() {
	taken := &w.entries[w.soonest]
	slot, next := slotOf(taken.at), taken.next
	taken.next, w.free = w.free, w.soonest
	w.first[slot] = next
	if next == none {
		next = w.first[w.leave(slot)]
	}
	w.soonest = next
}

// leave marks a slot as empty, and returns the next that is not, going round. If all are, it returns any.
func (w *wheel) leave(slot uint) uint {
	word := slot / wordBits % uint(len(w.usedSlots))
	w.usedSlots[word] &^= 1 << (slot % wordBits)
	if later := w.usedSlots[word] >> (slot % wordBits); later != 0 {
		return (slot + uint(bits.TrailingZeros64(later))) % slots
	}
	if w.usedSlots[word] == 0 {
		w.usedWords &^= 1 << word
	}
	twiceRound := w.usedWords | w.usedWords<<len(w.usedSlots)
	word = (word + 1 + uint(bits.TrailingZeros64(twiceRound>>(word+1)))) % uint(len(w.usedSlots))
	return (word*wordBits + uint(bits.TrailingZeros64(w.usedSlots[word]))) % slots
}
