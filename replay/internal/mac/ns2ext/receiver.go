package ns2ext

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// receiver is the PHY's state: what is on the air at one node, and the frame that it follows.
type receiver struct {
	due      seconds   // of the next thing to work through
	arrivals []arrival // yet to begin, the soonest first
	signals  []signal  // those that count as interference, the first to end first
	level    trace.Watts
	loud     bool // the level had reached the sense threshold when it last changed

	locked    arrival
	phase     phase
	phaseEnd  seconds // never while the phase is searching
	spoilt    bool    // the locked frame's body
	loudUntil seconds // the last end of a signal that keeps the carrier busy by itself, arrivals included
}

// signal is a frame's part in the level.
type signal struct {
	end   seconds
	power trace.Watts
}

type phase uint8

const (
	searching phase = iota
	inHeader
	inBody
	sending
)

// expect adds an arrival of a frame that starts now.
func (s *Station) expect(a *arrival, now seconds) {
	s.catchUp(now - sameTick) // any closer, and a timer of the station's own may be yet to run
	i := len(s.arrivals)
	s.arrivals = append(s.arrivals, *a)
	for ; i > 0 && s.arrivals[i-1].at > a.at; i-- {
		s.arrivals[i], s.arrivals[i-1] = s.arrivals[i-1], s.arrivals[i]
	}
	s.due = min(s.due, a.at)
	if a.power >= s.SenseThreshold && a.power >= s.channel.phy.MonitorThreshold {
		s.loudUntil = max(s.loudUntil, a.at+a.airtime)
	}
	if s.state == contending {
		s.watchAfter(a.at)
	}
}

// catchUp works through all that has happened on the air up to now, and at now.
func (s *Station) catchUp(now seconds) {
	for s.due <= now {
		s.step()
	}
}

// settle finds out whether l's frame, which has ended, is intact. Only a station that is locked on it goes all the way
// to that end: any other may have a backoff that ends in the same nanosecond, and has yet to run.
func (s *Station) settle(l *listener) {
	s.catchUp(l.end - sameTick)
	if s.locked.listener == l && (s.phase == inHeader || s.phase == inBody) {
		s.catchUp(l.end)
	}
}

// catchUpBefore leaves the arrivals at now for later, since a timer that was set before their frames
// were sent comes first.
func (s *Station) catchUpBefore(now seconds) {
	for s.due < now || s.due == now && (s.phaseEnd == now || len(s.signals) > 0 && s.signals[0].end == now) {
		s.step()
	}
}

// step handles the one thing that is due first.
func (s *Station) step() {
	now := s.due
	switch {
	case len(s.signals) > 0 && s.signals[0].end == now:
		s.level -= s.signals[0].power
		if s.signals = slices.Delete(s.signals, 0, 1); len(s.signals) == 0 {
			s.level = s.channel.phy.NoiseFloor // so that rounding does not add up
		}
		s.loud = s.level >= s.SenseThreshold
	case s.phaseEnd == now:
		s.endPhase(now)
	default:
		s.begin(&s.arrivals[0])
		s.arrivals = s.arrivals[:copy(s.arrivals, s.arrivals[1:])]
	}
	s.senseCarrier(now)
	s.findDue()
}

func (s *Station) findDue() {
	due := s.phaseEnd
	if len(s.signals) > 0 && s.signals[0].end < due {
		due = s.signals[0].end
	}
	if len(s.arrivals) > 0 && s.arrivals[0].at < due {
		due = s.arrivals[0].at
	}
	s.due = due
}

// begin handles the first bit of a frame.
func (s *Station) begin(a *arrival) {
	phy := &s.channel.phy
	if a.power >= phy.MonitorThreshold {
		s.level += a.power
		s.loud = s.level >= s.SenseThreshold
		added, i := signal{a.at + a.airtime, a.power}, len(s.signals)
		s.signals = append(s.signals, added)
		for ; i > 0 && s.signals[i-1].end > added.end; i-- {
			s.signals[i] = s.signals[i-1]
		}
		s.signals[i] = added
	}
	switch s.phase {
	case searching:
		if s.sinr(a.power) >= phy.HeaderSINR {
			s.lock(a)
		}
	case inHeader:
		if s.sinr(s.locked.power) >= phy.HeaderSINR {
			break
		}
		s.phase, s.phaseEnd = searching, never
		if phy.PreambleCapture && s.sinr(a.power) >= phy.PreambleCaptureSINR {
			s.lock(a)
		}
	case inBody:
		if s.sinr(s.locked.power) >= s.locked.bodySINR {
			break
		}
		s.spoilt = true
		if phy.DataCapture && s.sinr(a.power) >= phy.DataCaptureSINR {
			s.lock(a)
		}
	case sending:
	}
}

// sinr returns the ratio of a signal that is on the air to all else.
func (s *Station) sinr(power trace.Watts) float64 {
	rest := s.level - power
	if power < s.channel.phy.MonitorThreshold && !s.config.quirks { // ns-2 takes it off though it was never added
		rest = s.level
	}
	if rest <= 0 {
		return 0
	}
	return float64(power / rest)
}

func (s *Station) lock(a *arrival) {
	s.locked, s.phase, s.phaseEnd = *a, inHeader, a.at+s.channel.headerTime
}

func (s *Station) endPhase(now seconds) {
	if s.phase == inHeader {
		s.phase, s.phaseEnd = inBody, s.channel.endOf(&s.locked)
		s.spoilt = s.locked.corrupt || s.sinr(s.locked.power) < s.locked.bodySINR
		return
	}
	switch {
	case s.phase == sending:
	case s.spoilt:
		s.wait = s.config.eifs
	default:
		s.wait = s.config.difs
		if s.locked.nav > 0 {
			s.navUntil = max(s.navUntil, now+s.locked.nav)
		}
		if l := s.locked.listener; l != nil {
			l.intact = true
		}
	}
	s.phase, s.phaseEnd = searching, never
}

// startSending gives up any frame that is being received.
func (s *Station) startSending(now, end seconds) {
	s.phase, s.phaseEnd, s.loudUntil = sending, end, max(s.loudUntil, end)
	s.senseCarrier(now)
	s.findDue()
}
