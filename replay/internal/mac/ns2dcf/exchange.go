package ns2dcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/trace"
)

// response is the frame that is due a SIFS after the one just received.
type response struct {
	kind     dot11.Kind
	to       protocols.Address
	duration trace.Time  // of a CTS
	ctsPower trace.Watts // before DATA
}

// attempt sends the held packet, or asks leave to, once its backoff has ended.
func (s *Station) attempt() {
	var f *frame
	var patience trace.Time
	switch c := s.config; {
	case s.packet.NextHop == protocols.Broadcast:
		f = s.dataFrame()
		f.Packet.Hops++ // for all its listeners at once
	case s.frameSize() < s.rtsConfig.RTSThreshold:
		f, patience = s.dataFrame(), c.SIFS+c.ACKTime+allowance
	default:
		f = s.rtsFrame()
		patience = max(0, c.RTSTime+c.SIFS+c.CTSTime+allowance-f.Airtime) // by today's config, even if the RTS is older
	}
	if lateness := s.channel.Lockstep.Lateness; lateness != nil {
		f.shortened = lateness(s.Address)
		f.Airtime -= f.shortened
	}
	s.transmit(f, patience, s.Power)
}

func (s *Station) newFrame(kind dot11.Kind, to protocols.Address, size int32, airtime, duration trace.Time) *frame {
	f := s.channel.newFrame()
	f.sender, f.Transmitter, f.Receiver, f.shortened = s, s.Address, to, 0
	f.Kind, f.Size, f.Airtime, f.Duration = kind, size, airtime, dot11.WholeMicroseconds(duration)
	return f
}

func (s *Station) frameSize() int32 { return s.packet.Size + dataHeader + s.dataConfig.plcpSize }

// unwrap gives the packet in f the size that is left once s has taken off the headers, which it assumes are like its own.
func (s *Station) unwrap(f *frame) { f.Packet.Size = max(0, f.Size-dataHeader-s.config.plcpSize) }

func (s *Station) rtsFrame() *frame {
	c := s.rtsConfig
	rest := 3*c.SIFS + c.CTSTime + s.dataConfig.airtime(s.frameSize(), s.dataConfig.DataRate) + c.ACKTime
	return s.newFrame(dot11.RTS, s.packet.NextHop, c.sizeOf(dot11.RTSSize), c.RTSTime, rest)
}

func (s *Station) dataFrame() *frame {
	c, size := s.dataConfig, s.frameSize()
	rate, rest := c.DataRate, c.SIFS+c.ACKTime
	if s.packet.NextHop == protocols.Broadcast {
		rate, rest = c.BasicRate, 0
	}
	f := s.newFrame(dot11.Data, s.packet.NextHop, size, c.airtime(size, rate), rest)
	f.Packet = s.packet
	return f
}

// transmit sends f, and times out patience after its end.
func (s *Station) transmit(f *frame, patience trace.Time, power protocols.Power) {
	c, now := s.channel, s.now()
	if s.idleAt(now) {
		s.pauseBackoff(now)
	}
	s.spoilLocked()
	f.Start = now
	s.awaiting, s.sentUntil = f.Kind, now+f.Airtime
	s.Part |= engaged
	s.timeout = s.sentUntil + patience
	c.clock.At(s.timeout, s.onTimeout)

	switch {
	case s.Absent(), s.Battery.Empty():
	case c.recorder.FrameSent != nil:
		c.recorder.FrameSent(now, c.recorder.IDs[s.Address])
	default:
		s.record(now, trace.Send, f.Record(), trace.NoReason)
	}
	f.corrupt = !s.Battery.Empty() && s.CorruptsOutgoing(f.Size)
	if s.Silent() { // the MAC carries on, as in ns-2
		c.release(f)
		return
	}
	s.PayToSend(now, s.sentUntil, power.Drawn)
	c.launch(f, power.Radiated)
}

