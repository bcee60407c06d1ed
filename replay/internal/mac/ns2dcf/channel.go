package ns2dcf

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Channel carries frames between stations.
type Channel struct {
	Config
	bystanders
	Lockstep  Lockstep
	medium    *radio.Medium
	clock     *clock.Clock
	recorder  *record.Recorder
	streams   random.Streams
	stations  []Station
	spare     []*frame
	underWay  []*frame // those with signals yet to arrive
	sorter    mac.Sorter[listener]
	sent      uint64
	metered   bool // some station has a battery
	irregular bool // some station has a config of its own, or an error model for what it receives
	tapped    bool // some station listens promiscuously
}

// Lockstep lets a test undo what our clock's rounding does to a run that repeats one of ns-2's. A replay leaves it zero.
type Lockstep struct {
	// Lateness returns by how much node's frame starts later than it did in ns-2. The frame is made that much shorter.
	Lateness func(node protocols.Address) trace.Time
	// TieMargin is how long after a slot's end a signal may still have tied with it.
	TieMargin trace.Time
}

// NewChannel implements [mac.Config].
func (c *Config) NewChannel(run mac.Run) mac.Channel {
	channel := &Channel{Config: *c, medium: run.Medium, clock: run.Clock,
		recorder: run.Recorder, streams: run.Streams, stations: make([]Station, run.Nodes)}
	channel.receivers = make([]kernel.Receivers, kernel.BlocksFor(run.Nodes))
	channel.seated = make([]*Station, run.Nodes)
	channel.captureRatio = run.Radio.CaptureRatio
	channel.sensed = kernel.Frame{DIFS: c.DIFS, EIFS: c.eifs, CaptureRatio: channel.captureRatio}
	return channel
}

// Finish implements [mac.Channel].
func (c *Channel) Finish() {
	for i := range c.stations {
		c.stations[i].catchUp(c.clock.Now() - 1)
	}
}

func (c *Channel) newFrame() *frame {
	last := len(c.spare) - 1
	for i := last; i >= 0; i-- {
		if f := c.spare[i]; f.overheardUntil <= c.clock.Now() {
			c.spare[i], c.spare = c.spare[last], c.spare[:last]
			return f
		}
	}
	return c.makeFrame()
}

func (c *Channel) makeFrame() *frame {
	f := &frame{}
	f.onTravel = func() {
		c.underWay = slices.DeleteFunc(c.underWay, func(other *frame) bool { return other == f })
		c.propagate(f, f.Travelling)
	}
	f.onEnd = func() { c.endUnicast(f) }
	f.onOverheard = func() { c.passOverheard(f) }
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
	f.tapped = c.tapped && f.Tappable()
	if !c.recorder.Packets && !f.corrupt && !c.irregular {
		c.propagateQuickly(f, power)
		return
	}
	signals := c.medium.Copies(&f.sender.Transceiver, f.Start, power)
	if c.recorder.Packets {
		signals = f.InOrder(signals)
	}
	c.propagate(f, signals)
}

// propagate lets the first bit of f reach every node that it reaches before the next event.
func (c *Channel) propagate(f *frame, signals []radio.Signal) {
	f.Step(c.clock)
	for _, signal := range signals {
		if at, due := f.Arrives(signal); due {
			c.stations[signal.Node].sense(f, at, signal.Power)
		}
	}
	c.scheduleNext(f)
}

// scheduleNext schedules what follows a step of f's first bit. It must be the last thing that the running event does.
func (c *Channel) scheduleNext(f *frame) {
	if f.tapped && len(f.Travelling) == 0 {
		c.awaitOverheard(f)
	}
	switch {
	case len(f.Travelling) > 0:
		c.underWay = append(c.underWay, f)
		c.clock.Last(f.Next, f.serial, f.onTravel)
	case len(f.listeners) == 0:
		c.release(f)
	case f.Receiver == protocols.Broadcast:
		c.orderListeners(f)
		c.clock.At(max(c.clock.Now(), f.listeners[0].end+mac.NS2UpDelay(&f.Packet)), f.onDelivery)
	default:
		if end := max(c.clock.Now(), f.listeners[0].end); c.clock.Skip(end) { // as often, nothing else happens meanwhile
			c.endUnicast(f)
		} else {
			c.clock.At(end, f.onEnd)
		}
	}
}

// mayTie reports whether rounding decides if a frame's first bit reaches node before the given time.
// It does for one that is due exactly then, while the node or the frame's sender is moving.
func (c *Channel) mayTie(node protocols.Address, at trace.Time) bool {
	margin := c.Lockstep.TieMargin
	for _, f := range c.underWay {
		for _, signal := range f.Travelling {
			if signal.Node == node && f.Start+signal.Delay <= at+margin {
				return margin > 0 || c.medium.Moving(node, at) || c.medium.Moving(f.sender.Address, at)
			}
		}
	}
	return false
}

// endUnicast runs when the last bit of f reaches the node that it is for.
func (c *Channel) endUnicast(f *frame) {
	l := &f.listeners[0]
	l.station.catchUp(c.clock.Now())
	if l.intact && l.station.receive(f, l.power) {
		c.clock.After(mac.NS2UpDelay(&f.Packet), f.onDelivery)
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
			l.station.Signal = l.power
			l.station.unwrap(f)
			l.station.upper.Receive(&f.Packet, f.sender.Address)
		}
		if f.nextTurn++; f.nextTurn == len(f.listeners) {
			c.release(f)
			return
		}
		if next := max(c.clock.Now(), f.listeners[f.nextTurn].end+mac.NS2UpDelay(&f.Packet)); !c.clock.Skip(next) {
			c.clock.At(next, f.onDelivery)
			return
		}
	}
}
