package wpan

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

// Station is one node's MAC and PHY.
type Station struct {
	// What every sensed frame touches comes first, to share cache lines.
	air                 []signal
	busyUntil, busyTime trace.Time
	band                band
	listensFrom         trace.Time // Never while the radio sends, turns to send, or is off
	lockedUntil         trace.Time
	lockedPower         trace.Watts
	interference        trace.Watts // the most that the locked frame has met
	locked              *frame      // nil also if the locked frame is too weak to decode
	radio.Transceiver

	channel      *Channel
	upper        mac.Upper
	overhearer   protocols.Overhearer
	random, ties random.Stream
	captureRatio float64
	acks         bool
	callback     callback

	// Sending.
	packet        protocols.Packet
	data, command outgoing
	current       *outgoing // the one that step is about
	step          step
	stepTimer     timer
	checks        int // that found the channel busy in this attempt
	numbering
	leftTurned bool // the radio turned to send, and then did not; it is deaf until the next check

	// Accepting.
	ack           header
	ackStep       ackStep
	ackTimer      timer
	accepted      arrival // waits for the ACK, and then for the gap
	rising        arrival // waits for the link layer's delay
	deliveryTimer timer
	senders       map[protocols.Address]sender

	pan
	down      bool // by node-down
	linksDown map[protocols.Address]bool

	onLockedEnd, onRisen, onAbandonedCheck func()
}

// timer fires once, at the last time that it was set for.
type timer struct {
	at   trace.Time
	fire func()
}

func (s *Station) newTimer(t *timer, fire func()) {
	t.at = trace.Never
	t.fire = func() {
		if t.at != s.now() {
			return
		}
		s.admitTies()
		if t.at == s.now() { // unless a frame that won has stopped it
			t.at = trace.Never
			fire()
		}
	}
}

func (s *Station) start(t *timer, delay trace.Time) {
	t.at = s.now() + delay
	s.channel.clock.At(t.at, t.fire)
}

func (t *timer) stop() { t.at = trace.Never }

// NewStation implements [mac.Channel].
func (c *Channel) NewStation(transceiver radio.Transceiver, upper mac.Upper) mac.Station {
	s := &c.stations[transceiver.Address]
	*s = Station{
		Transceiver: transceiver, channel: c, upper: upper, random: c.streams(random.Backoff, int(transceiver.Address)),
		captureRatio: c.captureRatio, acks: c.acks, callback: c.callback, band: firstBand,
		senders: map[protocols.Address]sender{},
	}
	s.random.IntN(256) // ns-2 draws a first number for beacons too, which nothing here needs
	s.nextNumber = uint8(s.random.IntN(256))
	s.newTimer(&s.stepTimer, s.nextStep)
	s.newTimer(&s.ackTimer, s.nextACKStep)
	s.newTimer(&s.deliveryTimer, s.endGap)
	s.newTimer(&s.panTimer, s.nextPANStep)
	s.onLockedEnd, s.onRisen, s.onAbandonedCheck = s.endLocked, s.passUp, s.payForCheck
	return s
}

// Wake implements [mac.Station].
func (s *Station) Wake() {
	if !s.data.pending {
		s.takeNext()
	}
}

// Held implements [mac.Station].
func (s *Station) Held() *protocols.Packet {
	if !s.data.pending || s.data.arrived {
		return nil
	}
	return &s.packet
}

// BusyTime implements [mac.Station].
func (s *Station) BusyTime() trace.Time { return s.busyTime - max(0, s.busyUntil-s.now()) }

func (s *Station) markBusy(from, until trace.Time) {
	if until > s.busyUntil {
		s.busyTime += until - max(from, s.busyUntil)
		s.busyUntil = until
	}
}

func (s *Station) now() trace.Time { return s.channel.clock.Now() }
