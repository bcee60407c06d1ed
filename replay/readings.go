package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// scheduleReadings has every battery reported at each of times, which changes nothing in the run.
func (n *network) scheduleReadings(times []trace.Time) {
	for _, at := range times {
		n.clock.At(at, func() {
			for i, battery := range n.recorder.Batteries {
				if !battery.Fitted() {
					continue
				}
				settled := *battery
				if n.billsIdleTime {
					settled.Settle(at)
				}
				n.recorder.Energy(at, protocols.Address(i), settled.Reading(at))
			}
		})
	}
}
