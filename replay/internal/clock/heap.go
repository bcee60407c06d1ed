package clock

import "github.com/nsreplay/nsreplay/trace"

type event struct {
	at   trace.Time
	rank uint64
	fire func()
}

func (e event) before(other event) bool {
	return e.at < other.at || e.at == other.at && e.rank < other.rank
}

// heap is a binary min-heap. container/heap would allocate for every event.
type heap []event

func (h *heap) push(e event) {
	*h = append(*h, e)
	events := *h
	i := len(events) - 1
	for i > 0 {
		parent := (i - 1) / 2
		if !e.before(events[parent]) {
			break
		}
		events[i] = events[parent]
		i = parent
	}
	events[i] = e
}

func (h *heap) pop() event {
	events := *h
	first := events[0]
	size := len(events) - 1
	last := events[size]
	*h = events[:size]
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && events[child+1].before(events[child]) {
			child++
		}
		if !events[child].before(last) {
			break
		}
		events[i] = events[child]
		i = child
	}
	events[i] = last
	return first
}
