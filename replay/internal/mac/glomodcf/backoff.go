package glomodcf

import (
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/trace"
)

// Wake implements [mac.Station]. A packet that finds the medium idle needs no backoff, even if its wait is interrupted.
func (s *Station) Wake() {
	if s.contending || s.lastSent != dot11.NoFrame || !s.upper.Waiting() {
		return
	}
	now := s.now()
	s.catchUp(now)
	// GloMoSim's router answers within the MAC's call, so what it sends at freedAt was queued by then.
	if now == s.freedAt || s.idleFrom() > now {
		s.drawBackoff()
	}
	s.contend()
}

// backOffIfQueued ends the exchange, if there is one, and goes on to whatever is queued.
func (s *Station) backOffIfQueued() {
	if !s.upper.Waiting() {
		s.lastSent, s.timeout, s.contending, s.freedAt = dot11.NoFrame, 0, false, s.now()
		return
	}
	s.drawBackoff()
	s.contend()
}

// drawBackoff keeps what is left of an earlier backoff. It is drawn in slots, but runs down by the nanosecond.
func (s *Station) drawBackoff() {
	if s.backoff == 0 {
		s.backoff = trace.Time(s.random.IntN(s.window)) * s.channel.Slot
	}
}

func (s *Station) contend() {
	now := s.now()
	s.catchUp(now)
	s.lastSent, s.timeout = dot11.NoFrame, 0
	s.contending, s.contendingFrom = true, now
	s.watchBackoff()
}

// countdownStart returns the earliest time from which the backoff can run.
func (s *Station) countdownStart() trace.Time {
	wait := s.channel.shortWait
	if s.needsEIFS && !s.lock.intact { // an intact frame will clear the flag as it ends
		wait = s.channel.eifs
	}
	return max(s.idleFrom(), s.contendingFrom) + wait
}

// endIdlePeriod credits the time for which the medium has been idle, as a signal or an own frame ends that.
func (s *Station) endIdlePeriod(at trace.Time) {
	idle := at - s.idleFrom()
	if idle <= 0 {
		return
	}
	s.idleTotal += idle
	if s.contending {
		counted := max(0, at-s.countdownStart())
		s.backoff = max(0, s.backoff-counted)
	}
}

// watchBackoff schedules a look at the backoff for when it may have ended. One
// look that finds it delayed replaces a timer stopped and started for every frame sensed.
func (s *Station) watchBackoff() {
	end := s.countdownStart() + s.backoff
	if end < s.backoffCheck {
		s.backoffCheck = max(end, s.now())
		// Ranking by address keeps ties from depending on the order in which a frame's signals were handled.
		s.channel.clock.Last(s.backoffCheck, uint64(s.Address), s.onBackoffCheck)
	}
}

func (s *Station) checkBackoff() {
	now := s.now()
	if now != s.backoffCheck {
		return
	}
	s.backoffCheck = trace.Never
	if !s.contending || s.Battery.Empty() {
		return
	}
	s.catchUp(now)
	if s.countdownStart()+s.backoff > now {
		s.watchBackoff()
		return
	}
	s.backoff, s.contending = 0, false
	if s.upper.Peek(&s.packet) {
		s.attempt()
	}
}
