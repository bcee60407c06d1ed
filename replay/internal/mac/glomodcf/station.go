package glomodcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

// Station is one node's MAC.
type Station struct {
	// What every sensed frame touches comes first, to share cache lines.
	signals   []arrival // for the summing receiver: those on the air, and some that have ended
	lock      lock
	busyUntil trace.Time // the radio senses or receives until then, unless another signal comes
	sentUntil trace.Time
	nav       trace.Time
	idleTotal trace.Time // before the medium last became busy

	contendingFrom trace.Time
	backoff        trace.Time // what was left when the medium last became busy
	contending     bool       // a packet is queued, and no exchange is under way
	needsEIFS      bool       // the radio has locked on a signal since the last intact frame
	lastSent       dot11.Kind // until its exchange moves on
	radio.Transceiver

	channel    *Channel
	upper      mac.Upper
	overhearer protocols.Overhearer
	random     random.Stream

	packet                protocols.Packet // of the current attempt; the queue has it too
	window                int
	shortTries, longTries int
	// unacknowledged are the neighbours that have accepted a packet from this node since its last ACK from them.
	unacknowledged []protocols.Address
	// freedAt is when the station last found its queue empty, on an occasion that calls for a backoff.
	freedAt trace.Time

	backoffCheck, timeout     trace.Time
	onBackoffCheck, onTimeout func()
}

// NewStation implements [mac.Channel].
func (c *Channel) NewStation(transceiver radio.Transceiver, upper mac.Upper) mac.Station {
	address := int(transceiver.Address)
	s := &c.stations[address]
	*s = Station{
		Transceiver: transceiver, channel: c, upper: upper, random: c.streams(random.Backoff, address),
		window: c.CWMin, freedAt: trace.Never, backoffCheck: trace.Never,
	}
	s.onBackoffCheck, s.onTimeout = s.checkBackoff, s.timeOut
	return s
}

// Held implements [mac.Station]. A packet stays in the queue until the station has finished with it.
func (s *Station) Held() *protocols.Packet { return nil }

// Tap implements [mac.Station].
func (s *Station) Tap(overhearer protocols.Overhearer) { s.overhearer = overhearer }

// BusyTime implements [mac.Station].
func (s *Station) BusyTime() trace.Time {
	now := s.now()
	s.catchUp(now)
	return now - s.idleTotal - max(0, now-s.idleFrom())
}

// idleFrom returns when the radio and the NAV fall idle, unless another signal comes.
func (s *Station) idleFrom() trace.Time { return max(s.busyUntil, s.sentUntil, s.nav) }

func (s *Station) now() trace.Time { return s.channel.clock.Now() }