// receive handles an intact unicast frame, and reports whether its packet goes up.
func (s *Station) receive(f *frame, power trace.Watts) bool {
	c := s.channel
	s.unwrap(f)
	refusal := s.refusal(f)
	switch {
	case refusal != trace.NoReason:
		s.record(s.now(), trace.Drop, f.RecordUnwrapped(), refusal)
		return false
	case f.Kind == dot11.Data:
		return s.receiveData(f)
	case c.recorder.Frames:
		s.record(s.now(), trace.Receive, f.Record(), trace.NoReason)
	}
	switch f.Kind {
	case dot11.RTS:
		s.response = response{kind: dot11.CTS, to: f.sender.Address,
			duration: dot11.WholeMicroseconds(f.Duration - s.config.SIFS - s.config.CTSTime)}
	case dot11.CTS:
		s.shortTries = 0
		if s.frameSize() < s.config.RTSThreshold { // which was raised since the RTS was built: the DATA backs off anew
			s.rtsConfig = s.config
			break
		}
		s.response = response{kind: dot11.Data, ctsPower: power}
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
	case f.Kind == dot11.RTS && (s.awaiting != dot11.NoFrame || s.response.kind != dot11.NoFrame),
		f.Kind == dot11.Data && f.Size >= s.config.RTSThreshold && s.awaiting != dot11.CTS,
		f.Kind == dot11.Data && f.Size < s.config.RTSThreshold && (s.response.kind != dot11.NoFrame || s.awaiting == dot11.CTS):
		return trace.Busy
	case f.Kind == dot11.CTS && s.awaiting != dot11.RTS,
		f.Kind == dot11.ACK && (s.awaiting != dot11.Data || s.packet.NextHop == protocols.Broadcast):
		return trace.Unexpected
	}
	return trace.NoReason
}

func (s *Station) receiveData(f *frame) bool {
	c := s.channel
	s.response = response{kind: dot11.ACK, to: f.sender.Address}
	if s.awaiting == dot11.CTS || s.awaiting == dot11.NoFrame { // otherwise the ACK waits for our own timeout
		s.resume()
	}
	f.Packet.Hops++
	// A sender keeps a packet until it is done with it, so it can stand in for a table of sequence numbers.
	if f.sender.acceptedAt != 0 {
		s.record(s.now(), trace.Drop, f.RecordUnwrapped(), trace.Duplicate)
		return false
	}
	f.sender.acceptedAt = s.now()
	if c.recorder.Frames {
		s.record(s.now(), trace.Receive, f.RecordUnwrapped(), trace.NoReason)
	}
	return true
}

// resume ends the wait that followed our last frame, and goes on with whatever is next.
func (s *Station) resume() {
	now := s.now()
	s.catchUp(now)
	s.awaiting, s.timeout, s.IdleFrom = dot11.NoFrame, 0, max(s.IdleFrom, now)
	switch {
	case s.response.kind != dot11.NoFrame:
		s.channel.clock.After(s.config.SIFS, s.onRespond)
	case s.holding:
		s.contend()
	default:
		s.takeNext()
	}
}

// respond runs a SIFS after a frame that calls for an answer. Only an ACK may go into a busy medium.
func (s *Station) respond() {
	c, r := s.config, s.response
	s.response.kind = dot11.NoFrame
	switch {
	case r.kind == dot11.ACK:
		s.transmit(s.newFrame(dot11.ACK, r.to, c.sizeOf(dot11.ACKSize), c.ACKTime, 0), 0, s.Power)
	case !s.idleAt(s.now()):
		if r.kind == dot11.Data {
			s.widenWindow()
		}
		s.Wake()
		if s.holding {
			s.contend()
		}
	case r.kind == dot11.CTS:
		s.transmit(s.newFrame(dot11.CTS, r.to, c.sizeOf(dot11.CTSSize), c.CTSTime, r.duration), r.duration-c.SIFS-c.ACKTime+allowance, s.Power)
	default:
		s.transmit(s.dataFrame(), c.SIFS+c.ACKTime+allowance, s.DataPower(r.ctsPower))
	}
}
