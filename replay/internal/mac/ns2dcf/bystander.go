package ns2dcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/trace"
)

// The reasons why a station is not left to the kernels.
const (
	// engaged says that it has sent or been sent a frame, and has not locked on another since that exchange.
	engaged kernel.Part = 1 << iota
	// wanting says that it has a wanted frame.
	wanting
)

// bystanders is what the kernels need to handle the stations that hear a frame but need not act on it, which are most.
type bystanders struct {
	receivers, spareReceivers []kernel.Receivers // by block
	seated                    []*Station         // by place
	arrangement               int                // of the places, when the stations were seated
	involved                  kernel.Set
	sensed                    kernel.Frame // the frame being sent
}

// propagateQuickly is propagate for a frame's first step, with the kernels. A traced run does without it, to the same result.
func (c *Channel) propagateQuickly(f *frame, power trace.Watts) {
	if f.Receiver >= 0 {
		c.stations[f.Receiver].Part |= engaged
	}
	copies := c.medium.SpreadCopies(&f.sender.Transceiver, f.Start, power)
	if c.arrangement != c.medium.Arrangement() {
		c.reseat()
	}
	f.Step(c.clock)
	sensed := &c.sensed
	sensed.Start, sensed.Airtime, sensed.Horizon = f.Start, f.Airtime, f.Horizon
	sensed.Duration, sensed.CaptureNAV = f.Duration, f.navAfterCapture(&c.Config)
	sensed.ForAll = f.Receiver == protocols.Broadcast || f.tapped

	// If a battery runs out, every station takes the long way. That bills it again, but no instant is paid for twice.
	involved, allPaid := copies.Reached, !c.metered || kernel.Bill(sensed, c.receivers, &copies.Spread)
	if allPaid {
		kernel.Sense(sensed, c.receivers, &copies.Spread, &c.involved)
		involved = c.involved
	}
	for entry := range involved.All() {
		s := c.seated[copies.Place(entry)]
		power, delay := copies.Signal(entry)
		switch at, due := f.Arrives(radio.Signal{Node: s.Address, Delay: delay, Power: power}); {
		case !due:
		case allPaid: // so Sense has passed on only the signals that are strong enough
			s.catchUp(at)
			s.lockOn(f, at, power)
		default:
			s.sense(f, at, power)
		}
	}
	c.scheduleNext(f)
}

// reseat follows the medium's new order of places.
func (c *Channel) reseat() {
	if c.spareReceivers == nil {
		c.spareReceivers = make([]kernel.Receivers, len(c.receivers))
	}
	c.receivers, c.spareReceivers = c.spareReceivers, c.receivers
	c.arrangement = c.medium.Arrangement()
	for i := range c.stations {
		c.seat(&c.stations[i])
	}
}

// seat moves a station's carrier sense and meter to its place among the receivers.
func (c *Channel) seat(s *Station) {
	place := c.medium.Place(s.Address)
	block := &c.receivers[place.Block()]
	carrier := block.Carrier(place.Lane())
	carrier.Set(s.Carrier)
	s.Carrier, c.seated[place] = carrier, s
	s.Battery.KeepIn(block.Meter(place.Lane()))
}

// shareThresholds gives the kernels the transceiver's thresholds. It must follow each change to them.
func (s *Station) shareThresholds() { s.Decodes, s.Senses = s.RxThreshold, s.SenseThreshold }
