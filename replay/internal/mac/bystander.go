package mac

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/trace"
)

// passBystanders is sense for the stations that f only keeps quiet, which are most. It returns the
// other signals, in a list that is valid until the next call. A traced run does without it, to the same result.
func (c *Channel) passBystanders(f *frame, signals []radio.Signal, horizon trace.Time) []radio.Signal {
	if c.glomosim || c.recorder.Packets || f.corrupt || c.errorsIn.rate > 0 || c.metered && !c.billReceivers(f, signals, horizon) {
		return signals
	}
	c.involved = slices.Grow(c.involved[:0], len(signals))
	stations, forAll := c.stations, f.receiver == protocols.Broadcast || f.tapped
	// This is the hottest loop of a run. Any call in it, even to append, would cost it its registers.
	for _, signal := range signals {
		s, at, power := &stations[signal.Node], f.start+signal.Delay, signal.Power
		switch {
		case at >= horizon, signal.Node == f.receiver, s.wanted != nil, s.awaiting != noFrame, at < s.sentUntil,
			forAll && power >= s.rxThreshold:
		case power < s.senseThreshold:
			continue
		case s.lockedUntil <= at:
			idleFrom := max(s.idleFrom, s.lockedUntil+s.aftermath)
			if s.lockedUntil < s.sentUntil {
				idleFrom = s.idleFrom
			}
			if min(trace.Time(s.slots), at-idleFrom-c.difs) >= 0 { // a backoff has slots to be credited
				break
			}
			s.idleFrom = max(idleFrom, at)
			s.idleTotal += s.idleFrom - idleFrom
			s.lockedUntil, s.lockedPower, s.aftermath = at+f.airtime, power, c.eifs
			if power >= s.rxThreshold {
				s.aftermath = f.duration
			}
			continue
		case float64(s.lockedPower) >= float64(power)*c.radio.CaptureRatio:
			s.idleFrom = max(s.idleFrom, at+f.captureNAV)
			continue
		default:
			if s.aftermath = c.eifs; at+f.airtime > s.lockedUntil {
				s.lockedUntil, s.lockedPower = at+f.airtime, power
			}
			continue
		}
		n := len(c.involved)
		c.involved = c.involved[:n+1]
		c.involved[n] = signal
	}
	return c.involved
}

// billReceivers makes all who sense f pay for it, and reports false as soon as one would die of
// that. No instant is paid for twice, so it does no harm that sense bills some of them again.
func (c *Channel) billReceivers(f *frame, signals []radio.Signal, horizon trace.Time) bool {
	for _, signal := range signals {
		s, at := &c.stations[signal.Node], f.start+signal.Delay
		if at < horizon && signal.Power >= s.senseThreshold && s.Battery.Fitted() && !s.Battery.ReceiveIfAmple(at, at+f.airtime) {
			return false
		}
	}
	return true
}
