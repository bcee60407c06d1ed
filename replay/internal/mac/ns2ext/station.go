package ns2ext

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Station is one node's MAC and PHY.
type Station struct {
	receiver
	access
	state   state
	meddled bool // a battery, a switch or an error model has a say in what it hears
	channel *Channel
	config  *Config // the channel's, until a change gives the station its own
	radio.Transceiver

	upper      mac.Upper
	overhearer protocols.Overhearer
	random     random.Stream
	lastUp     seconds // the end of the last frame whose packet went up

	packet                protocols.Packet
	sequence, accepted    uint64 // of the held packet, and of the last that its next hop has
	acceptedAt            trace.Time
	window                int
	shortTries, longTries int
	ctsPower              trace.Watts
	timeout               seconds
	reply                 reply

	onCheck, onTimeout, onReply func()
}

// NewStation implements [mac.Channel].
func (c *Channel) NewStation(transceiver radio.Transceiver, upper mac.Upper) mac.Station {
	s := &c.stations[transceiver.Address]
	*s = Station{
		receiver:    receiver{due: never, phaseEnd: never, level: c.phy.NoiseFloor},
		access:      access{wait: c.config.eifs, slots: noBackoff, checkAt: trace.Never},
		Transceiver: transceiver, channel: c, config: c.config, upper: upper,
		random: c.streams(random.Backoff, int(transceiver.Address)), window: c.config.cwMin, timeout: never,
	}
	s.meddled = s.Battery.Fitted() || s.ErrorsIn.Rate > 0
	s.onCheck, s.onTimeout, s.onReply = s.checkBackoff, s.timeOut, s.sendReply
	return s
}

// Wake implements [mac.Station].
func (s *Station) Wake() {
	if s.state == empty {
		s.takeNext(s.now())
	}
}

// now returns the time of a call from above. Nodes that answer one broadcast can tie with each other's signals,
// so a call that follows a reception closely keeps the fraction of a nanosecond at which that ended.
func (s *Station) now() seconds {
	now := s.channel.clock.Now()
	if since := now - s.lastUp.onClock(); since <= 2*linkDelay {
		return s.lastUp + secondsOf(since)
	}
	return secondsOf(now)
}

// Held implements [mac.Station].
func (s *Station) Held() *protocols.Packet {
	if s.state == empty || s.accepted == s.sequence && s.acceptedAt+linkDelay < s.channel.clock.Now() {
		return nil
	}
	return &s.packet
}

// Tap implements [mac.Station].
func (s *Station) Tap(overhearer protocols.Overhearer) { s.overhearer = overhearer }

// BusyTime implements [mac.Station].
func (s *Station) BusyTime() trace.Time {
	now := max(0, secondsOf(s.channel.clock.Now())-sameTick)
	s.catchUp(now)
	idle := s.idleTotal
	if !s.busy {
		idle += max(0, now-s.clearFrom)
	}
	return max(0, now-idle).onClock()
}

// record reports a frame, unless the node is dead.
func (s *Station) record(kind trace.Kind, f *record.Frame, reason trace.Reason) {
	if c := s.channel; !s.Battery.Empty() {
		c.recorder.Frame(c.clock.Now(), kind, s.Address, f, reason)
	}
}
