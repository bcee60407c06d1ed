package ns2ext

import "github.com/nsreplay/nsreplay/trace"

const noBackoff = -1

// access is the state of the medium as the MAC sees it, and the backoff.
type access struct {
	busy      bool // the carrier
	navUntil  seconds
	wait      seconds // DIFS or EIFS, by the last frame whose body was followed to its end
	clearFrom seconds // of both carrier and NAV, while the carrier is not busy
	readyAt   seconds // wait later
	idleTotal seconds // before clearFrom

	slots     int32   // of backoff left at countFrom; noBackoff if none is pending
	countFrom seconds // while the carrier is not busy
	checkAt   trace.Time
}

// senseCarrier acts on any change of the carrier at now.
func (s *Station) senseCarrier(now seconds) {
	busy := s.phase != searching || s.loud
	if busy == s.busy {
		return
	}
	s.busy = busy
	if busy {
		s.idleTotal += max(0, now-s.clearFrom)
		s.pauseBackoff(now)
		return
	}
	s.clearFrom = max(now, s.navUntil)
	s.readyAt = s.clearFrom + s.wait
	s.countFrom = s.readyAt
}

// isReady reports whether carrier and NAV have been clear for long enough. The station must have caught up with now.
func (s *Station) isReady(now seconds) bool { return !s.busy && s.readyAt <= now }

// backoffEnd returns when the backoff ends, if the carrier stays as clear as it is.
func (s *Station) backoffEnd() seconds { return s.countFrom + seconds(seconds(s.slots)*s.config.slot) }

// pauseBackoff credits the whole slots that have passed.
func (s *Station) pauseBackoff(now seconds) {
	switch {
	case s.slots == noBackoff || now < s.countFrom:
	case s.backoffEnd() <= now && s.state != contending:
		s.slots = noBackoff
	default:
		s.slots = max(0, s.slots-int32((now-s.countFrom)/s.config.slot))
	}
}

// startBackoff draws the slots to wait. The station must have caught up with now.
func (s *Station) startBackoff(now seconds) {
	s.slots, s.countFrom = int32(s.random.IntN(s.window+1)), max(now, s.readyAt)
}

// contend sends the held packet at once if it may, and otherwise after a backoff.
func (s *Station) contend(now seconds) {
	if s.slots != noBackoff && !s.busy && s.backoffEnd() < now { // it ran out with no packet waiting
		s.slots = noBackoff
	}
	if s.slots == noBackoff {
		if s.isReady(now) {
			s.attempt(now)
			return
		}
		s.startBackoff(now)
	}
	s.state = contending
	s.watchBackoff()
}

// watchBackoff schedules a look at the backoff for when it may have ended. One look that
// finds it delayed replaces a timer that is stopped and started for every frame heard.
func (s *Station) watchBackoff() {
	switch {
	case !s.busy:
		s.checkBy(s.backoffEnd())
	case s.phase == inHeader:
		s.watchAfter(s.channel.endOf(&s.locked))
	case s.phase != searching:
		s.watchAfter(s.phaseEnd)
	case len(s.signals) > 0:
		s.watchAfter(s.signals[0].end)
	}
	if len(s.arrivals) > 0 {
		s.watchAfter(s.arrivals[0].at)
	}
}

// watchAfter covers the case that the carrier falls clear at the given time. An arrival may bring that
// about early, by destroying the locked frame. It may also turn a wait of EIFS into one of DIFS.
func (s *Station) watchAfter(at seconds) {
	s.checkBy(max(at, s.loudUntil, s.navUntil) + s.config.difs + seconds(seconds(s.slots)*s.config.slot))
}

func (s *Station) checkBy(at seconds) {
	c := s.channel.clock
	if due := max(at.onClock(), c.Now()); due < s.checkAt {
		s.checkAt = due
		c.At(due, s.onCheck)
	}
}

// checkBackoff sends the held packet if the backoff ends in this nanosecond.
func (s *Station) checkBackoff() {
	tick := s.channel.clock.Now()
	if tick != s.checkAt {
		return
	}
	s.checkAt = trace.Never
	if s.state != contending {
		return
	}
	// Each step may stop the backoff or start it again, so its end is looked at before each.
	for {
		if end := s.backoffEnd(); !s.busy && end <= s.due && end.onClock() <= tick {
			s.slots = noBackoff
			s.attempt(end)
			return
		}
		if s.due == never || s.due.onClock() > tick {
			break
		}
		s.step()
	}
	s.watchBackoff()
}
