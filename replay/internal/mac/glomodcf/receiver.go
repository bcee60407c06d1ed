package glomodcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/trace"
)

// lock is the signal that the receiver is following.
type lock struct {
	until trace.Time // 0 if there is none
	power trace.Watts
	// The rest holds only if the frame is intact: decodable, and not spoilt so far.
	frame    *frame     // may be reused once it has ended, unless the station is a listener
	nav      trace.Time // that it will leave, if it is for another node
	intact   bool
	corrupt  bool // an error model will fail its checksum
	listener bool // the station must act as it ends, so an event is due then
}

// track makes the receiver follow a signal from at to end, so far as one that it cannot decode.
func (s *Station) track(at, end trace.Time, power trace.Watts) {
	s.lock = lock{until: end, power: power}
	if at >= s.sentUntil {
		s.needsEIFS = true
	}
}

// lockOn makes the receiver follow f from its first bit, and decode it if it can.
func (s *Station) lockOn(f *frame, at trace.Time, power trace.Watts) {
	end := at + f.Airtime
	s.track(at, end, power)
	if at < s.sentUntil || power < s.RxThreshold || s.Battery.Empty() || !s.PayToReceive(at, end) {
		return
	}
	s.lock.intact, s.lock.frame, s.lock.nav = true, f, end+f.Duration
	s.lock.corrupt = f.corrupt || s.CorruptsIncoming(f.Size)
	f.onAirUntil = max(f.onAirUntil, end)
	if s.lock.corrupt {
		return
	}
	addressed := f.Receiver == s.Address || f.Receiver == protocols.Broadcast
	if addressed || s.lastSent != dot11.NoFrame || s.overhearer != nil && f.Tappable() {
		s.lock.listener = true
		f.listeners = append(f.listeners, listener{s, end})
	}
}

// collide counts the loss of the intact frame that the receiver was following, whoever it was for.
func (s *Station) collide(at trace.Time) {
	if s.lock.intact && !s.Battery.Empty() {
		s.channel.recorder.Frame(at, trace.Drop, s.Address, s.lock.frame.Record(), trace.Collision)
	}
	s.lock.spoil()
}

func (l *lock) spoil() { l.intact, l.listener = false, false }

// catchUp finishes the locked signal if it has ended by now, unless an event is due to do that.
func (s *Station) catchUp(now trace.Time) {
	if s.lock.until == 0 || s.lock.until > now || s.lock.listener {
		return
	}
	if s.lock.intact && !s.lock.corrupt {
		s.needsEIFS, s.nav = false, max(s.nav, s.lock.nav)
	}
	s.lock.until, s.lock.intact = 0, false
}
