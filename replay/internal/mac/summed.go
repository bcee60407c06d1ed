package mac

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// arrival is a signal that reaches a station.
type arrival struct {
	end   trace.Time
	power trace.Watts
}

// senseSummed is GloMoSim's receiver, at the first bit of f. It locks only on a frame that it can
// decode, keeps it while it stands out from all else on the air, and senses the sum of all signals.
//
// Signals that end can only lower the sum, so their ends need no attention: each
// arrival works out when the medium would fall quiet, and a later one can only put that off.
func (s *Station) senseSummed(f *frame, at trace.Time, power trace.Watts) {
	if s.Battery.Empty() {
		return
	}
	s.catchUp(at)
	c, end := s.channel, at+f.airtime
	s.addSignal(at, arrival{end, power})
	quietAt := s.quietAt()
	if quietAt == 0 && s.lockedUntil == 0 && power < s.rxThreshold {
		return
	}
	wasIdle := s.lockedUntil == 0 && len(s.signals) == 1
	switch {
	case power >= s.rxThreshold && at >= s.sentUntil && (wasIdle || s.standsOut(power)):
		s.hinder(at, max(quietAt, end))
		s.lock(f, at, power) // a frame that this one displaces is not counted as a collision
	case s.lockedUntil != 0 && !s.standsOut(s.lockedPower):
		c.recorder.Frame(at, trace.Drop, s.address, s.locked.record(), trace.Collision)
		s.hinder(at, max(quietAt, s.lockedUntil)+c.eifs-c.difs)
		s.lockedUntil, s.wanted = 0, nil
	case quietAt != 0:
		s.hinder(at, quietAt)
	}
}

// addSignal forgets the signals that have ended, and keeps the rest with the last to end first.
func (s *Station) addSignal(now trace.Time, added arrival) {
	n := len(s.signals)
	for n > 0 && s.signals[n-1].end <= now {
		n--
	}
	s.signals = append(s.signals[:n], added)
	for ; n > 0 && s.signals[n-1].end < added.end; n-- {
		s.signals[n], s.signals[n-1] = s.signals[n-1], added
	}
}

// quietAt returns when the signals now on the air stop being sensed, or 0 if they are not.
func (s *Station) quietAt() trace.Time {
	level := s.channel.noise
	for _, signal := range s.signals {
		if level = s.channel.together(level, signal.power); level >= s.senseThreshold {
			return signal.end
		}
	}
	return 0
}

// standsOut reports whether the signal of the given power can be decoded among the others.
func (s *Station) standsOut(power trace.Watts) bool {
	level, skipped := s.channel.noise, false
	for _, signal := range s.signals {
		if signal.power == power && !skipped {
			skipped = true
		} else {
			level = s.channel.together(level, signal.power)
		}
	}
	return float64(power) >= s.channel.radio.CaptureRatio*float64(level)
}

func (c *Channel) together(a, b trace.Watts) trace.Watts {
	if c.radio.Summed {
		return a + b
	}
	return max(a, b)
}

// hinder makes the medium busy for a span.
func (s *Station) hinder(from, until trace.Time) {
	if s.unhindered && from < s.backoffEnd() {
		s.slots, s.unhindered = int32(s.random.IntN(s.window)), false
	}
	s.pauseBackoff(from)
	s.idleFrom = max(s.idleFrom, until)
}

func (s *Station) lock(f *frame, at trace.Time, power trace.Watts) {
	s.lockedUntil, s.wanted = 0, nil
	end := at + f.airtime
	if !s.payToReceive(at, end) {
		return
	}
	s.locked, s.lockedUntil, s.lockedPower, s.aftermath = f, end, power, f.duration
	f.overheardUntil = max(f.overheardUntil, end)
	if s.corrupted(f) {
		s.aftermath = s.channel.eifs - s.channel.difs
		return
	}
	if f.receiver == s.address || f.receiver == protocols.Broadcast {
		s.aftermath = 0
		s.listen(f)
	} else if f.tapped {
		s.overhear(f, end, power)
	}
}
