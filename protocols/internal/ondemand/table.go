package ondemand

import (
	"iter"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Table holds one route for each destination ever heard of. The zero value is empty.
type Table[Route any] struct {
	// slots is a hash table with linear probing, at most half full. Addresses have no gaps, so
	// each is its own hash, and a look-up takes a fraction of a map's time.
	slots   []slot[Route]
	inOrder []*Route
	due     []uint32 // for each of inOrder, the first tick that needs to look at it
}

type slot[Route any] struct {
	destination protocols.Address
	index       uint32 // in inOrder
	route       *Route
}

// Find returns the route to destination, or nil.
func (t *Table[Route]) Find(destination protocols.Address) *Route {
	if len(t.slots) == 0 {
		return nil
	}
	s := t.slotOf(destination)
	if s.route != nil {
		t.due[s.index] = 0 // the caller may change it
	}
	return s.route
}

// slotOf returns the slot that holds destination, or else the free one that would.
func (t *Table[Route]) slotOf(destination protocols.Address) *slot[Route] {
	for i := int(destination); ; i++ {
		if s := &t.slots[i&(len(t.slots)-1)]; s.destination == destination || s.route == nil {
			return s
		}
	}
}

// Add stores and returns the first route to destination.
func (t *Table[Route]) Add(destination protocols.Address, route *Route) *Route {
	if old := t.slots; 2*len(t.inOrder) >= len(old) {
		t.slots = make([]slot[Route], max(16, 2*len(old)))
		for _, s := range old {
			if s.route != nil {
				*t.slotOf(s.destination) = s
			}
		}
	}
	*t.slotOf(destination) = slot[Route]{destination, uint32(len(t.inOrder)), route}
	t.inOrder, t.due = append(t.inOrder, route), append(t.due, 0)
	return route
}

// All yields the newest destination first, which is the order of ns-2's requests and errors.
func (t *Table[Route]) All() iter.Seq[*Route] {
	return func(yield func(*Route) bool) {
		for _, route := range slices.Backward(t.inOrder) {
			if !yield(route) {
				return
			}
		}
	}
}

// Expire passes to expire, in no order, each route whose time may have come by now. That returns when
// it next will, which holds until the route is found again: no other use may bring that time forward.
func (t *Table[Route]) Expire(now trace.Time, expire func(*Route) trace.Time) {
	tick := uint32(now / Tick)
	for i, due := range t.due {
		if due <= tick {
			t.due[i] = uint32(min(expire(t.inOrder[i])/Tick, math.MaxUint32))
		}
	}
}
