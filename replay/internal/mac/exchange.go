package mac

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// response is the frame that is due a SIFS after the one just received.
type response struct {
	kind     frameKind
	to       protocols.Address
	duration trace.Time  // of a CTS
	ctsPower trace.Watts // before DATA
}

// attempt sends the held packet, or asks leave to, once its backoff has ended.
func (s *Station) attempt() {
	c := s.channel
	switch {
	case s.packet.NextHop == protocols.Broadcast:
		f := s.dataFrame()
		f.packet.Hops++ // for all its listeners at once
		s.transmit(f, 0, s.power)
	case s.frameSize() < c.rtsThreshold:
		s.transmit(s.dataFrame(), c.sifs+c.ackTime+c.allowance, s.power)
	default:
		s.transmit(s.rtsFrame(), c.sifs+c.ctsTime+c.allowance, s.power)
	}
}

func (s *Station) newFrame(kind frameKind, to protocols.Address, size int32, airtime, duration trace.Time) *frame {
	f := s.channel.newFrame()
	f.kind, f.sender, f.receiver, f.size, f.airtime, f.duration = kind, s, to, size, airtime, wholeMicroseconds(duration)
	return f
}

func (s *Station) frameSize() int32 { return s.channel.frameSize(&s.packet) }

func (s *Station) rtsFrame() *frame {
	c := s.channel
	rest := 3*c.sifs + c.ctsTime + c.airtime(s.frameSize(), c.DataRate) + c.ackTime
	return s.newFrame(rts, s.packet.NextHop, rtsSize, c.rtsTime, rest)
}

func (s *Station) dataFrame() *frame {
	c, size := s.channel, s.frameSize()
	rate, rest := c.DataRate, c.sifs+c.ackTime
	if s.packet.NextHop == protocols.Broadcast {
		rate, rest = c.basicRate, 0
	}
	f := s.newFrame(data, s.packet.NextHop, size, c.airtime(size, rate), rest)
	f.packet = s.packet
	return f
}

// transmit sends f, and times out patience after its end.
func (s *Station) transmit(f *frame, patience trace.Time, power protocols.Power) {
	c, now := s.channel, s.now()
	if s.idleAt(now) {
		s.pauseBackoff(now)
	}
	s.spoilLocked()
	s.unhindered = false
	f.start, f.corrupt = now, c.errorsOut.corrupts(f, s.errors)
	s.awaiting, s.sentUntil, s.engaged = f.kind, now+f.airtime, true
	s.timeout = s.sentUntil + patience
	c.clock.At(s.timeout, s.onTimeout)

	c.recorder.Frame(now, trace.Send, s.address, f.record(), trace.NoReason)
	if s.Battery.Fitted() {
		s.Battery.Transmit(now, s.sentUntil, power.Drawn)
		if s.Battery.Empty() { // the frame still goes out whole
			c.recorder.Battery(now, s.address)
		}
	}
	c.launch(f, power.Radiated)
}

// receive handles an intact unicast frame, and reports whether its packet goes up.
func (s *Station) receive(f *frame, power trace.Watts) bool {
	c := s.channel
	refusal := s.refusal(f)
	switch {
	case refusal != trace.NoReason:
		c.recorder.Frame(s.now(), trace.Drop, s.address, f.recordUnwrapped(), refusal)
		return false
	case f.kind == data:
		return s.receiveData(f)
	case c.recorder.Frames:
		c.recorder.Frame(s.now(), trace.Receive, s.address, f.record(), trace.NoReason)
	}
	switch f.kind {
	case rts:
		s.response = response{kind: cts, to: f.sender.address, duration: f.duration - c.sifs - c.ctsTime}
	case cts:
		s.shortTries = 0
		s.response = response{kind: data, ctsPower: power}
	default:
		*s.dataTries() = 0
		s.finishPacket()
		s.startBackoff()
	}
	s.resume()
	return false
}

// refusal returns why f does not fit the exchange that the station is in, if it does not.
func (s *Station) refusal(f *frame) trace.Reason {
	switch {
	case f.kind == rts && (s.awaiting != noFrame || s.response.kind != noFrame),
		f.kind == rts && s.channel.glomosim && !s.idleAt(s.now()),
		f.kind == data && f.size >= s.channel.rtsThreshold && s.awaiting != cts,
		f.kind == data && f.size < s.channel.rtsThreshold && (s.response.kind != noFrame || s.awaiting == cts):
		return trace.Busy
	case f.kind == cts && s.awaiting != rts,
		f.kind == ack && (s.awaiting != data || s.packet.NextHop == protocols.Broadcast):
		return trace.Unexpected
	}
	return trace.NoReason
}

func (s *Station) receiveData(f *frame) bool {
	c := s.channel
	s.response = response{kind: ack, to: f.sender.address}
	if s.awaiting == cts || s.awaiting == noFrame { // otherwise the ACK waits for our own timeout
		s.resume()
	}
	f.packet.Hops++
	// A sender keeps a packet until it is done with it, so it can stand in for a table of sequence numbers.
	if f.sender.acceptedAt != 0 {
		c.recorder.Frame(s.now(), trace.Drop, s.address, f.recordUnwrapped(), trace.Duplicate)
		return false
	}
	f.sender.acceptedAt = s.now()
	if c.recorder.Frames {
		c.recorder.Frame(s.now(), trace.Receive, s.address, f.recordUnwrapped(), trace.NoReason)
	}
	return true
}

// resume ends the wait that followed our last frame, and goes on with whatever is next.
func (s *Station) resume() {
	now := s.now()
	s.catchUp(now)
	s.awaiting, s.timeout, s.idleFrom = noFrame, 0, max(s.idleFrom, now)
	switch {
	case s.response.kind != noFrame:
		s.channel.clock.After(s.channel.sifs, s.onRespond)
	case s.holding:
		s.contend()
	default:
		s.takeNext()
	}
}

// respond runs a SIFS after a frame that calls for an answer. In ns-2, only an ACK may go into a busy medium.
func (s *Station) respond() {
	c, r := s.channel, s.response
	s.response.kind = noFrame
	switch {
	case s.Battery.Empty():
	case r.kind == ack:
		s.transmit(s.newFrame(ack, r.to, ackSize, c.ackTime, 0), 0, s.power)
	case !c.glomosim && !s.idleAt(s.now()):
		if r.kind == data {
			s.widenWindow()
		}
		s.Wake()
		if s.holding {
			s.contend()
		}
	case r.kind == cts:
		s.transmit(s.newFrame(cts, r.to, ctsSize, c.ctsTime, r.duration), r.duration-c.sifs-c.ackTime+c.allowance, s.power)
	default:
		s.transmit(s.dataFrame(), c.sifs+c.ackTime+c.allowance, s.dataPower(r.ctsPower))
	}
}

func (s *Station) dataPower(ctsPower trace.Watts) protocols.Power {
	if s.choosePower == nil {
		return s.power
	}
	power := s.choosePower(ctsPower)
	return protocols.Power{Radiated: min(power.Radiated, s.power.Radiated), Drawn: max(power.Drawn, 0)}
}
