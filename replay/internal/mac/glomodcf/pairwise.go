package glomodcf

import "github.com/nsreplay/nsreplay/trace"

// sensePairwise is RADIO-NONOISE, at the first bit of f. The radio tracks one signal, decodable or not,
// and compares each newcomer with that alone. Whichever of the two it does not keep is forgotten for good.
func (s *Station) sensePairwise(f *frame, at trace.Time, power trace.Watts) {
	if power < s.SenseThreshold {
		return
	}
	s.catchUp(at)
	s.endIdlePeriod(at)
	ratio := trace.Watts(s.channel.captureRatio)
	switch {
	case s.lock.until == 0, power >= ratio*s.lock.power:
		s.lockOn(f, at, power)
	case s.lock.power >= ratio*power:
		return
	default:
		s.collide(at)
		if end := at + f.Airtime; end > s.lock.until {
			s.track(at, end, power)
		}
	}
	s.busyUntil = s.lock.until
	if s.contending { // the new signal may end sooner than the old, or spare an EIFS
		s.watchBackoff()
	}
}
