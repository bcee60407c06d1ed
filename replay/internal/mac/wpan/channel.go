package wpan

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Channel carries frames between stations.
type Channel struct {
	Config
	captureRatio float64
	drawsTwice   bool // see secondDraw
	medium       *radio.Medium
	clock        *clock.Clock
	recorder     *record.Recorder
	streams      random.Streams
	nextUID      *int64
	stations     []Station

	spare        []*frame
	underWay     []*frame // those with signals yet to arrive
	sent         uint64
	hasLinksDown bool
	described    record.Frame
}

// NewChannel implements [mac.Config].
func (c *Config) NewChannel(run mac.Run) mac.Channel {
	return &Channel{Config: *c, captureRatio: run.Radio.CaptureRatio, medium: run.Medium, clock: run.Clock,
		recorder: run.Recorder, streams: run.Streams, nextUID: run.NextUID, stations: make([]Station, run.Nodes),
		drawsTwice: c.quirks && run.Radio.Propagation == radio.Shadowing}
}

// Finish implements [mac.Channel]. It gives a fate to the packets that were accepted, and have not gone up yet.
func (c *Channel) Finish() {
	for i := range c.stations {
		s := &c.stations[i]
		s.abandon(s.accepted, trace.RunEnded)
		s.abandon(s.rising, trace.RunEnded)
	}
}

func (c *Channel) newFrame() *frame {
	if last := len(c.spare) - 1; last >= 0 {
		f := c.spare[last]
		c.spare, f.users = c.spare[:last], 1
		return f
	}
	f := &frame{users: 1}
	f.onTravel = func() {
		c.underWay = slices.DeleteFunc(c.underWay, func(other *frame) bool { return other == f })
		c.propagate(f, f.Travelling)
	}
	f.onOverheard = func() { c.passOverheard(f) }
	return f
}

func (c *Channel) release(f *frame) {
	if f.users--; f.users == 0 {
		c.spare = append(c.spare, f)
	}
}

// launch puts f on the air. It must be the last thing that the running event does.
func (c *Channel) launch(f *frame, sender *Station) {
	c.sent++
	f.serial, f.Start = c.sent, c.clock.Now()
	var signals []radio.Signal
	if c.drawsTwice {
		signals = c.medium.SignalsDrawnTwice(sender.Address, f.Start, sender.Power.Radiated, c.senseThreshold)
	} else {
		signals = c.medium.Copies(&sender.Transceiver, f.Start, sender.Power.Radiated)
	}
	if c.recorder.Packets {
		signals = f.InOrder(signals)
	}
	c.propagate(f, signals)
}

func (c *Channel) senseThreshold(node protocols.Address) trace.Watts {
	return c.stations[node].ThresholdWhenOn()
}

// propagate lets the first bit of f reach every node that it reaches before the next event.
func (c *Channel) propagate(f *frame, signals []radio.Signal) {
	f.Step(c.clock)
	for _, signal := range signals {
		if at, due := f.Arrives(signal); due {
			c.stations[signal.Node].sense(f, at, signal.Power)
		}
	}
	if len(f.Travelling) > 0 {
		c.underWay = append(c.underWay, f)
		c.clock.Last(f.Next, f.rank(), f.onTravel)
		return
	}
	if len(f.overhearers) > 0 {
		c.awaitOverheard(f)
	}
	c.release(f)
}

// rank orders the events of frames that are due in one nanosecond, the same whether or not a run is traced.
// Each frame has a range of ranks, of which this is the first.
func (f *frame) rank() uint64 { return f.serial % (1 << 20) << (distanceBits + addressBits) }

const distanceBits, addressBits = 24, 17

// rankAt orders a frame's ends by distance, which the power tells where rounding has made the times equal.
func (f *frame) rankAt(node protocols.Address, power trace.Watts) uint64 {
	weakness := uint64(^math.Float32bits(float32(power)) << 1 >> (32 - distanceBits))
	return f.rank() | weakness<<addressBits | uint64(node)
}

// signalWins tosses a coin for the edge of a signal that is due at the very instant of something else at s.
// Every time here is a multiple of 32 µs from some frame's edge, so that happens often. In ns-2, rounding decides.
func (s *Station) signalWins() bool {
	if s.ties == nil {
		s.ties = s.channel.streams(random.Ties, int(s.Address))
	}
	return s.ties.IntN(2) == 1
}

// admitTies lets the edges that are due at s just now come before the running timer, if they win their toss.
func (s *Station) admitTies() {
	now := s.now()
	if s.lockedUntil == now && s.locked != nil && s.signalWins() {
		s.finishLocked()
	}
	if len(s.channel.underWay) > 0 {
		s.admitArrivals(now)
	}
}

func (s *Station) admitArrivals(now trace.Time) {
	for _, f := range s.channel.underWay {
		for i, signal := range f.Travelling {
			if signal.Node != s.Address {
				continue
			}
			if f.Start+signal.Delay == now && s.signalWins() {
				f.Travelling = slices.Delete(f.Travelling, i, i+1)
				s.sense(f, now, signal.Power)
			}
			break
		}
	}
}
