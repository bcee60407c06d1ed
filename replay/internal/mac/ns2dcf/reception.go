package ns2dcf

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// sense handles the first bit of f.
func (s *Station) sense(f *frame, at trace.Time, power trace.Watts) {
	if power < s.SenseThreshold {
		return
	}
	s.catchUp(at)
	if !s.Battery.Fitted() || s.payToReceive(at, at+f.Airtime) {
		s.lockOn(f, at, power)
	}
}

// lockOn decides between f and the frame being received, if there is one. Keep [kernel.Sense] in step with it.
func (s *Station) lockOn(f *frame, at trace.Time, power trace.Watts) {
	end := at + f.Airtime
	decodable := !s.CorruptsIncoming(f.Size) && power >= s.RxThreshold && at >= s.sentUntil && !f.corrupt
	wanted := decodable && (f.Receiver == s.Address || f.Receiver == protocols.Broadcast)

	switch {
	case s.LockedUntil == 0: // a free receiver locks on anything, even what it cannot decode
		s.pauseBackoff(at)
		s.collided = false
		s.Part &^= engaged
		if s.awaiting != dot11.NoFrame || at < s.sentUntil {
			s.Part |= engaged
		}
		switch {
		case wanted:
			s.Aftermath = 0
		case decodable:
			s.Aftermath = f.Duration
			if f.tapped {
				s.overhear(f, end, power)
			}
		default:
			s.Aftermath = s.config.eifs
		}
	case float64(s.LockedPower) >= float64(power)*s.config.captureRatio:
		s.IdleFrom = max(s.IdleFrom, at+f.navAfterCapture(s.config))
		return
	default: // both are lost; the one that ends later holds the receiver
		s.collided, s.Aftermath = true, s.config.eifs
		if end <= s.LockedUntil {
			if wanted {
				s.record(at, trace.Drop, f.Record(), trace.Collision)
			}
			return
		}
		if s.wanted != nil && !s.wanted.passes(s) {
			s.record(at, trace.Drop, s.wanted.Record(), trace.Collision)
		}
		s.wantNothing()
	}
	s.LockedUntil, s.LockedPower = end, power
	if wanted {
		s.listen(f)
	}
}

// payToReceive reports whether the node was alive at the first bit. As in ns-2, the MAC
// still handles the frame that empties the battery, though nothing comes of it.
func (s *Station) payToReceive(start, end trace.Time) bool {
	if s.Battery.Empty() {
		s.SenseThreshold = trace.Watts(math.Inf(1)) // so that later frames cost it nothing
		s.shareThresholds()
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

// want notes that the locked frame is f, and where the station is in f's list of listeners or overhearers.
func (s *Station) want(f *frame, index int) {
	s.wanted, s.listenerIndex = f, int32(index)
	s.Part |= wanting
}

func (s *Station) wantNothing() {
	s.wanted = nil
	s.Part &^= wanting
}

func (s *Station) listen(f *frame) {
	s.want(f, len(f.listeners))
	f.listeners = append(f.listeners, listener{station: s, end: s.LockedUntil, power: s.LockedPower})
	if s.channel.recorder.Frames { // only so that the trace's lines come in order
		s.channel.clock.At(s.LockedUntil, s.onLockedEnd)
	}
}

// catchUp finishes the locked frame if it has ended by now.
func (s *Station) catchUp(now trace.Time) {
	if s.LockedUntil != 0 && s.LockedUntil <= now {
		s.finishLocked()
	}
}

func (s *Station) finishLocked() {
	end := s.LockedUntil
	s.LockedUntil = 0
	if end < s.sentUntil { // it ended unnoticed, during our own frame
		return
	}
	s.IdleFrom = max(s.IdleFrom, end+s.Aftermath)
	if s.wanted != nil {
		s.finishWanted(end)
	}
}

func (s *Station) finishWanted(end trace.Time) {
	f, recorder := s.wanted, s.channel.recorder
	s.wantNothing()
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
	s.wantNothing()
	s.Aftermath = s.config.eifs
}

// idleAt reports whether nothing is being received, sent or awaited, and the NAV has run out.
func (s *Station) idleAt(now trace.Time) bool {
	s.catchUp(now)
	return s.LockedUntil == 0 && s.awaiting == dot11.NoFrame && s.IdleFrom <= now
}
