package ns2dcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/trace"
)

// timeOut runs when a frame of ours has ended and any answer to it is overdue.
func (s *Station) timeOut() {
	if s.now() != s.timeout {
		return
	}
	c := s.config
	switch {
	case s.awaiting == dot11.RTS:
		s.retry(&s.shortTries, c.ShortRetryLimit)
	case s.awaiting != dot11.Data:
	case s.packet.NextHop == protocols.Broadcast:
		s.finishPacket()
		s.startBackoff()
	case s.dataTries() == &s.longTries:
		s.retry(&s.longTries, c.LongRetryLimit)
	default:
		s.retry(&s.shortTries, c.ShortRetryLimit)
	}
	s.resume()
}

// dataTries returns the count that a missing ACK raises.
func (s *Station) dataTries() *int {
	if s.frameSize() > s.config.RTSThreshold {
		return &s.longTries
	}
	return &s.shortTries
}

func (s *Station) retry(tries *int, limit int) {
	if *tries++; *tries < limit {
		if s.awaiting == dot11.Data {
			s.rtsConfig = s.config
		}
		s.widenWindow()
		s.startBackoff()
		return
	}
	*tries = 0 // the other count carries over to the next packet, as in ns-2
	if !s.config.quirks {
		s.shortTries, s.longTries = 0, 0
	}
	s.giveUp()
	s.finishPacket()
}

func (s *Station) giveUp() {
	c, now := s.channel, s.now()
	if s.awaiting == dot11.RTS {
		f := s.rtsFrame()
		s.record(now, trace.Drop, f.Record(), trace.RetryLimit)
		c.release(f)
	}
	f := s.dataFrame()
	dropped := f.Record()
	if s.packet.ReportFailure {
		s.unwrap(f)
		s.packet.Size = f.Packet.Size
		dropped = f.RecordUnwrapped()
		s.upper.Undeliverable(&s.packet)
	} else if s.Battery.Empty() { // no frame is logged, but the packet needs a fate
		c.recorder.Drop(trace.Queue, s.Address, &s.packet, trace.NodeDead)
	}
	s.record(now, trace.Drop, dropped, trace.RetryLimit)
	c.release(f)
}

func (s *Station) finishPacket() {
	s.holding, s.window = false, s.config.CWMin
}
