package mac

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Channel carries frames between stations.
type Channel struct {
	Config
	radio    radio.Config
	medium   *radio.Medium
	clock    *clock.Clock
	recorder *record.Recorder
	stations []Station
	spare    []*frame
	sent     uint64
}

// NewChannel returns a channel with room for the given number of stations.
func NewChannel(config Config, radioConfig radio.Config, medium *radio.Medium, c *clock.Clock, recorder *record.Recorder, stations int) *Channel {
	return &Channel{Config: config, radio: radioConfig, medium: medium, clock: c, recorder: recorder, stations: make([]Station, stations)}
}

// Finish brings every station up to the end of the run.
func (c *Channel) Finish() {
	for i := range c.stations {
		c.stations[i].catchUp(c.clock.Now() - 1)
	}
}

func (c *Channel) newFrame() *frame {
	if last := len(c.spare) - 1; last >= 0 {
		f := c.spare[last]
		c.spare = c.spare[:last]
		return f
	}
	f := &frame{}
	f.onTravel = func() { c.spread(f, f.travelling) }
	f.onEnd = func() { c.endUnicast(f) }
	f.onDelivery = func() { c.deliver(f) }
	return f
}

func (c *Channel) release(f *frame) {
	f.listeners, f.nextTurn = f.listeners[:0], 0
	c.spare = append(c.spare, f)
}

// launch puts f on the air. It must be the last thing that the running event does.
func (c *Channel) launch(f *frame, power trace.Watts) {
	c.sent++
	f.serial = c.sent
	f.captureNAV = wholeMicroseconds(f.airtime + c.eifs)
	signals := c.medium.Signals(f.sender.address, f.start, power)
	if c.recorder.Packets { // a trace's lines are in order of time
		f.travelling = append(f.travelling[:0], signals...)
		signals = f.travelling
		slices.SortStableFunc(signals, func(a, b radio.Signal) int { return cmp.Compare(a.Delay, b.Delay) })
	}
	c.spread(f, signals)
}

// spread lets the first bit of f reach every node that it reaches before the
// next event. That is usually all of them, so that a frame costs no event per node.
func (c *Channel) spread(f *frame, signals []radio.Signal) {
	horizon := max(c.clock.Horizon(), c.clock.Now()+1)
	travelling, next := f.travelling[:0], trace.Never
	for _, signal := range signals {
		if at := f.start + signal.Delay; at < horizon {
			c.stations[signal.Node].sense(f, at, signal.Power)
		} else {
			travelling, next = append(travelling, signal), min(next, at)
		}
	}
	f.travelling = travelling
	switch {
	case len(travelling) > 0:
		c.clock.Last(next, f.serial, f.onTravel)
	case len(f.listeners) == 0:
		c.release(f)
	case f.receiver == protocols.Broadcast:
		f.orderListeners()
		c.clock.At(max(c.clock.Now(), f.listeners[0].end+LinkDelay), f.onDelivery)
	default:
		c.clock.At(max(c.clock.Now(), f.listeners[0].end), f.onEnd)
	}
}

// orderListeners sorts by end of reception, and tells the stations still locked on f their new places.
func (f *frame) orderListeners() {
	for i := 1; i < len(f.listeners); i++ {
		for j := i; j > 0 && f.listeners[j].end < f.listeners[j-1].end; j-- {
			f.listeners[j], f.listeners[j-1] = f.listeners[j-1], f.listeners[j]
		}
	}
	for i, l := range f.listeners {
		if l.station.wanted == f {
			l.station.listenerIndex = int32(i)
		}
	}
}

// endUnicast runs when the last bit of f reaches the node that it is for.
func (c *Channel) endUnicast(f *frame) {
	l := &f.listeners[0]
	l.station.catchUp(c.clock.Now())
	if l.intact && l.station.receive(f, l.power) {
		c.clock.After(LinkDelay, f.onDelivery)
	} else {
		c.release(f)
	}
}

// deliver passes the packet in f up from each listener in turn. A broadcast
// needs no answer from the MAC, so its end needed no event of its own.
func (c *Channel) deliver(f *frame) {
	for {
		l := &f.listeners[f.nextTurn]
		l.station.catchUp(c.clock.Now())
		if l.intact {
			l.station.upper.Receive(&f.packet, f.sender.address)
		}
		if f.nextTurn++; f.nextTurn == len(f.listeners) {
			c.release(f)
			return
		}
		if next := max(c.clock.Now(), f.listeners[f.nextTurn].end+LinkDelay); !c.clock.Skip(next) {
			c.clock.At(next, f.onDelivery)
			return
		}
	}
}
