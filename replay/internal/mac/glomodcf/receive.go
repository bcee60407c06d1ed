package glomodcf

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/trace"
)

// receive handles the intact frame that has just ended.
func (s *Station) receive(f *frame) {
	c, power := s.channel, s.lock.power
	s.lock, s.needsEIFS = lock{}, false
	if s.Battery.Empty() {
		return
	}
	if f.Receiver != s.Address && f.Receiver != protocols.Broadcast {
		s.overhear(f, power)
		return
	}
	if refusal := s.refusal(f); refusal != trace.NoReason {
		c.recorder.Frame(s.now(), trace.Drop, s.Address, f.RecordUnwrapped(), refusal)
		return
	}
	if f.Kind == dot11.Data && f.Receiver == s.Address {
		s.transmit(s.newFrame(dot11.ACK, f.Transmitter, dot11.ACKSize, c.ACKTime, 0), c.SIFS, 0)
		s.accept(f, power)
		return
	}
	s.recordReception(f)
	switch f.Kind {
	case dot11.RTS:
		cts := s.newFrame(dot11.CTS, f.Transmitter, dot11.CTSSize, c.CTSTime, f.Duration-c.SIFS-c.CTSTime)
		s.transmit(cts, c.SIFS, cts.Duration-c.SIFS-c.ACKTime+c.Slot)
	case dot11.CTS:
		s.shortTries = 0
		data := s.dataFrame()
		data.power = s.DataPower(power)
		s.transmit(data, c.SIFS, c.SIFS+c.ACKTime+c.Slot)
	case dot11.ACK:
		s.acknowledged()
	default: // a broadcast, which also ends a wait for DATA
		s.passUp(f, power)
		s.backOffIfQueued()
	}
}

// refusal returns why f does not fit the exchange that the station is in, if it does not.
func (s *Station) refusal(f *frame) trace.Reason {
	switch {
	case f.Kind == dot11.RTS && (s.lastSent != dot11.NoFrame || s.idleFrom() > s.now()),
		f.Kind == dot11.Data && (s.lastSent == dot11.RTS || s.lastSent == dot11.Data):
		return trace.Busy
	case f.Kind == dot11.CTS && s.lastSent != dot11.RTS,
		f.Kind == dot11.ACK && s.lastSent != dot11.Data:
		return trace.Unexpected
	}
	return trace.NoReason
}

// overhear handles a frame for another node. If that extends the NAV, it may end a wait, with no retry counted.
func (s *Station) overhear(f *frame, power trace.Watts) {
	now := s.now()
	if nav := now + f.Duration; nav > s.nav {
		s.nav = nav
		if s.lastSent != dot11.NoFrame && s.busyUntil <= now && s.upper.Waiting() {
			s.contend()
		}
	}
	if s.overhearer != nil && f.Tappable() {
		s.Signal = power
		s.overhearer.Overhear(&f.Packet, f.Transmitter)
	}
}

// accept passes a unicast packet up, unless it seems a duplicate. GloMoSim numbers the packets for each neighbour,
// and moves on only at an ACK. So after a packet that arrived but was given up, the next one is lost.
func (s *Station) accept(f *frame, power trace.Watts) {
	sender, recorder := f.sender, s.channel.recorder
	f.Packet.Hops++
	isNew := sender.upper.MarkArrived()
	if slices.Contains(sender.unacknowledged, s.Address) {
		recorder.Frame(s.now(), trace.Drop, s.Address, f.RecordUnwrapped(), trace.Duplicate)
		if isNew { // no other copy goes on, so this is the packet's fate
			recorder.Drop(trace.Queue, s.Address, &f.Packet, trace.Duplicate)
		}
		return
	}
	sender.unacknowledged = append(sender.unacknowledged, s.Address)
	s.recordReception(f)
	s.passUp(f, power)
}

func (s *Station) acknowledged() {
	if i := slices.Index(s.unacknowledged, s.packet.NextHop); i >= 0 {
		s.unacknowledged = slices.Delete(s.unacknowledged, i, i+1)
	}
	s.shortTries, s.longTries, s.window = 0, 0, s.channel.CWMin
	s.upper.Remove()
	s.backOffIfQueued()
}

func (s *Station) passUp(f *frame, power trace.Watts) {
	s.Signal = power
	s.upper.Receive(&f.Packet, f.Transmitter)
}

func (s *Station) recordReception(f *frame) {
	if recorder := s.channel.recorder; recorder.Frames {
		recorder.Frame(s.now(), trace.Receive, s.Address, f.RecordUnwrapped(), trace.NoReason)
	}
}
