package wpan

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// signal is a frame that is on the air at a node, whoever it is for.
type signal struct {
	end   trace.Time
	power trace.Watts
	band  band
}

// sense handles the first bit of f.
func (s *Station) sense(f *frame, at trace.Time, power trace.Watts) {
	// Even a radio that is off or out of energy finds the channel busy, as in ns-2.
	if power < s.ThresholdWhenOn() && (!s.channel.drawsTwice || !s.acts(secondDraw)) {
		return
	}
	end, isSensed := at+f.airtime, power >= s.SenseThreshold && !s.Battery.Empty()
	if isSensed && s.Battery.Fitted() {
		s.PayToReceive(at, end)
	}
	if s.down || s.channel.hasLinksDown && s.ignores(f) {
		return
	}
	others := s.powerOnAir(at)
	s.air = append(s.air, signal{end, power, f.band})
	isForNode := f.to == s.Address || f.to == protocols.Broadcast
	if s.overhearer != nil && f.to != s.Address {
		s.overhear(f, at, power, others)
	}
	if f.band != s.band {
		return
	}
	s.markBusy(at, end)
	isLocked := s.lockedUntil > at || s.locked != nil
	switch {
	case isForNode && isSensed && at >= s.listensFrom && (!isLocked || power > s.lockedPower):
		s.lock(f, end, power, others)
	case isLocked:
		s.interference = max(s.interference, others+power-s.lockedPower)
	}
}

// powerOnAir forgets the signals that have ended, and adds up the others on the node's band.
func (s *Station) powerOnAir(now trace.Time) (total trace.Watts) {
	kept := s.air[:0]
	for _, other := range s.air {
		if other.end < now || other.end == now && s.hasEnded(other) {
			continue
		}
		kept = append(kept, other)
		if other.band == s.band {
			total += other.power
		}
	}
	s.air = kept
	return total
}

// hasEnded decides on a signal that ends just now. The locked frame has an event to say so.
func (s *Station) hasEnded(other signal) bool {
	if other.end == s.lockedUntil && other.power == s.lockedPower {
		return s.locked == nil
	}
	return !s.signalWins()
}

// lock makes f the frame that is being received, in place of any weaker one.
func (s *Station) lock(f *frame, end trace.Time, power, interference trace.Watts) {
	s.unlock()
	s.lockedUntil, s.lockedPower, s.interference = end, power, interference
	if power >= s.RxThreshold && !f.corrupt || s.step == holdingBack { // which needs to know of its end
		s.locked = f
		f.users++
		s.channel.clock.Last(end, f.rankAt(s.Address, power), s.onLockedEnd)
	}
}

func (s *Station) unlock() {
	if s.locked != nil {
		s.channel.release(s.locked)
	}
	s.locked, s.lockedUntil = nil, 0
}

func (s *Station) endLocked() {
	now := s.now()
	if s.lockedUntil != now || s.locked == nil {
		return
	}
	if len(s.channel.underWay) > 0 {
		s.admitArrivals(now)
	}
	if s.lockedUntil == now {
		s.finishLocked()
	}
}

// finishLocked handles the last bit of a frame that was strong enough to decode.
func (s *Station) finishLocked() {
	f := s.locked
	s.locked = nil
	isAccepted := !s.down && !s.Battery.Empty() && !f.corrupt && s.receive(f)
	s.channel.release(f)
	if s.step == holdingBack { // so the frame needed no ACK
		s.endHold(isAccepted)
	}
}

// receive reports whether f is accepted.
func (s *Station) receive(f *frame) bool {
	corrupted := s.CorruptsIncoming(f.length())
	if s.channel.quirks && f.length() > 0 {
		s.data.forgive(f.from)
		s.command.forgive(f.from)
	}
	switch {
	case f.length() == 0: // ns-2 sends a frame whose length wraps round to 0, but never accepts it
	case s.isScanning() && f.kind != beacon:
		s.recordDrop(f, trace.Scanning)
	case corrupted:
		s.recordDrop(f, trace.Corrupted)
	case float64(s.lockedPower) < s.captureRatio*float64(s.interference):
		s.recordDrop(f, trace.Interference)
	case f.kind.isCommand() && s.command.pending && (s.command.kind == beacon || s.command.kind == joinResponse):
		s.recordDrop(f, trace.Busy)
	default:
		s.accept(f)
		return true
	}
	return false
}
