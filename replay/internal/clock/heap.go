package clock

import (
	"math"
	"math/bits"

	"github.com/nsreplay/nsreplay/trace"
)

type event struct {
	at   trace.Time
	rank uint64
	fire func()
}

// never comes after every event.
var never = event{at: math.MaxInt64, rank: math.MaxUint64}

func (e event) before(other event) bool {
	return e.at < other.at || e.at == other.at && e.rank < other.rank
}

// precedence is 1 if e comes before other, and otherwise 0. It subtracts time and rank as one long number, with no branch.
func (e *event) precedence(other *event) int {
	_, borrow := bits.Sub64(e.rank, other.rank, 0)
	_, borrow = bits.Sub64(uint64(e.at), uint64(other.at), borrow)
	return int(borrow)
}

// heap is a binary min-heap that always holds never. container/heap would allocate for every event.
type heap []event

func (h *heap) push(e event) {
	*h = append(*h, e)
	h.rise(len(*h)-1, e)
}

// rise puts e at place i, or further up.
func (h heap) rise(i int, e event) {
	for i > 0 {
		parent := (i - 1) / 2
		if !e.before(h[parent]) {
			break
		}
		h[i] = h[parent]
		i = parent
	}
	h[i] = e
}

// pop removes the first event. The gap sinks to the bottom, where the last event most likely belongs.
func (h *heap) pop() {
	events := *h
	size := len(events) - 1
	gap := 0
	for child := 1; child < size; child = 2*gap + 1 {
		child += events[child+1].precedence(&events[child])
		events[gap] = events[child]
		gap = child
	}
	events.rise(gap, events[size])
	*h = events[:size]
}
