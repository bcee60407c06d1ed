package radio

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/trace"
)

// Wave is the first bit of one frame, on its way to the nodes. One event usually lets it reach them
// all, so that a frame costs no event per node. Signals that another event precedes are kept for a later step.
type Wave struct {
	Start trace.Time
	// Travelling are the signals that the last step left, and Next is when the first of them arrives.
	Travelling []Signal
	Next       trace.Time
	// Horizon is the end of the current step.
	Horizon trace.Time
}

// InOrder returns the signals in order of arrival, as the lines of a trace need them.
func (w *Wave) InOrder(signals []Signal) []Signal {
	w.Travelling = append(w.Travelling[:0], signals...)
	slices.SortFunc(w.Travelling, func(a, b Signal) int {
		return cmp.Or(cmp.Compare(a.Delay, b.Delay), cmp.Compare(a.Node, b.Node))
	})
	return w.Travelling
}

// Step begins a step that lasts until the next event. The caller then passes each signal to Arrives.
func (w *Wave) Step(c *clock.Clock) {
	w.Horizon = max(c.Horizon(), c.Now()+1)
	w.Travelling, w.Next = w.Travelling[:0], trace.Never
}

// Arrives returns when signal arrives, and whether that is in this step. If not, the wave keeps the signal.
func (w *Wave) Arrives(signal Signal) (at trace.Time, due bool) {
	at = w.Start + signal.Delay
	if at < w.Horizon {
		return at, true
	}
	w.Travelling, w.Next = append(w.Travelling, signal), min(w.Next, at)
	return at, false
}
