package tcp

import (
	"slices"

	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/trace"
)

// Sink is the end of a connection that acknowledges.
type Sink struct {
	send    Send
	delay   trace.Time
	timer   *timer
	inOrder int32
	early   []int32 // segments beyond a gap, rising

	lastAck int32
	echo    trace.Time // the timestamp that acks carry

	mostBlocks int
	blocks     []Block
}

// NewSink returns the sink of flow.
func NewSink(config *Config, flow *trace.Flow, c *clock.Clock, send Send) *Sink {
	s := &Sink{send: send, delay: flow.TCP.DelayedAck, inOrder: -1, lastAck: -1, mostBlocks: flow.TCP.As(config.variant).SackBlocks}
	s.timer = newTimer(c, s.acknowledge)
	return s
}

// Receive takes a segment, with its timestamp if it has one.
func (s *Sink) Receive(seq int32, sent trace.Time) {
	if sent >= s.echo && seq <= s.lastAck+1 {
		s.echo = sent
	}
	if at, known := slices.BinarySearch(s.early, seq); !known && seq > s.inOrder {
		s.early = slices.Insert(s.early, at, seq)
	}
	joined := 0
	for ; joined < len(s.early) && s.early[joined] == s.inOrder+1; joined++ {
		s.inOrder++
	}
	s.early = slices.Delete(s.early, 0, joined)
	if s.mostBlocks > 0 {
		s.report(seq)
	}

	if s.delay > 0 && seq > 0 && seq == s.inOrder && len(s.early) == 0 && !s.timer.running() {
		s.timer.start(s.delay)
		return
	}
	s.timer.stop()
	s.acknowledge()
}

func (s *Sink) acknowledge() {
	s.lastAck = s.inOrder
	s.send(int32(trace.TCPHeaderSize+blockSize*len(s.blocks)), s.inOrder)
}

// Echo returns the timestamp that the latest ack carries.
func (s *Sink) Echo() trace.Time { return s.echo }

// Reset forgets every segment.
func (s *Sink) Reset() {
	s.inOrder, s.lastAck, s.early, s.blocks = -1, -1, nil, nil
	s.timer.stop()
}

// Blocks returns what the latest ack lists. They are valid until the next segment.
func (s *Sink) Blocks() []Block { return s.blocks }
