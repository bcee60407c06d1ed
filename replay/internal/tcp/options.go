package tcp

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// options are what only a flow's changes give a sender.
type options struct {
	maxBurst   int        // the most segments that are sent at once; 0 is no limit
	overhead   trace.Time // each burst is put off by a uniform draw of up to this
	timestamps bool
}

// timestampSize is the bytes that the option adds to a segment.
const timestampSize = 10

// burst is how many segments one event may release.
func (o options) burst() int { return cmp.Or(o.maxBurst, endless) }

// putsOff reports whether what the sender could send now has to wait, and if so sees to it that it is sent later.
func (s *Sender) putsOff() bool {
	if s.overhead == 0 || s.overdue {
		return false
	}
	s.delayed.start(trace.Time(s.draws.Float64() * float64(s.overhead)))
	return true
}

func (s *Sender) sendDelayed() {
	s.overdue = true
	most := s.burst()
	if s.vegas != nil { // none of its timers heeds maxburst_
		most = endless
	}
	s.fillWindow(most)
	s.overdue = false
}

// UsesTimestamps reports whether segments carry the time at which they left, for the acks to echo.
func (s *Sender) UsesTimestamps() bool { return s.timestamps }

// Stamps carry the timestamps of a connection's segments and acks, for which packets have no room.
type Stamps struct{ list []stamp }

type stamp struct {
	packet int64
	time   trace.Time
}

// Add keeps the time that a packet carries. Ids must rise.
func (s *Stamps) Add(packet int64, time trace.Time) { s.list = append(s.list, stamp{packet, time}) }

// Of returns the time that a packet carries, or 0.
func (s *Stamps) Of(packet int64) trace.Time {
	i, found := slices.BinarySearchFunc(s.list, packet, func(s stamp, id int64) int { return cmp.Compare(s.packet, id) })
	if !found {
		return 0
	}
	return s.list[i].time
}
