package glomodcf

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Channel carries frames between stations.
type Channel struct {
	Config
	summed       bool // which of the two receivers the stations have
	captureRatio float64
	noise        trace.Watts

	medium   *radio.Medium
	clock    *clock.Clock
	recorder *record.Recorder
	streams  random.Streams
	stations []Station
	spare    []*frame
	lastRank uint64
}

// frame is one transmission. It returns to its channel's pool once every listener has dealt with it.
type frame struct {
	radio.Wave
	dot11.Frame
	sender  *Station
	power   protocols.Power
	corrupt bool
	rank    uint64 // among late events
	// onAirUntil keeps the frame from being reused while a receiver may yet report losing it.
	onAirUntil trace.Time

	listeners []listener
	nextTurn  int // in listeners

	onLaunch, onTravel, onEnd func()
}

// listener is a station that must act if it still has the frame at its end.
type listener struct {
	station *Station
	end     trace.Time
}

// NewChannel implements [mac.Config].
func (c *Config) NewChannel(run mac.Run) mac.Channel {
	return &Channel{
		Config: *c, summed: run.Radio.Summed, captureRatio: run.Radio.CaptureRatio, noise: run.Radio.Noise(c.DataRate),
		medium: run.Medium, clock: run.Clock, recorder: run.Recorder, streams: run.Streams,
		stations: make([]Station, run.Nodes),
		lastRank: uint64(run.Nodes), // lower ranks are the backoffs', which so beat a signal that arrives as they end
	}
}

// Finish implements [mac.Channel]. Nothing is reported late, so nothing is left to do.
func (c *Channel) Finish() {}

func (c *Channel) newFrame() *frame {
	for i, f := range slices.Backward(c.spare) {
		if f.onAirUntil < c.clock.Now() {
			last := len(c.spare) - 1
			c.spare[i], c.spare = c.spare[last], c.spare[:last]
			return f
		}
	}
	f := &frame{}
	f.onLaunch = func() { c.launch(f) }
	f.onTravel = func() { c.propagate(f, f.Travelling) }
	f.onEnd = func() { c.end(f) }
	return f
}

func (c *Channel) release(f *frame) {
	f.listeners, f.nextTurn = f.listeners[:0], 0
	c.spare = append(c.spare, f)
}

// launch puts f on the air.
func (c *Channel) launch(f *frame) {
	s, now := f.sender, c.clock.Now()
	if s.Silent() {
		c.release(f)
		return
	}
	c.lastRank++
	f.Start, f.rank, f.corrupt = now, c.lastRank, s.CorruptsOutgoing(f.Size)
	c.recorder.Frame(now, trace.Send, s.Address, f.Record(), trace.NoReason)
	s.PayToSend(now, now+f.Airtime, f.power.Drawn)
	signals := c.medium.Signals(s.Address, now, f.power.Radiated)
	if c.recorder.Packets {
		signals = f.InOrder(signals)
	}
	c.propagate(f, signals)
}

// propagate lets the first bit of f reach every node that it reaches before the next event.
func (c *Channel) propagate(f *frame, signals []radio.Signal) {
	f.Step(c.clock)
	for _, signal := range signals {
		at, due := f.Arrives(signal)
		switch {
		case !due:
		case c.summed:
			c.stations[signal.Node].senseSummed(f, at, signal.Power)
		default:
			c.stations[signal.Node].sensePairwise(f, at, signal.Power)
		}
	}
	switch {
	case len(f.Travelling) > 0:
		c.clock.Last(f.Next, f.rank, f.onTravel)
	case len(f.listeners) == 0:
		c.release(f)
	default:
		slices.SortFunc(f.listeners, func(a, b listener) int {
			return cmp.Or(cmp.Compare(a.end, b.end), cmp.Compare(a.station.Address, b.station.Address))
		})
		c.clock.At(max(c.clock.Now(), f.listeners[0].end), f.onEnd)
	}
}

// end lets the last bit of f reach each listener in turn.
func (c *Channel) end(f *frame) {
	for {
		s := f.listeners[f.nextTurn].station
		if s.lock.listener && s.lock.frame == f {
			s.receive(f)
		}
		f.nextTurn++
		if f.nextTurn == len(f.listeners) {
			c.release(f)
			return
		}
		next := max(c.clock.Now(), f.listeners[f.nextTurn].end)
		if !c.clock.Skip(next) {
			c.clock.At(next, f.onEnd)
			return
		}
	}
}
