package wpan

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// ackStep is how far a node is with an ACK that it owes.
type ackStep uint8

const (
	noACK ackStep = iota
	ackDue
	sendingACK
	ackForgotten // see lostACK
)

// sender is what a node remembers of the last frame that it accepted from another.
type sender struct {
	number uint8
	uid    int64
	next   int32 // the fragment of that packet that must come next
}

// arrival is a frame on its way up.
type arrival struct {
	frame *frame // nil if there is none
	power trace.Watts
}

// accept handles an intact frame that is for this node, or for all.
func (s *Station) accept(f *frame) {
	if s.lockedPower >= fatalStrength*s.RxThreshold {
		s.channel.recorder.Quirk(tooClose)
	}
	switch {
	case f.kind == ackFrame:
		s.acceptACK(f)
		return
	case f.kind == beacon:
		s.noteBeacon(f.from)
		return
	case f.wantsACK:
		s.oweACK(f)
	}
	last, known := s.senders[f.from]
	if f.kind == dataFrame && s.accepted.frame != nil {
		s.recordDrop(f, trace.Busy)
		return
	}
	if known && last.number == f.number {
		if f.hasOldNumber && last.uid != f.uid {
			s.acts(oldNumber)
		}
		s.recordDrop(f, trace.Duplicate)
		return
	}
	isInTurn := f.earlier == 0 || last.uid == f.uid && last.next == f.earlier
	last = sender{number: f.number, uid: f.uid}
	if isInTurn {
		last.next = f.earlier + 1
	}
	s.senders[f.from] = last
	switch {
	case f.kind != dataFrame:
		s.recordArrival(f)
		s.acceptCommand(f)
	case isInTurn && f.later == 0:
		s.acceptPacket(f)
	}
}

func (s *Station) acceptPacket(f *frame) {
	f.users++
	s.accepted = arrival{f, s.lockedPower}
	if from := &s.channel.stations[f.from]; f.to == s.Address && from.data.number == f.number {
		from.data.arrived = true
	}
	if !f.wantsACK {
		s.awaitGap()
	}
}

// awaitGap delays the accepted frame by an interframe space, which ns-2 applies here and not before sending.
func (s *Station) awaitGap() {
	if s.accepted.frame.length() <= longestShort {
		s.start(&s.deliveryTimer, shortGap)
	} else {
		s.start(&s.deliveryTimer, longGap)
	}
}

// endGap leaves it to send to break a tie with the node's own frame.
func (s *Station) endGap() {
	if s.step == turning && s.stepTimer.at == s.now() {
		s.start(&s.deliveryTimer, 0)
	} else {
		s.deliver()
	}
}

func (s *Station) deliver() {
	if s.down {
		s.discardAccepted()
		return
	}
	c, f := s.channel, s.accepted.frame
	s.rising, s.accepted = s.accepted, arrival{}
	if f.to != protocols.Broadcast {
		f.packet.Hops++
	}
	if c.recorder.Frames {
		s.record(trace.Receive, &f.header, &f.packet, f.deliveredSize(), trace.NoReason)
	}
	if f.packet.Class == trace.ARP { // whose own packets do not wait for the link layer
		s.passUp()
	} else {
		c.clock.After(linkDelay, s.onRisen)
	}
}

// deliveredSize is negative for a frame whose length has wrapped round, as in ns-2.
func (f *frame) deliveredSize() int32 {
	if f.earlier > 0 {
		return f.packet.Size
	}
	return f.length() - macHeader
}

func (s *Station) passUp() {
	c, f := s.channel, s.rising.frame
	s.Signal, s.rising = s.rising.power, arrival{}
	if len(s.oldNumbers) > 0 && hasOwnUID(&f.packet) { // this is another copy than the one that was handed back
		delete(s.oldNumbers, f.packet.UID)
	}
	size := f.packet.Size
	f.packet.Size = f.deliveredSize()
	s.upper.Receive(&f.packet, f.from)
	f.packet.Size = size
	c.release(f)
}

// discardAccepted loses the packet that was on its way up when the node went down.
func (s *Station) discardAccepted() {
	if s.accepted.frame != nil {
		s.abandon(s.accepted, trace.NodeAbsent)
		s.channel.release(s.accepted.frame)
		s.accepted = arrival{}
		s.deliveryTimer.stop()
	}
}

// abandon gives a fate to a packet that will not go up.
func (s *Station) abandon(a arrival, reason trace.Reason) {
	if f := a.frame; f != nil && f.to == s.Address && f.packet.IsTraffic() {
		s.channel.recorder.Drop(trace.Queue, s.Address, &f.packet, reason)
	}
}

// oweACK abandons any backoff or check. The ACK needs neither.
func (s *Station) oweACK(f *frame) {
	s.ack = header{kind: ackFrame, number: f.number, size: ackSize, from: s.Address, to: f.from, uid: f.uid}
	s.ackStep, s.listensFrom = ackDue, trace.Never
	s.start(&s.ackTimer, turnaround)
	if s.step.contends() {
		s.abandonAccess()
	}
}

func (s *Station) nextACKStep() {
	if s.ackStep == sendingACK {
		s.finishACK()
		return
	}
	if s.down {
		s.ackStep, s.leftTurned = noACK, true
		s.discardAccepted()
		s.resume()
		return
	}
	s.ackStep = sendingACK
	if s.step == awaitingACK && s.acts(lostTimeout) {
		s.stepTimer.stop()
		s.step = hung
	}
	s.transmit(&s.ack, &s.ackTimer)
}

func (s *Station) finishACK() {
	s.ackStep, s.listensFrom = noACK, s.now()+turnaround
	if s.accepted.frame != nil && s.deliveryTimer.at == trace.Never {
		s.awaitGap()
	}
	s.data.stalled, s.command.stalled = false, false
	s.afterOwnACK()
	s.resume()
}

func (s *Station) acceptACK(f *frame) {
	if s.step != awaitingACK || f.number != s.current.number {
		return
	}
	s.recordArrival(f)
	s.stepTimer.stop()
	s.finish(true)
}
