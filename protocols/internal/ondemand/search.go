package ondemand

import "github.com/nsreplay/nsreplay/trace"

// Search is the state of ns-2's ring search for one destination. It has no
// timer: a new packet or a tick tries again, if the deadline has passed.
type Search struct {
	Deadline trace.Time // 0 if no search is under way
	// LastHops is the length of the route when it was lost. It starts at
	// Infinity, so that the first search for a destination floods at once.
	LastHops int32
	lastTTL  int32
	floods   int
}

// NewSearch returns the state for a destination that has never been reached.
func NewSearch() Search { return Search{LastHops: Infinity} }

// Step is what a search should do next.
type Step uint8

// The steps.
const (
	Wait Step = iota
	Request
	GiveUp
)

// Next moves the search on. With Request it also returns the TTL to use.
func (s *Search) Next(p *Params, now, perHop trace.Time) (Step, int32) {
	switch {
	case s.Deadline > now:
		return Wait, 0
	case s.floods >= p.Floods:
		s.Deadline, s.floods = now+p.LongestWait, 0
		return GiveUp, 0
	}
	if last := max(s.lastTTL, s.LastHops); last < p.TTLThreshold {
		s.lastTTL = last + p.TTLIncrement
	} else {
		s.lastTTL = p.NetDiameter
		s.floods++
	}
	wait := 2 * float64(s.lastTTL) * perHop.Seconds() * float64(max(1, s.floods))
	s.Deadline = now + min(trace.Seconds(wait), p.LongestWait)
	return Request, s.lastTTL
}

// End closes the search. The next one starts from a ring of at least hops.
func (s *Search) End(hops int32) { s.Deadline, s.floods, s.lastTTL = 0, 0, hops }

// PerHop is AODV's estimate of the time that a search takes for each hop: the mean of the last three.
type PerHop struct {
	samples [3]trace.Time // 0 where there is none yet
	next    int
}

// Sample adds the measure of one search.
func (h *PerHop) Sample(sample trace.Time) {
	h.samples[h.next] = sample
	h.next = (h.next + 1) % len(h.samples)
}

// Time returns the estimate, or unmeasured if there is none.
func (h *PerHop) Time(unmeasured trace.Time) trace.Time {
	var sum, count trace.Time
	for _, sample := range h.samples {
		if sample > 0 {
			sum, count = sum+sample, count+1
		}
	}
	if count == 0 {
		return unmeasured
	}
	return sum / count
}
