package kernel

import "github.com/nsreplay/nsreplay/trace"

// Cost returns the energy that a power takes over a span.
func Cost(span trace.Time, power trace.Watts) trace.Joules {
	return trace.Joules(float64(span) * 1e-9 * float64(power))
}

// Bill makes the stations that sense a frame before its horizon pay for it, and for their idle time before it.
// It passes over a battery that this would empty, and then reports false.
func Bill(f *Frame, receivers []Receivers, s *Spread) (allPaid bool) {
	if hasAVX2 && len(s.Blocks) > 0 {
		return billAVX2(f, &receivers[0], &s.Blocks[0], &s.Signals[0], len(s.Blocks))
	}
	return bill(f, receivers, s.Blocks, s.Signals)
}

func bill(f *Frame, receivers []Receivers, blocks []Block, signals []Signals) (allPaid bool) {
	allPaid = true
	for entry := range uint(len(blocks) * Lanes) {
		i, lane := entry/Lanes, entry%Lanes
		stations, at := &receivers[blocks[i]], f.Start+signals[i].Delay[lane]
		if signals[i].Power[lane] < stations.Carrier(int(lane)).Senses || at >= f.Horizon {
			continue
		}
		m := stations.Meter(int(lane))
		from := max(at, m.PaidUntil) // no instant is paid for twice
		idle, active := from-m.PaidUntil, max(0, at+f.Airtime-from)
		idleCost, receiveCost := Cost(idle, m.IdlePower), Cost(active, m.ReceivePower)
		left := m.Left - idleCost - receiveCost
		if left <= 0 {
			allPaid = false
			continue
		}
		m.Left, m.PaidUntil = left, from+active
		m.Active += active
		m.IdleSpent += idleCost
		m.ReceiveSpent += receiveCost
	}
	return allPaid
}
