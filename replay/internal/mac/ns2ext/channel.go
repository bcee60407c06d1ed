package ns2ext

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// sameTick is a span in which the engine's clock may not tell two instants apart.
const sameTick seconds = 2e-9

// Channel carries frames between stations.
type Channel struct {
	config     *Config
	phy        radio.ExtPHY
	headerTime seconds
	medium     *radio.Medium
	clock      *clock.Clock
	recorder   *record.Recorder
	streams    random.Streams
	stations   []Station
	spare      []*frame
	sorter     mac.Sorter[listener]
}

// NewChannel implements [mac.Config].
func (c *Config) NewChannel(run mac.Run) mac.Channel {
	return &Channel{
		config: c, phy: *run.Radio.Ext, headerTime: secondsOf(run.Radio.Ext.HeaderTime),
		medium: run.Medium, clock: run.Clock, recorder: run.Recorder, streams: run.Streams,
		stations: make([]Station, run.Nodes),
	}
}

// Finish implements [mac.Channel]. What the stations have yet to work through leaves no event.
func (c *Channel) Finish() {}

// launch hands f to every node that it reaches, and schedules its end for those that may want it.
func (c *Channel) launch(f *frame, start seconds, power trace.Watts) {
	now, sender := c.clock.Now(), f.sender
	from := c.medium.Position(sender.Address, now)
	heard := arrival{airtime: f.airtime, bodySINR: f.modulation.SINR(), nav: secondsOf(f.Duration), corrupt: f.corrupt}
	tappable := f.Tappable()
	for _, signal := range c.medium.Copies(&sender.Transceiver, now, power) {
		s := &c.stations[signal.Node]
		heard.at, heard.power = start+seconds(radio.Flight(from, c.medium.Position(signal.Node, now))), signal.Power
		if s.meddled && !s.admits(f, &heard) {
			continue
		}
		isFor := f.Receiver == protocols.Broadcast || f.Receiver == signal.Node
		if isFor && signal.Power < c.phy.MonitorThreshold && c.config.quirks {
			c.countUnmonitored(signal.Power)
		}
		if (isFor || tappable && s.overhearer != nil) && c.mayLock(signal.Power) {
			f.listeners = append(f.listeners, listener{station: s, arrival: heard, end: c.endOf(&heard)})
		} else {
			s.expect(&heard, start)
		}
		heard.corrupt = f.corrupt
	}
	if len(f.listeners) == 0 {
		c.release(f)
		return
	}
	c.orderListeners(f, start)
	for i := range f.listeners {
		l := &f.listeners[i]
		l.arrival.listener = l
		if l.station.Address == f.Receiver {
			l.arrival.nav = 0
		}
		l.station.expect(&l.arrival, start)
	}
	// A broadcast needs no answer, so its end needs no event but for a line in the trace.
	first := f.listeners[0].end.onClock()
	if f.Receiver != protocols.Broadcast || c.recorder.Frames {
		f.users++
		c.clock.At(first, f.onEnd)
	}
	if f.Receiver == protocols.Broadcast {
		f.users++
		c.clock.At(first+mac.NS2UpDelay(&f.Packet), f.onBroadcast)
	}
}

// mayLock reports whether a signal could be received if nothing else were on the air.
func (c *Channel) mayLock(power trace.Watts) bool {
	phy := &c.phy
	least := phy.HeaderSINR
	if power < phy.MonitorThreshold {
		return true // see sinr
	}
	if phy.PreambleCapture {
		least = min(least, phy.PreambleCaptureSINR)
	}
	if phy.DataCapture {
		least = min(least, phy.DataCaptureSINR)
	}
	return power*1.001 >= phy.NoiseFloor*trace.Watts(least) // the factor allows for rounding
}

// endOf returns when a receiver that locks on a frame has its last bit. ns-2 times the header and the body apart.
func (c *Channel) endOf(a *arrival) seconds {
	return (a.at + c.headerTime) + max(0, a.airtime-c.headerTime)
}

// eachListener calls handle for f's listeners from *next on, each when delay has passed since its last bit.
// If another event comes first, it schedules again for the rest.
func (c *Channel) eachListener(f *frame, next *int, delay trace.Time, again func(), handle func(*frame, *listener)) {
	for {
		l := &f.listeners[*next]
		l.station.settle(l)
		if l.intact {
			handle(f, l)
		}
		if *next++; *next == len(f.listeners) {
			c.finishWith(f)
			return
		}
		if due := max(c.clock.Now(), f.listeners[*next].end.onClock()+delay); !c.clock.Skip(due) {
			c.clock.At(due, again)
			return
		}
	}
}

// ended handles a frame whose last bit has reached a listener intact.
func (c *Channel) ended(f *frame, l *listener) {
	switch s := l.station; f.Receiver {
	case protocols.Broadcast:
		s.record(trace.Receive, f.RecordUnwrapped(), trace.NoReason)
	case s.Address:
		if s.receive(f, l) {
			f.addressee = l
			f.users++
			c.clock.After(mac.NS2UpDelay(&f.Packet), f.onUnicast)
		}
	default:
		s.Signal = l.arrival.power
		s.overhearer.Overhear(&f.Packet, f.sender.Address)
	}
}

// passUp hands the packet in f to the layer above a listener.
func passUp(f *frame, l *listener) {
	s := l.station
	s.Signal, s.lastUp = l.arrival.power, l.end
	s.upper.Receive(&f.Packet, f.sender.Address)
}

// newFrame takes a frame from the pool.
func (c *Channel) newFrame() *frame {
	if last := len(c.spare) - 1; last >= 0 {
		f := c.spare[last]
		c.spare = c.spare[:last]
		return f
	}
	f, ended := &frame{}, c.ended
	f.onEnd = func() { c.eachListener(f, &f.nextEnd, 0, f.onEnd, ended) }
	f.onBroadcast = func() { c.eachListener(f, &f.nextUp, mac.NS2UpDelay(&f.Packet), f.onBroadcast, passUp) }
	f.onUnicast = func() {
		passUp(f, f.addressee)
		c.finishWith(f)
	}
	return f
}

func (c *Channel) finishWith(f *frame) {
	if f.users--; f.users == 0 {
		c.release(f)
	}
}

func (c *Channel) release(f *frame) {
	f.Kind, f.listeners, f.nextEnd, f.nextUp = dot11.NoFrame, f.listeners[:0], 0, 0
	c.spare = append(c.spare, f)
}
