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
// It appends to involved the entries that it leaves to the caller, whose stations it does not change.
func Sense(f *Frame, receivers []Receivers, s *Spread, involved Set) Set {
	for first := 0; first < len(s.Blocks); first += batchSize {
		count := s.batchFrom(first)
		if hasAVX2 {
			involved = append(involved, senseAVX2(f, &receivers[0], &s.Blocks[first], &s.Signals[first], count))
		} else {
			involved = append(involved, sense(f, receivers, s.Blocks[first:][:count], s.Signals[first:]))
		}
	}
	return involved
}

func sense(f *Frame, receivers []Receivers, blocks []Block, signals []Signals) (involved uint64) {
	for i, block := range blocks {
		stations, signal := &receivers[block], &signals[i]
		for lane := range Lanes {
			c, power := stations.Carrier(lane), signal.Power[lane]
			at := f.Start + signal.Delay[lane]
			end := at + f.Airtime

			late := bit(power != NoSignal) & bit(at >= f.Horizon)
			sensed := bit(power >= c.Senses)
			decoded := bit(power >= c.Decodes)
			locked := bit(c.LockedUntil > at)
			idleFrom := max(c.IdleFrom, c.LockedUntil+c.Aftermath)
			idle := max(0, at-idleFrom)
			hasSlotsToCredit := bit(idle >= f.DIFS) & bit(c.Slots != NoBackoff) &^ locked
			isInvolved := late | sensed&(bit(c.Part != 0)|decoded&bit(f.ForAll)|hasSlotsToCredit)
			involved |= isInvolved << (uint(i*Lanes+lane) % wordBits)

			// A free receiver locks on the frame. A locked one keeps a much stronger frame, and otherwise loses both.
			bystander := sensed &^ isInvolved
			free := bystander &^ locked
			survives := bystander & locked & bit(float64(c.LockedPower) >= float64(power)*f.CaptureRatio)
			collides := bystander & locked &^ survives
			locksOn := free | collides&bit(end > c.LockedUntil)

			c.IdleTotal += pick(free, idle, 0)
			c.IdleFrom = pick(free, idleFrom+idle, pick(survives, max(c.IdleFrom, at+f.CaptureNAV), c.IdleFrom))
			c.Aftermath = pick(free|collides, pick(free&decoded, f.Duration, f.EIFS), c.Aftermath)
			c.LockedUntil = pick(locksOn, end, c.LockedUntil)
			c.LockedPower = pickWatts(locksOn, power, c.LockedPower)
		}
	}
	return involved
}
