package mac

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// timeOut runs when a frame of ours has ended and any answer to it is overdue.
func (s *Station) timeOut() {
	if s.now() != s.timeout || s.Battery.Empty() {
		return
	}
	c := s.channel
	switch {
	case s.awaiting == rts:
		s.retry(&s.shortTries, c.shortRetryLimit)
	case s.awaiting != data:
	case s.packet.NextHop == protocols.Broadcast:
		s.finishPacket()
		s.startBackoff()
	case s.dataTries() == &s.longTries:
		s.retry(&s.longTries, c.longRetryLimit)
	default:
		s.retry(&s.shortTries, c.shortRetryLimit)
	}
	s.resume()
}

// dataTries returns the count that a missing ACK raises.
func (s *Station) dataTries() *int {
	if s.frameSize() > s.channel.rtsThreshold {
		return &s.longTries
	}
	return &s.shortTries
}

func (s *Station) retry(tries *int, limit int) {
	if *tries++; *tries < limit {
		s.widenWindow()
		s.startBackoff()
		return
	}
	*tries = 0 // the other count carries over to the next packet, as in ns-2
	s.giveUp()
	s.finishPacket()
}

func (s *Station) giveUp() {
	c, now := s.channel, s.now()
	if s.awaiting == rts {
		f := s.rtsFrame()
		c.recorder.Frame(now, trace.Drop, s.address, f.record(), trace.RetryLimit)
		c.release(f)
	}
	f := s.dataFrame()
	dropped := f.record()
	if s.packet.ReportFailure {
		dropped = f.recordUnwrapped()
		s.upper.Undeliverable(&s.packet)
	}
	c.recorder.Frame(now, trace.Drop, s.address, dropped, trace.RetryLimit)
	c.release(f)
}

func (s *Station) finishPacket() {
	s.holding, s.window = false, s.channel.cwMin
}
