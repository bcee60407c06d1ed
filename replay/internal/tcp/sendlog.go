package tcp

import "github.com/nsreplay/nsreplay/trace"

// sendLog holds when Vegas last sent each segment in flight.
type sendLog struct {
	// ring is how many segments it tells apart. In ns-2 that is the window when segment 0 is sent.
	ring     int64
	sendings map[int64]sending
	opening  trace.Time // when segment 0 was last sent
}

type sending struct {
	at    trace.Time
	count int
}

// open starts the log afresh, as segment 0 is sent.
func (l *sendLog) open(now trace.Time, ring int64) {
	*l = sendLog{ring: max(1, ring), sendings: map[int64]sending{}, opening: now}
}

func (l *sendLog) note(seq int64, now trace.Time) {
	l.sendings[seq%l.ring] = sending{at: now, count: l.of(seq).count + 1}
}

// of returns a count of 0 for a segment that is not in flight.
func (l *sendLog) of(seq int64) sending { return l.sendings[seq%l.ring] }

// timeOf is for a segment that may not be in flight, which ns-2 takes to have left a second before segment 0.
func (l *sendLog) timeOf(s sending) trace.Time {
	if s.count == 0 {
		return l.opening - trace.Second
	}
	return s.at
}

// forget frees the segments from first to last, but none if they wrap round the ring's end (the quirk vegas-ring).
func (l *sendLog) forget(first, last int64) {
	for seq := first; seq <= last && seq%l.ring <= last%l.ring; seq++ {
		delete(l.sendings, seq%l.ring)
	}
}
