package clock

import "github.com/nsreplay/nsreplay/trace"

// calendar holds any number of events: those due soon on a wheel, and the others in a heap.
type calendar struct {
	first event // a copy of the next one, or never
	far   heap
	soon  wheel
}

func newCalendar() calendar { return calendar{first: never, far: heap{never}, soon: newWheel()} }

func (c *calendar) add(e event, now trace.Time) {
	if e.before(c.first) {
		c.first = e
	}
	if !c.soon.add(e, now) {
		c.far.push(e)
	}
}

// pop removes the first event.
func (c *calendar) pop() {
	if c.far[0].before(c.soon.peek()) {
		c.far.pop()
	} else {
		c.soon.pop()
	}
	c.first = c.soon.peek()
	if c.far[0].before(c.first) {
		c.first = c.far[0]
	}
}
