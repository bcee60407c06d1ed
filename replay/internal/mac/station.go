package mac

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/energy"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

// Upper is the layer above a station.
type Upper interface {
	// Next moves the next packet to send into p, if there is one. If not, Upper must call Wake when there is.
	Next(p *protocols.Packet) bool
	// Receive takes a packet, with the link layer's delay already past. It must not change or keep p.
	Receive(p *protocols.Packet, from protocols.Address)
	// Undeliverable takes a packet that ran out of retries.
	Undeliverable(p *protocols.Packet)
}

// Station is one node's MAC.
type Station struct {
	// What every sensed frame touches comes first, to share cache lines.
	lockedUntil                 trace.Time // the end of the frame being received; 0 if none is
	lockedPower                 trace.Watts
	rxThreshold, senseThreshold trace.Watts
	aftermath                   trace.Time // the NAV that the locked frame will leave: its duration field, or EIFS
	idleFrom                    trace.Time // the medium is idle from here on, unless a frame is locked or awaited
	idleTotal                   trace.Time // before idleFrom
	sentUntil                   trace.Time
	wanted                      *frame // the locked frame, if it is decodable and either meant for this node or tapped
	slots                       int32  // of backoff left at idleFrom; noBackoff if none is running
	address                     protocols.Address
	awaiting                    frameKind // the frame last sent, until its exchange moves on
	holding                     bool      // packet is waiting to be sent
	engaged                     bool      // it has sent or been sent a frame, and has not locked on another since that exchange
	collided                    bool
	Battery                     energy.Battery

	channel       *Channel
	listenerIndex int32 // in wanted.listeners, or wanted.overhearers
	overhearer    protocols.Overhearer
	signal        trace.Watts // of the last frame whose packet went up

	// For GloMoSim's receiver.
	signals    []arrival // those on the air, and some that have ended
	locked     *frame
	unhindered bool // the packet found the medium idle, and needs no backoff if it stays so

	upper       Upper
	random      random.Stream
	ties        random.Stream
	errors      random.Stream // nil without an error model
	window      int
	shortTries  int
	longTries   int
	packet      protocols.Packet
	acceptedAt  trace.Time // when the next hop first received packet; 0 if it has not
	response    response
	power       protocols.Power
	choosePower func(cts trace.Watts) protocols.Power

	backoffCheck, timeout                trace.Time
	onBackoffCheck, onTimeout, onRespond func()
	onLockedEnd                          func()
}

// NewStation sets up the station of one node.
func (c *Channel) NewStation(address protocols.Address, upper Upper, own trace.NodeRadio, battery energy.Battery, drawn trace.Watts, streams random.Streams) *Station {
	s := &c.stations[address]
	*s = Station{
		channel: c, address: address, upper: upper, Battery: battery,
		random: streams(random.Backoff, int(address)), ties: streams(random.Ties, int(address)),
		slots: noBackoff, window: c.cwMin, backoffCheck: trace.Never,
		power: protocols.Power{Radiated: own.Power, Drawn: drawn}, rxThreshold: own.RxThreshold, senseThreshold: own.SenseThreshold,
	}
	c.metered = c.metered || battery.Fitted()
	if c.errorsIn.rate+c.errorsOut.rate > 0 {
		s.errors = streams(random.Errors, int(address))
	}
	s.onBackoffCheck, s.onTimeout, s.onRespond = s.checkBackoff, s.timeOut, s.respond
	s.onLockedEnd = func() { s.catchUp(c.clock.Now()) }
	return s
}

// Wake tells the station that Upper has a packet for it.
func (s *Station) Wake() {
	if !s.holding && !s.Battery.Empty() {
		s.takeNext()
	}
}

// Held returns the packet that the station holds and the next hop does not, or nil.
func (s *Station) Held() *protocols.Packet {
	if !s.holding || s.acceptedAt != 0 && s.acceptedAt+s.channel.LinkDelay < s.now() {
		return nil
	}
	return &s.packet
}

// LinkDelay returns what the layer above adds to a packet on its way down.
func (s *Station) LinkDelay() trace.Time { return s.channel.LinkDelay }

// Radio describes the station's transceiver.
func (s *Station) Radio() protocols.Radio {
	return protocols.Radio{Full: s.power, Threshold: s.rxThreshold, DataRate: s.channel.DataRate}
}

// Signal returns the strength of the last frame whose packet went up.
func (s *Station) Signal() trace.Watts { return s.signal }

// ControlPower lets choose set the power of each DATA frame that follows a CTS.
func (s *Station) ControlPower(choose func(cts trace.Watts) protocols.Power) { s.choosePower = choose }

// BusyTime returns for how long the medium has not been idle.
func (s *Station) BusyTime() trace.Time {
	now := s.now()
	idle := s.idleTotal
	if s.idleAt(now) {
		idle += now - s.idleFrom
	}
	return now - idle
}

func (s *Station) now() trace.Time { return s.channel.clock.Now() }
