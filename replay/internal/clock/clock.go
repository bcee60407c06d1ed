// Package clock is the simulated time and the queue of events.
package clock

import "github.com/nsreplay/nsreplay/trace"

// A small network has only a few events of its MAC pending. A short sorted list is quicker for those than the calendar.
const (
	nearSpan = 20 * trace.Millisecond
	mostNear = 12
)

const lateRank = 1 << 63

// Clock runs events in order of time, and simultaneous ones in the order in which they were scheduled.
type Clock struct {
	// Exact says that the simulator being followed counts whole nanoseconds too, and not floating-point seconds.
	Exact bool

	now, end  trace.Time
	scheduled uint64
	nearCount int
	near      [mostNear]event // the soonest is last
	rest      calendar
}

// New returns a Clock at time 0 that runs no event at or after end.
func New(end trace.Time) *Clock { return &Clock{end: end, rest: newCalendar()} }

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
	i := c.nearCount
	if t-c.now >= nearSpan || i >= mostNear {
		c.rest.add(event{t, c.scheduled, fire}, c.now)
		return
	}
	c.nearCount++
	for ; i > 0 && c.near[i-1].at <= t; i-- {
		to, from := &c.near[i], &c.near[i-1]
		to.at, to.rank, to.fire = from.at, from.rank, from.fire // a copy of the whole would wait for the fields' last writes
	}
	c.near[i] = event{t, c.scheduled, fire}
}

// Last schedules fire for t, after all that At schedules for t. Ties go to the lower rank.
func (c *Clock) Last(t trace.Time, rank uint64, fire func()) {
	c.rest.add(event{t, lateRank | rank, fire}, c.now)
}

// Horizon returns the time of the next event, or the end if that is sooner.
// The running event may act for any instant before it without being scheduled again.
func (c *Clock) Horizon() trace.Time {
	horizon := min(c.end, c.rest.first.at)
	if c.nearCount > 0 {
		horizon = min(horizon, c.near[c.nearCount-1].at)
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
		next, isNear := c.rest.first, false
		if last := c.nearCount - 1; last >= 0 && c.near[last].before(next) {
			next, isNear = c.near[last], true
		}
		if next.at >= c.end {
			c.now = c.end
			return false
		}
		if isNear {
			c.nearCount--
		} else {
			c.rest.pop()
		}
		c.now = next.at
		next.fire()
	}
	return true
}
