package ns2objects

import (
	"cmp"
	"container/heap"
	"errors"
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// Command is something scheduled.
type Command struct {
	At     trace.Time
	Origin trace.Origin
	Run    func() error

	id         int
	background bool // it comes round for ever, so it does not keep the run going
}

// queue holds the scheduled commands, and those of one time in the order of scheduling.
type queue struct {
	early     []Command // scheduled before the run, and sorted once, since a file may have millions
	commands  []Command // a heap of the others
	scheduled int
	cancelled map[int]bool
	running   bool
	// firstOwn is the id of the first command that was scheduled during the run.
	firstOwn, waitingEarlier, waiting int
	latest                            trace.Time // of those scheduled before the run
	ended                             bool
}

func (q *queue) Len() int { return len(q.commands) }
func (q *queue) Less(i, j int) bool {
	a, b := &q.commands[i], &q.commands[j]
	return a.At < b.At || a.At == b.At && a.id < b.id
}
func (q *queue) Swap(i, j int) { q.commands[i], q.commands[j] = q.commands[j], q.commands[i] }
func (q *queue) Push(any)      {}
func (q *queue) Pop() any      { return nil }

// Schedule queues a command, and returns the id by which it can be cancelled.
func (b *Builder) Schedule(c Command) (id int, err error) {
	if c.At < b.Now {
		return 0, b.Errorf("a command is scheduled for %v, but it is already %v", c.At, b.Now)
	}
	q := &b.queue
	q.scheduled++
	c.id = q.scheduled
	if q.running {
		q.commands = append(q.commands, c)
		heap.Fix(q, q.Len()-1)
	} else {
		q.early = append(withRoom(q.early), c)
	}
	if !c.background {
		q.waiting++
		if !q.running {
			q.waitingEarlier, q.latest = q.waitingEarlier+1, max(q.latest, c.At)
		}
	}
	return c.id, nil
}

// withRoom doubles a full slice. Append alone adds a quarter, and so copies a long one many times.
func withRoom[T any](items []T) []T {
	if len(items) < cap(items) {
		return items
	}
	return slices.Grow(items, len(items))
}

// first returns the command that is due next, or nil.
func (q *queue) first() *Command {
	switch {
	case len(q.early) > 0 && (q.Len() == 0 || q.early[0].At <= q.commands[0].At):
		return &q.early[0]
	case q.Len() > 0:
		return &q.commands[0]
	}
	return nil
}

func (q *queue) next() Command {
	c, last := *q.first(), q.Len()-1
	if c.id < q.firstOwn {
		q.early[0], q.early = Command{}, q.early[1:]
	} else {
		q.commands[0], q.commands[last] = q.commands[last], Command{}
		if q.commands = q.commands[:last]; last > 0 {
			heap.Fix(q, 0)
		}
	}
	if !c.background {
		q.waiting--
		if c.id < q.firstOwn {
			q.waitingEarlier--
		}
	}
	return c
}

// Running reports whether the run has begun.
func (b *Builder) Running() bool { return b.queue.running }

// Halt ends the run at the current time, unless it has ended already.
func (b *Builder) Halt() {
	if b.queue.running && !b.queue.ended {
		b.queue.ended, b.scenario.Duration, b.scenario.DurationOrigin = true, b.Now, b.here()
	}
}

// Marks on the error of a scheduled command. They add nothing to its text.
var (
	ErrFatal    = errors.New("") // no further command may run
	ErrWouldEnd = errors.New("") // had it not failed, it would have ended the run
)

// Run carries out the scheduled commands, in order of time. It goes past the script's own end only as far as the user asks.
func (b *Builder) Run() error {
	q := &b.queue
	if q.running {
		return nil
	}
	q.running, q.firstOwn = true, q.scheduled+1
	defer func() { b.Origin = trace.Origin{} }()
	slices.SortFunc(q.early, func(x, y Command) int { return cmp.Or(cmp.Compare(x.At, y.At), cmp.Compare(x.id, y.id)) })
	for q.first() != nil && b.goesOnTo(q.first().At) {
		c := q.next()
		if q.cancelled[c.id] {
			continue
		}
		b.Now, b.Origin = c.At, c.Origin
		if err := c.Run(); err != nil {
			if err = b.survive(c, err); err != nil {
				return err
			}
		}
	}
	if !q.ended && b.Until == 0 && q.waiting > 0 {
		return q.first().Origin.Errorf("the script goes on past the limit of %v without an end: give --duration", trace.MaxDuration)
	}
	return nil
}

func (b *Builder) goesOnTo(at trace.Time) bool {
	switch q := &b.queue; {
	case at < b.Until, b.Host == nil: // a flat file cannot go on for ever, and inspect shows all that it holds
		return true
	case q.ended, at > trace.MaxDuration:
		return false
	case b.Until > 0:
		return q.waitingEarlier > 0
	default:
		return q.waiting > 0
	}
}

// survive lets a script fail where that cannot change the scenario: in working out results that it does not have, or at its very end.
func (b *Builder) survive(c Command, err error) error {
	q := &b.queue
	isAtTheEnd := b.Now > 0 && q.latest-b.Now <= min(trace.Second, b.Now/20) && c.id < q.firstOwn
	switch {
	case b.Host == nil || errors.Is(err, ErrFatal):
		return err
	case q.ended:
	case isAtTheEnd && (!b.Blind || q.waitingEarlier == 0), b.Blind && errors.Is(err, ErrWouldEnd):
		b.Halt()
		b.warnOnceAt(trace.Origin{}, "failed", "%v; the run is taken to end there, at %v", err, b.Now)
	case b.Blind:
		b.warnOnceAt(trace.Origin{}, "failed blind", "%v; that may be for want of live results, so the script goes on", err)
	default:
		return fmt.Errorf("%w (at %v of the run)", err, b.Now)
	}
	return nil
}
