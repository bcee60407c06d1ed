// Package clock is the simulated time and the queue of events.
package clock

import "github.com/nsreplay/nsreplay/trace"

// Events due within nearSpan, as nearly all the MAC's are, go to a short sorted list. That
// is quicker than a heap, and they are not sorted past every node's routing and traffic timers.
const (
	nearSpan = 20 * trace.Millisecond
	mostNear = 64
)

const lateRank = 1 << 63

// Clock runs events in order of time, and simultaneous ones in the order in which they were scheduled.
type Clock struct {
	// Exact says that the simulator being followed counts whole nanoseconds too, and not floating-point seconds.
	Exact bool

	now, end  trace.Time
	scheduled uint64
	near      []event // the soonest is last
	far       heap
}

// New returns a Clock at time 0 that runs no event at or after end.
func New(end trace.Time) *Clock { return &Clock{end: end, near: make([]event, 0, mostNear)} }

// Now returns the current time.
func (c *Clock) Now() trace.Time { return c.now }

// End returns the time at which the run ends.
func (c *Clock) End() trace.Time { return c.end }

// After schedules fire for when delay has passed.
func (c *Clock) After(delay trace.Time, fire func()) {
	if delay < c.end-c.now {
		c.At(c.now+max(delay, 0), fire)
	}
}

// At schedules fire for t, which must not be past.
func (c *Clock) At(t trace.Time, fire func()) {
	c.scheduled++
	c.add(event{t, c.scheduled, fire})
}

// Last schedules fire for t, after all that At schedules for t. Ties go to the lower rank.
func (c *Clock) Last(t trace.Time, rank uint64, fire func()) {
	c.add(event{t, lateRank | rank, fire})
}

func (c *Clock) add(e event) {
	i := len(c.near)
	if e.at-c.now >= nearSpan || i == mostNear {
		c.far.push(e)
		return
	}
	c.near = c.near[:i+1]
	near := c.near
	for ; i > 0 && near[i-1].before(e); i-- {
		near[i] = near[i-1]
	}
	near[i] = e
}

// Horizon returns the time of the next event, or the end if that is sooner.
// The running event may act for any instant before it without being scheduled again.
func (c *Clock) Horizon() trace.Time {
	horizon := c.end
	if len(c.near) > 0 {
		horizon = min(horizon, c.near[len(c.near)-1].at)
	}
	if len(c.far) > 0 {
		horizon = min(horizon, c.far[0].at)
	}
	return horizon
}

// Skip moves on to t and reports true, unless an event is due by then.
func (c *Clock) Skip(t trace.Time) bool {
	if t >= c.Horizon() {
		return false
	}
	c.now = t
	return true
}

// Run fires at most limit events, and reports whether the end is still ahead.
func (c *Clock) Run(limit int) bool {
	for range limit {
		var next event
		if last := len(c.near) - 1; last >= 0 && (len(c.far) == 0 || c.near[last].before(c.far[0])) {
			next, c.near = c.near[last], c.near[:last]
		} else if len(c.far) > 0 {
			next = c.far.pop()
		}
		if next.fire == nil || next.at >= c.end {
			c.now = c.end
			return false
		}
		c.now = next.at
		next.fire()
	}
	return true
}
