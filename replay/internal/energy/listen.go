package energy

import "github.com/nsreplay/nsreplay/trace"

// PaidUntil returns the time up to which everything has been billed.
func (b *Battery) PaidUntil() trace.Time { return b.meter.PaidUntil }

// Listen pays for 802.15.4's channel check as ns-2 does: for the whole of its time, even if some was paid for before.
// If twice is set, it pays once more what listening costs above idling.
func (b *Battery) Listen(start, end trace.Time, twice bool) {
	power := b.meter.ReceivePower
	if twice {
		power = max(0, 2*power-b.meter.IdlePower)
	}
	b.pay(start, end, 0)
	b.meter.ReceiveSpent += b.draw(end-start, power)
}
