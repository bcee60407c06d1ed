package olsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// duplicateSet remembers the TCs that were taken in.
type duplicateSet struct {
	log []sighting // the oldest first
	// latest answers for nearly every TC, which is either a copy of its originator's latest or newer still.
	latest []latestSighting // by originator
}

type sighting struct {
	origin protocols.Address
	number uint16
	gone   trace.Time
}

type latestSighting struct {
	number  uint16 // the highest that is remembered
	gone    trace.Time
	allGone trace.Time
}

func (l *latestSighting) isBefore(number uint16, now trace.Time) bool {
	return int16(number-l.number) > 0 || l.allGone <= now
}

func (d *duplicateSet) has(m *message, now trace.Time) bool {
	switch latest := &d.latest[m.origin]; {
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

func (d *duplicateSet) add(m *message, now, hold trace.Time) {
	gone, latest := now+hold+grace, &d.latest[m.origin]
	if latest.isBefore(m.number, now) {
		latest.number, latest.gone = m.number, gone
	}
	latest.allGone = gone
	if len(d.log) == cap(d.log) { // the expired ones are cleared out only when the log is full
		d.log = slices.DeleteFunc(d.log, func(s sighting) bool { return s.gone <= now })
		d.log = slices.Grow(d.log, len(d.log)/2)
	}
	d.log = append(d.log, sighting{m.origin, m.number, gone})
}
