package mac

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/trace"
)

// passBystanders is sense for the stations that f only keeps quiet, which are most. It
// returns the other signals, in a list that is valid until the next call.
//
// This is the hottest loop of a run. A traced run does without it, and must give the same results.
func (c *Channel) passBystanders(f *frame, signals []radio.Signal, horizon trace.Time) []radio.Signal {
	if c.glomosim || c.recorder.Packets || f.corrupt || c.errorsIn.rate > 0 {
		return signals
	}
	c.involved = c.involved[:0]
	forAll := f.receiver == protocols.Broadcast || f.tapped
	for i := range signals {
		signal := &signals[i]
		s, at, power := &c.stations[signal.Node], f.start+signal.Delay, signal.Power
		end, lockedUntil := at+f.airtime, s.lockedUntil
		switch {
		case at >= horizon, signal.Node == f.receiver, s.wanted != nil, s.awaiting != noFrame, at < s.sentUntil,
			power < s.senseThreshold, forAll && power >= s.rxThreshold:
		case lockedUntil <= at:
			idleFrom := s.idleFrom
			if silenced := max(idleFrom, lockedUntil+s.aftermath); lockedUntil >= s.sentUntil {
				idleFrom = silenced
			}
			creditsSlots := min(trace.Time(s.slots), at-idleFrom-c.difs) >= 0
			if creditsSlots || s.Battery.Fitted() && !s.Battery.ReceiveIfAmple(at, end) {
				break
			}
			s.idleFrom = max(idleFrom, at)
			s.idleTotal += s.idleFrom - idleFrom
			s.lockedUntil, s.lockedPower, s.aftermath = end, power, c.eifs
			if power >= s.rxThreshold {
				s.aftermath = f.duration
			}
			continue
		case s.Battery.Fitted() && !s.Battery.ReceiveIfAmple(at, end):
		case float64(s.lockedPower) >= float64(power)*c.radio.CaptureRatio:
			s.idleFrom = max(s.idleFrom, at+f.captureNAV)
			continue
		default:
			if s.aftermath = c.eifs; end > lockedUntil {
				s.lockedUntil, s.lockedPower = end, power
			}
			continue
		}
		c.involved = append(c.involved, *signal)
	}
	return c.involved
}
