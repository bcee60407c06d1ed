package ns2dcf

import (
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/trace"
)

const noBackoff = kernel.NoBackoff

// takeNext starts contending for the next packet, if there is one.
func (s *Station) takeNext() {
	if !s.upper.Take(&s.packet) {
		return
	}
	// A backoff left over from the last packet serves this one, unless it has run out unseen.
	if now := s.now(); s.Slots != noBackoff && s.idleAt(now) && s.backoffEnd() <= now {
		s.Slots = noBackoff
	}
	s.holding, s.acceptedAt = true, 0
	s.dataConfig, s.rtsConfig = s.config, s.config
	if s.response.kind == dot11.NoFrame || !s.idleAt(s.now()) { // else it contends once the response is out
		s.contend()
	}
}

// contend makes sure that a backoff is running, and watched, for the held packet.
func (s *Station) contend() {
	if s.Slots == noBackoff {
		s.startBackoff()
	}
	s.watchBackoff()
}

// startBackoff draws the slots to wait after the next DIFS of idle medium.
func (s *Station) startBackoff() {
	if now := s.now(); s.idleAt(now) {
		s.pauseBackoff(now)
	}
	s.Slots, s.partSlot = int64(s.random.IntN(s.window)), 0
}

func (s *Station) widenWindow() { s.window = s.config.Widen(s.window) }

// pauseBackoff ends the idle period, if there is one, and credits its whole
// slots after the DIFS. No frame may be locked.
func (s *Station) pauseBackoff(at trace.Time) {
	idle := at - s.IdleFrom
	if idle <= 0 || s.awaiting != dot11.NoFrame {
		return
	}
	s.IdleTotal += idle
	s.IdleFrom = at
	if s.Slots != noBackoff {
		s.creditSlots(idle - s.config.DIFS)
	}
}

func (s *Station) creditSlots(counted trace.Time) {
	slot, margin := s.config.Slot, s.channel.Lockstep.TieMargin
	if counted > trace.Time(s.Slots)*slot+margin { // the backoff ran out long ago
		s.finishBackoff()
		return
	}
	// A signal that comes as a slot ends may or may not leave that slot credited.
	if end := (counted + margin) / slot * slot; counted >= -margin && counted-end <= margin && end <= trace.Time(s.Slots)*slot {
		counted = end
		if s.signalWinsTie() {
			counted--
		}
	}
	switch {
	case counted < 0:
	case counted < trace.Time(s.Slots)*slot:
		s.Slots -= int64(counted / slot)
	default:
		s.finishBackoff()
	}
}

func (s *Station) finishBackoff() {
	s.Slots = noBackoff
	if s.holding {
		s.Slots = 0
	}
}

// signalWinsTie decides between a slot's end and a signal's arrival at the same
// instant. That is no rarity: it happens whenever the node that sent last sends
// next. In ns-2 that slot is credited about half the time, as floating-point rounding
// has it. A backoff that ends just then wins, and the two frames collide, unless the
// nodes have come closer by less than our clock can tell.
func (s *Station) signalWinsTie() bool { return s.ties.IntN(2) == 1 }

// backoffEnd returns the earliest time at which the backoff can end. Frames yet to come can only delay it.
func (s *Station) backoffEnd() trace.Time {
	c, from := s.config, s.IdleFrom
	if s.LockedUntil != 0 { // a collision could still turn a long NAV into an EIFS
		from = max(from, s.LockedUntil+min(s.Aftermath, c.eifs))
	}
	return from + c.DIFS + trace.Time(s.Slots)*c.Slot + s.partSlot
}

// watchBackoff schedules a look at the backoff for when it may have ended. One
// look that finds it delayed replaces a timer stopped and started for every frame sensed.
func (s *Station) watchBackoff() {
	if s.awaiting != dot11.NoFrame {
		return
	}
	s.catchUp(s.now())
	if end := s.backoffEnd(); end < s.backoffCheck {
		s.backoffCheck = end
		s.channel.clock.At(end, s.onBackoffCheck)
	}
}

func (s *Station) checkBackoff() {
	now := s.now()
	if now != s.backoffCheck {
		return
	}
	s.backoffCheck = trace.Never
	if !s.holding || s.Slots == noBackoff {
		return
	}
	switch {
	case !s.idleAt(now) || s.backoffEnd() > now:
		s.watchBackoff()
	case s.channel.mayTie(s.Address, now) && s.signalWinsTie():
		s.IdleFrom++
		s.watchBackoff()
	default:
		s.Slots = noBackoff
		s.attempt()
	}
}
