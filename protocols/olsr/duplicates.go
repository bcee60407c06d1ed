package olsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// duplicateSet remembers the TCs that were taken in.
type duplicateSet struct {
	log []sighting // the oldest first
}

type sighting struct {
	origin protocols.Address
	number uint16
	gone   trace.Time
}

// latestSighting spares the log for nearly every TC, which is a copy of its originator's latest or newer still.
type latestSighting struct {
	number  uint16 // the highest that is remembered
	gone    trace.Time
	allGone trace.Time
}

func (l *latestSighting) isBefore(number uint16, now trace.Time) bool {
	return int16(number-l.number) > 0 || l.allGone <= now
}

func (d *duplicateSet) has(m *message, latest *latestSighting, now trace.Time) bool {
	switch {
	case latest.number == m.number && latest.gone > now:
		return true
	case latest.isBefore(m.number, now):
		return false
	}
	for _, s := range slices.Backward(d.log) {
		if s.origin == m.origin && s.number == m.number {
			return s.gone > now
		}
	}
	return false
}

func (d *duplicateSet) add(m *message, latest *latestSighting, now, hold trace.Time) {
	gone := now + hold + grace
	if latest.isBefore(m.number, now) {
		latest.number, latest.gone = m.number, gone
	}
	latest.allGone = gone
	if len(d.log) == cap(d.log) { // the expired ones are cleared out only when the log is full
		d.log = slices.DeleteFunc(d.log, func(s sighting) bool { return s.gone <= now })
		d.log = slices.Grow(d.log, max(64, len(d.log)/4))
	}
	d.log = append(d.log, sighting{m.origin, m.number, gone})
}
