package tcp

import "github.com/nsreplay/nsreplay/trace"

// recovery is what a sender knows of its latest loss.
type recovery struct {
	duplicates int
	lossEnd    int64 // the highest segment sent when the loss was noticed
	recovering bool  // in fast recovery
	inflation  int   // segments that duplicate acks have shown to have left the network
	repairing  bool  // NewReno has had a partial ack
}

// newRenoBurst is the most that NewReno sends for one ack while it recovers.
const newRenoBurst = 2

func (s *Sender) endRecovery() { s.recovery = recovery{lossEnd: s.lossEnd} }

// burstLimit is how many segments the ack just taken may release.
func (s *Sender) burstLimit() int {
	switch {
	case s.own.Variant == trace.Tahoe || s.duplicates == 0:
		return s.burst()
	case s.duplicates < s.config.duplicateAcks:
		return 0
	case s.own.Variant == trace.NewReno:
		return newRenoBurst
	}
	return s.burst()
}

func (s *Sender) countDuplicate() {
	s.duplicates++
	switch limit := s.config.duplicateAcks; {
	case s.duplicates < limit:
		s.transmitEarly()
	case s.duplicates == limit:
		// Duplicates from before lossEnd may only echo what was resent.
		if s.acked > s.lossEnd || s.acked == 0 {
			s.retransmitFast()
		}
	case s.recovering:
		s.inflation++
	}
}

// transmitEarly lets a duplicate ack that does not yet show a loss release a segment.
func (s *Sender) transmitEarly() {
	allowed := min(int64(s.own.Window), int64(s.congestion)+int64(s.duplicates))
	if s.config.limitedTransmit && s.next <= s.acked+allowed && s.next < s.end {
		s.transmit(s.next)
		s.next++
	}
}

func (s *Sender) retransmitFast() {
	half := s.lowerThreshold()
	s.lossEnd, s.roundTrip.timing = s.highest, false
	s.restartTimer()
	if s.own.Variant == trace.Tahoe {
		s.congestion, s.next = 1, s.acked+1
		return
	}
	s.congestion, s.recovering, s.inflation = half, true, s.config.duplicateAcks
	s.transmit(s.acked + 1)
}

func (s *Sender) lowerThreshold() (halfWindow float64) {
	halfWindow = min(s.congestion, float64(s.own.Window)) / 2
	s.threshold = max(2, int(halfWindow))
	return halfWindow
}

// repairNextHole answers an ack that covers only part of what was sent before the loss.
func (s *Sender) repairNextHole(seq int64) {
	if !s.repairing {
		s.repairing = true
		s.restartTimer()
	}
	if s.inflation -= int(seq - s.acked); s.inflation < 0 {
		s.congestion, s.inflation = max(1, s.congestion+float64(s.inflation)), 0
	}
	s.inflation++
	s.acked, s.next = seq, max(s.next, seq+1)
	s.transmit(seq + 1)
}

func (s *Sender) timeOut() {
	idle := s.acked == s.highest
	if !idle {
		s.lowerThreshold()
		s.roundTrip.backOff()
	}
	if !idle || s.config.restartAfterIdle {
		s.congestion = 1
	}
	if s.own.Variant != trace.Tahoe {
		s.duplicates = 0
	}
	s.goBack(s.burst())
}

// goBack resends from the first segment that is not acknowledged.
func (s *Sender) goBack(most int) {
	s.recovering, s.inflation = false, 0
	s.lossEnd, s.next, s.roundTrip.timing = s.highest, s.acked+1, false
	s.restartTimer()
	s.fillWindow(most)
}
