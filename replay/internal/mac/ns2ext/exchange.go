package ns2ext

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/trace"
)

// state is how far a station has come with the packet that it holds.
type state uint8

const (
	empty state = iota // it holds none
	contending
	broadcasting
	awaitingCTS
	cleared // DATA is due a SIFS after the CTS
	awaitingACK
)

// reply is a CTS or an ACK that is due a SIFS after the frame just received.
type reply struct {
	kind     dot11.Kind
	to       protocols.Address
	at       seconds
	duration trace.Time
}

// takeNext starts on the next packet, if there is one.
func (s *Station) takeNext(now seconds) {
	if s.state = empty; !s.upper.Take(&s.packet) {
		return
	}
	s.sequence++
	s.catchUpBefore(now)
	s.contend(now)
}

func (s *Station) frameSize() int32 { return s.packet.Size + dataHeader }

func (s *Station) needsRTS() bool {
	return s.packet.NextHop != protocols.Broadcast && s.frameSize() > s.config.rtsThreshold
}

// attempt sends the held packet, or asks leave to.
func (s *Station) attempt(now seconds) {
	switch {
	case s.packet.NextHop == protocols.Broadcast:
		f := s.dataFrame()
		f.Packet.Hops++ // for all its listeners at once
		s.await(broadcasting, s.transmit(f, now, s.Power))
	case s.needsRTS():
		s.await(awaitingCTS, s.transmit(s.rtsFrame(), now, s.Power)+s.patience())
	default:
		s.await(awaitingACK, s.transmit(s.dataFrame(), now, s.Power)+s.patience())
	}
}

// patience returns how long after its own frame a station waits for the whole of the reply.
func (s *Station) patience() seconds {
	return s.config.sifs + s.config.replyTime + secondsOf(allowance)
}

func (s *Station) newFrame(kind dot11.Kind, to protocols.Address, size int32, scheme radio.Modulation) *frame {
	f := s.channel.newFrame()
	f.sender, f.Transmitter, f.Receiver, f.Duration = s, s.Address, to, 0
	f.Kind, f.Size, f.modulation, f.airtime = kind, size, scheme, s.config.airtime(size, scheme)
	return f
}

// dataModulation returns the scheme of the held packet, which only a flow can choose.
func (s *Station) dataModulation() radio.Modulation {
	if s.packet.Class != trace.Data {
		return 0
	}
	return radio.Modulation(s.channel.recorder.Scenario.Flows[s.packet.Flow].Modulation)
}

func (s *Station) rtsFrame() *frame {
	c := s.config
	f := s.newFrame(dot11.RTS, s.packet.NextHop, rtsSize, c.basic)
	f.Duration = durationField(3*c.sifs + 2*c.replyTime + c.airtime(s.frameSize(), s.dataModulation()))
	return f
}

func (s *Station) dataFrame() *frame {
	f := s.newFrame(dot11.Data, s.packet.NextHop, s.frameSize(), s.dataModulation())
	f.Packet, f.sequence = s.packet, s.sequence
	if f.Receiver != protocols.Broadcast {
		f.Duration = durationField(s.config.sifs + s.config.replyTime)
	}
	return f
}

// transmit puts f on the air, and returns when it ends.
func (s *Station) transmit(f *frame, now seconds, power protocols.Power) (end seconds) {
	end = now + f.airtime
	s.catchUpBefore(now)
	s.startSending(now, end)
	if !s.Absent() {
		s.record(trace.Send, f.Record(), trace.NoReason)
	}
	if s.Silent() { // the MAC carries on, as the plain one does
		s.channel.release(f)
		return end
	}
	f.corrupt = s.CorruptsOutgoing(f.Size)
	s.paySending(end, power.Drawn)
	s.channel.launch(f, now, power.Radiated)
	return end
}

// await enters a state that lasts at most until the given time.
func (s *Station) await(next state, until seconds) {
	s.state, s.timeout = next, until
	s.channel.clock.At(max(until.onClock(), s.channel.clock.Now()), s.onTimeout)
}

