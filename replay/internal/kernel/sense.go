package kernel

import "github.com/nsreplay/nsreplay/trace"

// Frame is an 802.11 frame on its way, with the MAC's settings that bear on sensing it.
type Frame struct {
	Start, Airtime trace.Time
	Horizon        trace.Time // a signal that arrives at this time or later is left to the caller
	Duration       trace.Time // the frame's duration field
	CaptureNAV     trace.Time // how long the frame silences a station whose locked frame survives it
	ForAll         bool       // every station that decodes the frame must act on it

	DIFS, EIFS   trace.Time
	CaptureRatio float64
}

// Sense updates carrier sense at the bystanders of a frame: the stations that hear it but need not act on it.
// It sets involved to the entries that it leaves to the caller, whose stations it does not change.
func Sense(f *Frame, receivers []Receivers, s *Spread, involved *Set) {
	involved.resize(len(s.Blocks))
	if hasAVX2 && len(s.Blocks) > 0 {
		senseAVX2(f, &receivers[0], &s.Blocks[0], &s.Signals[0], len(s.Blocks), &(*involved)[0])
	} else {
		sense(f, receivers, s.Blocks, s.Signals, *involved)
	}
}

func sense(f *Frame, receivers []Receivers, blocks []Block, signals []Signals, involved Set) {
	clear(involved)
	for entry := range uint(len(blocks) * Lanes) {
		i, lane := entry/Lanes, entry%Lanes
		c, power, at := receivers[blocks[i]].Carrier(int(lane)), signals[i].Power[lane], f.Start+signals[i].Delay[lane]
		decoded := bit(power >= c.Decodes)
		switch {
		case at >= f.Horizon && power != NoSignal:
			involved.put(entry)
		case power < c.Senses:
		case uint64(c.Part)|decoded&bit(f.ForAll) != 0:
			involved.put(entry)
		case c.LockedUntil <= at: // a free receiver locks on the frame
			idleFrom := max(c.IdleFrom, c.LockedUntil+c.Aftermath)
			idle := max(0, at-idleFrom)
			if bit(idle >= f.DIFS)&bit(c.Slots != NoBackoff) != 0 { // it has slots to be credited
				involved.put(entry)
				break
			}
			c.IdleFrom, c.IdleTotal = idleFrom+idle, c.IdleTotal+idle
			c.LockedUntil, c.LockedPower = at+f.Airtime, power
			c.Aftermath = [...]trace.Time{f.EIFS, f.Duration}[decoded]
		case float64(c.LockedPower) >= float64(power)*f.CaptureRatio: // the locked frame survives
			c.IdleFrom = max(c.IdleFrom, at+f.CaptureNAV)
		default: // both are lost, and the one that ends later holds the receiver
			c.Aftermath = f.EIFS
			if end := at + f.Airtime; end > c.LockedUntil {
				c.LockedUntil, c.LockedPower = end, power
			}
		}
	}
}

// bit returns 1 for true. A test whose outcome is as good as random is quicker as a number than as a branch.
func bit(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}
