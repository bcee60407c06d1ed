package ns2dcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

// Station is one node's MAC.
type Station struct {
	// Carrier is what every sensed frame touches. It lies in the channel's receivers, and moves there as nodes move.
	*kernel.Carrier
	sentUntil trace.Time
	wanted    *frame     // the locked frame, if it is decodable and either meant for this node or tapped
	awaiting  dot11.Kind // the frame last sent, until its exchange moves on
	holding   bool       // packet is waiting to be sent
	collided  bool
	radio.Transceiver

	channel       *Channel
	config        *Config    // the channel's, until a change gives the station its own
	partSlot      trace.Time // of backoff besides slots; 0 unless the slot time has changed
	listenerIndex int32      // in wanted.listeners, or wanted.overhearers
	overhearer    protocols.Overhearer

	upper      mac.Upper
	random     random.Stream
	ties       random.Stream
	window     int
	shortTries int
	longTries  int
	packet     protocols.Packet
	// ns-2 builds a packet's frames ahead of time, so they keep the config of that moment.
	dataConfig, rtsConfig *Config
	acceptedAt            trace.Time // when the next hop first received packet; 0 if it has not
	response              response

	backoffCheck, timeout                trace.Time
	onBackoffCheck, onTimeout, onRespond func()
	onLockedEnd                          func()
}

// NewStation implements [mac.Channel].
func (c *Channel) NewStation(transceiver radio.Transceiver, upper mac.Upper) mac.Station {
	address := int(transceiver.Address)
	s := &c.stations[address]
	*s = Station{
		Transceiver: transceiver, channel: c, config: &c.Config, upper: upper,
		random: c.streams(random.Backoff, address), ties: c.streams(random.Ties, address),
		Carrier: &kernel.Carrier{Slots: noBackoff}, window: c.CWMin, backoffCheck: trace.Never,
	}
	s.shareThresholds()
	c.seat(s)
	c.metered = c.metered || s.Battery.Fitted()
	c.irregular = c.irregular || s.ErrorsIn.Rate > 0
	s.onBackoffCheck, s.onTimeout, s.onRespond = s.checkBackoff, s.timeOut, s.respond
	s.onLockedEnd = func() { s.catchUp(c.clock.Now()) }
	return s
}

// Wake implements [mac.Station].
func (s *Station) Wake() {
	if !s.holding {
		s.takeNext()
	}
}

// Held implements [mac.Station].
func (s *Station) Held() *protocols.Packet {
	if !s.holding || s.acceptedAt != 0 && s.acceptedAt+linkDelay < s.now() {
		return nil
	}
	return &s.packet
}

// BusyTime implements [mac.Station].
func (s *Station) BusyTime() trace.Time {
	now := s.now()
	idle := s.IdleTotal
	if s.idleAt(now) {
		idle += now - s.IdleFrom
	}
	return now - idle
}

func (s *Station) now() trace.Time { return s.channel.clock.Now() }
