package glomodcf

import "github.com/nsreplay/nsreplay/trace"

// arrival is a signal that reaches a station.
type arrival struct {
	end   trace.Time
	power trace.Watts
}

// senseSummed is RADIO-ACCNOISE, at the first bit of f. The radio locks only on a frame that it can
// decode, keeps it while it stands out from all else on the air, and senses the sum of all signals.
//
// Signals that end can only lower the sum, so their ends need no attention: each
// arrival works out when the medium would fall quiet, and a later one can only put that off.
func (s *Station) senseSummed(f *frame, at trace.Time, power trace.Watts) {
	s.catchUp(at)
	s.addSignal(at, arrival{at + f.Airtime, power})
	quietAt := s.quietAt()
	decodable := power >= s.RxThreshold && at >= s.sentUntil
	if quietAt == 0 && s.lock.until == 0 && !decodable {
		return
	}
	wasIdle := s.busyUntil <= at
	s.endIdlePeriod(at)
	takesOver := decodable && (wasIdle || s.standsOut(power))
	switch {
	case takesOver: // a frame that this one displaces is not counted as a collision
		s.lockOn(f, at, power)
	case s.lock.until != 0 && !s.standsOut(s.lock.power):
		s.collide(at)
		s.lock.until = 0
	}
	s.busyUntil = max(at, quietAt, s.lock.until)
	if s.contending { // the new frame may spare an EIFS
		s.watchBackoff()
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
		level += signal.power
		if level >= s.SenseThreshold {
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
			level += signal.power
		}
	}
	return float64(power) >= s.channel.captureRatio*float64(level)
}
