// Package traffic decides when each flow hands a packet to its node.
package traffic

import (
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

// Send takes a packet from a flow.
type Send func(size, seq int32)

// Start schedules flow, which must be CBR or recorded.
func Start(flow *trace.Flow, c *clock.Clock, jitter random.Stream, send Send) {
	if flow.Kind == trace.Recorded {
		startRecorded(flow.Packets, c, send)
		return
	}
	source := &cbr{flow: flow, clock: c, jitter: jitter, send: send, size: flow.PacketSize, rate: flow.Rate, due: trace.Never}
	source.onTimer = source.sendIfDue
	for _, step := range flow.Steps {
		c.At(step.At, func() { source.obey(step) })
	}
}

func startRecorded(packets []trace.RecordedPacket, c *clock.Clock, send Send) {
	var sendNext func()
	schedule := func() {
		if len(packets) > 0 {
			c.At(packets[0].At, sendNext)
		}
	}
	sendNext = func() {
		send(packets[0].Size, packets[0].Seq)
		packets = packets[1:]
		schedule()
	}
	schedule()
}

// cbr is ns-2's CBR application on its UDP agent.
type cbr struct {
	flow    *trace.Flow
	clock   *clock.Clock
	jitter  random.Stream
	send    Send
	onTimer func()

	size     int
	rate     trace.BitRate
	messages int
	seq      int32
	due      trace.Time
	// seconds is the unrounded time of the last message, so that rounding to nanoseconds does not add up.
	seconds float64
}

func (s *cbr) obey(step trace.Step) {
	switch step.Action {
	case trace.Start:
		s.seconds = step.At.Seconds()
		s.sendMessage()
	case trace.Stop:
		s.due = trace.Never
	case trace.Change:
		s.size, s.rate = step.PacketSize, step.Rate
	}
}

func (s *cbr) sendIfDue() {
	if s.clock.Now() == s.due {
		s.sendMessage()
	}
}

func (s *cbr) sendMessage() {
	for left := s.size; left > 0; s.seq++ {
		size := left
		if s.flow.SegmentSize > 0 {
			size = min(left, s.flow.SegmentSize)
		}
		s.send(int32(size), s.seq)
		left -= size
	}
	gap := float64(8*s.size) / float64(s.rate)
	if s.flow.Jitter {
		gap = float64(gap * (0.5 + s.jitter.Float64()))
	}
	s.messages++
	if s.flow.MaxPackets > 0 && s.messages >= s.flow.MaxPackets {
		s.due = trace.Never
		return
	}
	s.seconds += gap
	s.due = max(trace.Seconds(s.seconds), s.clock.Now()+1)
	s.clock.At(s.due, s.onTimer)
}
