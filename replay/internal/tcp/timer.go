package tcp

import (
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/trace"
)

// timer can be put off without a new event, since nearly every ack does that.
type timer struct {
	clock          *clock.Clock
	due, nextLook  trace.Time
	expire, onLook func()
}

func newTimer(c *clock.Clock, expire func()) *timer {
	t := &timer{clock: c, due: trace.Never, nextLook: trace.Never, expire: expire}
	t.onLook = t.look
	return t
}

func (t *timer) running() bool { return t.due != trace.Never }

func (t *timer) stop() { t.due = trace.Never }

func (t *timer) start(delay trace.Time) {
	t.due = t.clock.Now() + delay
	t.lookByDue()
}

func (t *timer) lookByDue() {
	if t.due < t.nextLook {
		t.nextLook = t.due
		t.clock.At(t.due, t.onLook)
	}
}

func (t *timer) look() {
	if t.clock.Now() != t.nextLook {
		return
	}
	t.nextLook = trace.Never
	if t.due > t.clock.Now() {
		t.lookByDue()
		return
	}
	t.stop()
	t.expire()
}
