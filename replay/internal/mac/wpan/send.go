package wpan

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// outgoing is a frame that a node has to send: the one for its packet, or a command.
type outgoing struct {
	header
	pending  bool
	stalled  bool // it waits until the node has sent an ACK, or has ended a scan
	arrived  bool // the next hop has the packet
	isLate   bool // it is a poll that has had its answer
	timeouts int
	forgiven int // timeouts that no longer count; see extraRetries
}

// forgive restarts the count of timeouts, if the frame is for a node that has just been heard.
func (o *outgoing) forgive(heard protocols.Address) {
	if o.to == heard {
		o.timeouts, o.forgiven = 0, o.forgiven+o.timeouts
	}
}

// takeNext gets a packet from the queue, if there is one.
func (s *Station) takeNext() {
	if !s.upper.Take(&s.packet) {
		return
	}
	p := &s.packet
	s.data = outgoing{pending: true, header: header{from: s.Address, to: p.NextHop, uid: p.UID,
		wantsACK: s.acks && p.NextHop != protocols.Broadcast}}
	if p.Size > 0xff && s.acts(wrappedSize) || p.Size < 0 { // the latter has wrapped round at an earlier hop
		p.Size &= 0xff
	}
	if !s.channel.quirks && p.Size > LongestPayload {
		s.data.later = (p.Size - 1) / LongestPayload
	}
	s.sizeFragment()
	s.data.number, s.data.hasOldNumber = s.numberFor(p)
	s.resume()
}

func (s *Station) sizeFragment() {
	d := &s.data
	if d.later > 0 {
		d.size = longestFrame
	} else {
		d.size = s.packet.Size - d.earlier*LongestPayload + macHeader
	}
}

// resume turns to whatever is waiting, commands first, unless the node is busy.
func (s *Station) resume() {
	switch {
	case s.step != idle, s.ackStep != noACK:
	case s.command.pending && s.command.skipsAccess():
		s.sendAtOnce()
	case s.command.pending && !s.command.stalled:
		s.beginAccess(&s.command)
	case s.data.pending && !s.data.stalled:
		s.beginAccess(&s.data)
	}
}

// send runs when the radio has turned to send the current frame.
func (s *Station) send() {
	// If a packet goes up at this very instant, the order shows in the energy on each line.
	if s.deliveryTimer.at == s.now() && s.Battery.Fitted() && s.signalWins() {
		s.deliveryTimer.stop()
		s.deliver()
	}
	switch {
	case s.down, s.Battery.Empty():
		s.step, s.leftTurned = hung, true
	case s.isScanning() && s.current == &s.data:
		s.step, s.leftTurned, s.data.stalled = idle, true, true
	default:
		s.step = sending
		s.transmit(&s.current.header, &s.stepTimer)
	}
}

// transmit sends a frame now, and starts done for its last bit. It must be the last thing that the running event does.
func (s *Station) transmit(h *header, done *timer) {
	c, now := s.channel, s.now()
	s.listensFrom, s.leftTurned = trace.Never, false
	if s.linksDown[h.to] {
		s.start(done, 0)
		return
	}
	s.record(trace.Send, h, &s.packet, h.size, trace.NoReason)
	if h.length() > longestFrame && s.acts(jammed) {
		s.step, s.leftTurned = hung, true
		return
	}
	span := airtime(h.length())
	s.start(done, span)
	s.markBusy(now, now+span)
	corrupt := !s.Battery.Empty() && s.CorruptsOutgoing(h.size)
	if s.Silent() {
		return
	}
	s.PayToSend(now, now+span, s.Power.Drawn)
	f := c.newFrame()
	f.header, f.airtime, f.band, f.corrupt = *h, span, s.band, corrupt
	if h.kind == dataFrame {
		f.packet = s.packet
		if h.to == protocols.Broadcast {
			f.packet.Hops++ // for all its listeners at once
		}
	}
	c.launch(f, s)
}

// sent runs at the last bit of the current frame.
func (s *Station) sent() {
	s.listensFrom = s.now() + turnaround
	if s.current.wantsACK {
		s.await(awaitingACK, ackWait)
	} else {
		s.finish(true)
	}
}

func (s *Station) timeOut() {
	if s.down {
		s.step = hung
		return
	}
	o := s.current
	if o.timeouts++; o.timeouts < mostTimeouts {
		if o.timeouts+o.forgiven >= mostTimeouts {
			s.acts(extraRetries)
		}
		s.step = idle
		s.resume()
		return
	}
	if s.ackStep == ackDue && s.acts(lostACK) {
		s.ackTimer.stop()
		s.ackStep, s.listensFrom = ackForgotten, s.now()+turnaround
	}
	s.finish(false)
}

// finish ends the work on the current frame.
func (s *Station) finish(succeeded bool) {
	s.step = idle
	switch d := &s.data; {
	case s.current == &s.command:
		s.command.pending = false
		s.finishCommand(succeeded)
	case succeeded && d.later > 0:
		d.earlier, d.later, d.number, d.timeouts = d.earlier+1, d.later-1, s.newNumber(), 0
		s.sizeFragment()
	default:
		s.finishPacket(succeeded)
	}
	s.resume()
}

func (s *Station) finishPacket(succeeded bool) {
	p := &s.packet
	tells := s.callback == always || s.callback == onFailure && !succeeded
	switch {
	case tells && p.ReportFailure && p.NextHop != protocols.Broadcast:
		s.handBack(succeeded)
	case succeeded || s.data.arrived || !p.IsTraffic():
	case s.Battery.Empty() || s.Absent():
		s.channel.recorder.Drop(trace.Queue, s.Address, p, trace.NodeDead)
	default: // ns-2 has no line for this, but the packet needs a fate
		s.record(trace.Drop, &s.data.header, p, s.data.size, trace.RetryLimit)
	}
	s.data.pending = false
	s.takeNext()
}
