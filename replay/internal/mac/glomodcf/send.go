package glomodcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/trace"
)

// attempt sends the head of the queue, or asks leave to, once the backoff has ended.
func (s *Station) attempt() {
	c := s.channel
	switch {
	case s.packet.NextHop == protocols.Broadcast:
		f := s.dataFrame()
		f.Packet.Hops++ // for all its listeners at once
		s.transmit(f, turnaround, 0)
	case s.usesRTS():
		s.transmit(s.rtsFrame(), turnaround, c.SIFS+c.CTSTime+c.Slot)
	default:
		s.transmit(s.dataFrame(), turnaround, c.SIFS+c.ACKTime+c.Slot)
	}
}

func (s *Station) usesRTS() bool { return frameSize(&s.packet) >= s.channel.RTSThreshold }

func (s *Station) newFrame(kind dot11.Kind, to protocols.Address, size int32, airtime, duration trace.Time) *frame {
	f := s.channel.newFrame()
	f.sender, f.power, f.Transmitter, f.Receiver = s, s.Power, s.Address, to
	f.Kind, f.Size, f.Airtime, f.Duration = kind, size, airtime, dot11.WholeMicroseconds(duration)
	return f
}

func (s *Station) rtsFrame() *frame {
	c := s.channel
	rest := 3*c.SIFS + c.CTSTime + c.Airtime(frameSize(&s.packet), c.DataRate) + c.ACKTime
	return s.newFrame(dot11.RTS, s.packet.NextHop, dot11.RTSSize, c.RTSTime, rest)
}

func (s *Station) dataFrame() *frame {
	c, size := s.channel, frameSize(&s.packet)
	rate, rest := c.DataRate, c.SIFS+c.ACKTime
	if s.packet.NextHop == protocols.Broadcast {
		rate, rest = c.BasicRate, 0
	}
	f := s.newFrame(dot11.Data, s.packet.NextHop, size, c.Airtime(size, rate), rest)
	f.Packet = s.packet
	return f
}

// transmit commits the station to f, which reaches the air after lead. It times out patience after the frame's end.
func (s *Station) transmit(f *frame, lead, patience trace.Time) {
	c, now := s.channel, s.now()
	s.contending = false
	s.endIdlePeriod(now)
	s.lock.spoil()
	s.lastSent, s.sentUntil = f.Kind, now+lead+f.Airtime
	s.timeout = s.sentUntil + patience
	c.clock.At(now+lead, f.onLaunch)
	c.clock.At(s.timeout, s.onTimeout)
}

// timeOut runs when a frame of ours has ended and any answer to it is overdue.
func (s *Station) timeOut() {
	if s.now() != s.timeout || s.Battery.Empty() {
		return
	}
	c := s.channel
	switch {
	case s.lastSent == dot11.RTS:
		s.retry(&s.shortTries, c.ShortRetryLimit)
	case s.lastSent != dot11.Data:
	case s.packet.NextHop == protocols.Broadcast:
		s.upper.Remove()
	case s.usesRTS():
		s.retry(&s.longTries, c.LongRetryLimit)
	default:
		s.retry(&s.shortTries, c.ShortRetryLimit)
	}
	s.backOffIfQueued()
}

// retry counts a failed attempt. The counts and the window belong to the node, whichever packet is next.
func (s *Station) retry(tries *int, limit int) {
	*tries++
	if *tries < limit {
		s.window = s.channel.Widen(s.window)
		return
	}
	*tries, s.window = 0, s.channel.CWMin
	s.giveUp()
}

func (s *Station) giveUp() {
	c, f := s.channel, s.dataFrame()
	s.upper.Remove()
	if s.packet.ReportFailure {
		s.upper.Undeliverable(&s.packet)
	}
	c.recorder.Frame(s.now(), trace.Drop, s.Address, f.RecordUnwrapped(), trace.RetryLimit)
	c.release(f)
}
