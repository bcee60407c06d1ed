package ns2dcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/trace"
)

// passBystanders updates carrier sense at the stations that hear f but need not act on it, which are most.
// It returns the other signals, in a list that is valid until the next call.
// A traced run does without it, to the same result.
func (c *Channel) passBystanders(f *frame, signals []radio.Signal, horizon trace.Time) []radio.Signal {
	if c.recorder.Packets || f.corrupt || c.irregular || c.metered && !c.billReceivers(f, signals, horizon) {
		return signals
	}
	if cap(c.involved) < len(signals) {
		c.involved = make([]radio.Signal, 0, 2*len(signals))
	}
	c.involved = c.involved[:0]
	if f.Receiver >= 0 {
		c.stations[f.Receiver].engaged = true
	}
	// This is the hottest loop of a run. Any call in it, even to append, would cost it its registers.
	for i := range signals {
		signal := &signals[i]
		s, at, power := &c.stations[signal.Node], f.Start+signal.Delay, signal.Power
		aftermath := c.eifs
		switch {
		case at >= horizon, s.engaged, s.wanted != nil:
		case power < s.SenseThreshold:
			continue
		case power >= s.RxThreshold:
			if f.Receiver == protocols.Broadcast || f.tapped {
				break
			}
			aftermath = f.Duration
			fallthrough
		default:
			end := at + f.Airtime
			if s.lockedUntil > at {
				if float64(s.lockedPower) >= float64(power)*c.captureRatio {
					s.idleFrom = max(s.idleFrom, at+f.captureNAV)
					continue
				}
				s.aftermath = c.eifs
				if end > s.lockedUntil {
					s.lockedUntil, s.lockedPower = end, power
				}
				continue
			}
			idleFrom := max(s.idleFrom, s.lockedUntil+s.aftermath)
			if idle := at - idleFrom; idle > 0 {
				if s.slots != noBackoff && idle >= c.DIFS { // it has slots to be credited
					break
				}
				s.idleTotal, idleFrom = s.idleTotal+idle, at
			}
			s.idleFrom, s.lockedUntil, s.lockedPower, s.aftermath = idleFrom, end, power, aftermath
			continue
		}
		n := len(c.involved)
		c.involved = c.involved[:n+1]
		c.involved[n] = *signal
	}
	return c.involved
}

// billReceivers makes all who sense f pay for it, and reports false as soon as one would die of
// that. No instant is paid for twice, so it does no harm that sense bills some of them again.
func (c *Channel) billReceivers(f *frame, signals []radio.Signal, horizon trace.Time) bool {
	for _, signal := range signals {
		s, at := &c.stations[signal.Node], f.Start+signal.Delay
		if at < horizon && signal.Power >= s.SenseThreshold && s.Battery.Fitted() && !s.Battery.ReceiveIfAmple(at, at+f.Airtime) {
			return false
		}
	}
	return true
}
