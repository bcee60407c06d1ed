package tcp

import "github.com/nsreplay/nsreplay/trace"

// roundTrip times one segment at a time, and gives the retransmission timeout (Jacobson and Karels, 1988).
type roundTrip struct {
	config *Config
	phase  trace.Time // of the sender's ticks

	stamped bool       // the latest ack echoes a timestamp, so it gives a sample by itself
	echo    trace.Time // that timestamp

	timing   bool
	timed    int64
	timedAt  trace.Time
	mean     int64 // in eighths of a tick; 0 until measured
	spread   int64 // in quarters of a tick
	estimate trace.Time
	backoffs int
}

// After this many timeouts in a row, the mean is taken to be out of date.
const staleBackoffs = 4

func (r *roundTrip) sent(seq int64, now trace.Time) {
	if !r.timing {
		r.timing, r.timed, r.timedAt = true, seq, now
	}
}

func (r *roundTrip) acked(seq int64, now trace.Time) {
	isTimed := r.timing && seq >= r.timed
	if isTimed {
		r.timing, r.backoffs = false, 0
	}
	switch tick := r.config.tick; {
	case r.stamped:
		r.take(int64((now - r.echo + tick/2) / tick))
	case isTimed:
		r.take(int64((now+r.phase)/tick - (r.timedAt+r.phase)/tick))
	}
}

// take adds a round trip, in ticks.
func (r *roundTrip) take(sample int64) {
	sample = max(1, sample)
	if r.mean == 0 {
		r.mean, r.spread = 8*sample, 2*sample
	} else {
		miss := sample - r.mean/8
		r.mean = max(1, r.mean+miss)
		r.spread = max(1, r.spread+max(miss, -miss)-r.spread/4)
	}
	r.estimate = trace.Time(r.mean/8+r.spread) * r.config.tick
}

func (r *roundTrip) backOff() {
	if r.backoffs++; r.backoffs >= staleBackoffs {
		r.mean = 0
	}
}

func (r *roundTrip) timeout() trace.Time {
	c := r.config
	timeout := max(r.estimate, c.minRTO)
	for i := 0; i < r.backoffs && timeout < c.maxRTO; i++ {
		timeout *= 2
	}
	return max(min(timeout, c.maxRTO), 2*c.tick)
}
