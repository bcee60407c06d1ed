package ns2dcf

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// sense handles the first bit of f. Keep passBystanders in step with it.
func (s *Station) sense(f *frame, at trace.Time, power trace.Watts) {
	if power < s.SenseThreshold {
		return
	}
	end := at + f.Airtime
	s.catchUp(at)
	if s.Battery.Fitted() && !s.payToReceive(at, end) {
		return
	}
	decodable := !s.CorruptsIncoming(f.Size) && power >= s.RxThreshold && at >= s.sentUntil && !f.corrupt
	wanted := decodable && (f.Receiver == s.Address || f.Receiver == protocols.Broadcast)

	switch {
	case s.lockedUntil == 0: // a free receiver locks on anything, even what it cannot decode
		s.pauseBackoff(at)
		s.collided, s.engaged = false, s.awaiting != dot11.NoFrame || at < s.sentUntil
		switch {
		case wanted:
			s.aftermath = 0
		case decodable:
			s.aftermath = f.Duration
			if f.tapped {
				s.overhear(f, end, power)
			}
		default:
			s.aftermath = s.config.eifs
		}
	case float64(s.lockedPower) >= float64(power)*s.config.captureRatio:
		s.idleFrom = max(s.idleFrom, at+f.navAfterCapture(s.config))
		return
	default: // both are lost; the one that ends later holds the receiver
		s.collided, s.aftermath = true, s.config.eifs
		if end <= s.lockedUntil {
			if wanted {
				s.record(at, trace.Drop, f.Record(), trace.Collision)
			}
			return
		}
		if s.wanted != nil && !s.wanted.passes(s) {
			s.record(at, trace.Drop, s.wanted.Record(), trace.Collision)
		}
		s.wanted = nil
	}
	s.lockedUntil, s.lockedPower = end, power
	if wanted {
		s.listen(f)
	}
}

// payToReceive reports whether the node was alive at the first bit. As in ns-2, the MAC
// still handles the frame that empties the battery, though nothing comes of it.
func (s *Station) payToReceive(start, end trace.Time) bool {
	if s.Battery.Empty() {
		s.SenseThreshold = trace.Watts(math.Inf(1)) // so that later frames cost it nothing
		return false
	}
	s.PayToReceive(start, end)
	return true
}

// record reports a frame, unless the node is dead.
func (s *Station) record(at trace.Time, kind trace.Kind, f *record.Frame, reason trace.Reason) {
	if !s.Battery.Empty() {
		s.channel.recorder.Frame(at, kind, s.Address, f, reason)
	}
}

func (s *Station) listen(f *frame) {
	s.wanted, s.listenerIndex = f, int32(len(f.listeners))
	f.listeners = append(f.listeners, listener{station: s, end: s.lockedUntil, power: s.lockedPower})
	if s.channel.recorder.Frames { // only so that the trace's lines come in order
		s.channel.clock.At(s.lockedUntil, s.onLockedEnd)
	}
}

// catchUp finishes the locked frame if it has ended by now.
func (s *Station) catchUp(now trace.Time) {
	if s.lockedUntil != 0 && s.lockedUntil <= now {
		s.finishLocked()
	}
}

func (s *Station) finishLocked() {
	end := s.lockedUntil
	s.lockedUntil = 0
	if end < s.sentUntil { // it ended unnoticed, during our own frame
		return
	}
	s.idleFrom = max(s.idleFrom, end+s.aftermath)
	if s.wanted != nil {
		s.finishWanted(end)
	}
}

func (s *Station) finishWanted(end trace.Time) {
	f, recorder := s.wanted, s.channel.recorder
	s.wanted = nil
	if f.passes(s) {
		f.overhearers[s.listenerIndex].intact = !s.collided
		return
	}
	if s.collided {
		s.record(end, trace.Drop, f.Record(), trace.Collision)
		return
	}
	f.listeners[s.listenerIndex].intact = true
	if recorder.Frames && f.Receiver == protocols.Broadcast {
		s.unwrap(f)
		s.record(end, trace.Receive, f.RecordUnwrapped(), trace.NoReason)
	}
}

// spoilLocked ruins the frame being received, as starting to send does.
func (s *Station) spoilLocked() {
	s.wanted, s.aftermath = nil, s.config.eifs
}

// idleAt reports whether nothing is being received, sent or awaited, and the NAV has run out.
func (s *Station) idleAt(now trace.Time) bool {
	s.catchUp(now)
	return s.lockedUntil == 0 && s.awaiting == dot11.NoFrame && s.idleFrom <= now
}