// timeOut ends the state that await entered, unless a frame has done so.
func (s *Station) timeOut() {
	now := s.timeout
	if now == never || now.onClock() > s.channel.clock.Now() {
		return
	}
	s.timeout = never
	s.catchUpBefore(now)
	switch c := s.config; {
	case s.state == broadcasting:
		s.finishPacket(now)
	case s.state == cleared:
		s.await(awaitingACK, s.transmit(s.dataFrame(), now, s.DataPower(s.ctsPower))+s.patience())
	case s.state == awaitingACK && s.needsRTS():
		s.retry(now, &s.longTries, c.longRetryLimit)
	default:
		s.retry(now, &s.shortTries, c.shortRetryLimit)
	}
}

func (s *Station) retry(now seconds, tries *int, limit int) {
	if *tries++; *tries >= limit {
		s.giveUp()
		s.finishPacket(now)
		return
	}
	s.window = min(2*s.window+1, s.config.cwMax)
	s.startBackoff(now)
	s.contend(now)
}

func (s *Station) giveUp() {
	c := s.channel
	if s.state == awaitingCTS {
		f := s.rtsFrame()
		s.record(trace.Drop, f.Record(), trace.RetryLimit)
		c.release(f)
	}
	f := s.dataFrame()
	if s.packet.ReportFailure {
		if s.config.quirks {
			s.packet.Size = f.Size
			c.recorder.Quirk(keptHeader)
		}
		s.upper.Undeliverable(&s.packet)
	} else if s.Battery.Empty() { // no frame is logged, but the packet needs a fate
		c.recorder.Drop(trace.Queue, s.Address, &s.packet, trace.NodeDead)
	}
	s.record(trace.Drop, f.Record(), trace.RetryLimit)
	c.release(f)
}

// finishPacket starts the backoff that follows every packet, whether or not another is waiting.
func (s *Station) finishPacket(now seconds) {
	s.window, s.shortTries, s.longTries, s.timeout = s.config.cwMin, 0, 0, never
	s.startBackoff(now)
	s.takeNext(now)
}

// receive handles an intact unicast frame for this node, and reports whether its packet goes up.
func (s *Station) receive(f *frame, l *listener) bool {
	now, c := l.end, s.config
	if f.Kind == dot11.Data {
		return s.receiveData(f, now)
	}
	if s.channel.recorder.Frames {
		s.record(trace.Receive, f.Record(), trace.NoReason)
	}
	switch {
	case f.Kind == dot11.RTS && s.navUntil <= now:
		s.answer(reply{dot11.CTS, f.Transmitter, now + c.sifs,
			durationField(secondsOf(f.Duration) - c.sifs - c.replyTime)})
	case f.Kind == dot11.CTS && s.state == awaitingCTS:
		s.shortTries, s.ctsPower = 0, l.arrival.power
		s.await(cleared, now+c.sifs)
	case f.Kind == dot11.ACK && s.state == awaitingACK:
		s.finishPacket(now)
	}
	return false
}

func (s *Station) receiveData(f *frame, now seconds) bool {
	s.answer(reply{kind: dot11.ACK, to: f.Transmitter, at: now + s.config.sifs})
	f.Packet.Hops++
	// A sender keeps a packet until it is done with it, so it can stand in for a table of sequence numbers.
	if f.sender.accepted == f.sequence {
		s.record(trace.Drop, f.RecordUnwrapped(), trace.Duplicate)
		return false
	}
	f.sender.accepted, f.sender.acceptedAt = f.sequence, s.channel.clock.Now()
	if s.channel.recorder.Frames {
		s.record(trace.Receive, f.RecordUnwrapped(), trace.NoReason)
	}
	return true
}

// answer schedules a reply, unless one is due already.
func (s *Station) answer(r reply) {
	if s.reply.kind == dot11.NoFrame {
		s.reply = r
		s.channel.clock.At(r.at.onClock(), s.onReply)
	}
}

// sendReply does so whatever the medium is like.
func (s *Station) sendReply() {
	r := s.reply
	s.reply.kind = dot11.NoFrame
	f := s.newFrame(r.kind, r.to, replySize, s.config.basic)
	f.Duration = r.duration
	s.transmit(f, r.at, s.Power)
}
