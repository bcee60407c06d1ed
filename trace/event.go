package trace

// Sink takes the events of one run, in order of time. An event is valid only
// during the call: copy it to keep it.
type Sink interface {
	Record(*Event)
}

// ReadingSink is a Sink that also takes plain Metered events many at a time, to the same effect.
// In a trace with batteries they are five lines in six.
type ReadingSink interface {
	Sink
	RecordReadings([]Reading)
}

// TimedSink is a Sink that needs every battery to be read at certain times, as at the end of a warm-up.
// A replay asks for them once, before it starts.
type TimedSink interface {
	Sink
	ReadingTimes() []Time
}

// Reading is a Metered event that tells only what is left.
type Reading struct {
	Time Time
	Node NodeID
	Left Joules
}

// SinkFunc makes a Sink of a function.
type SinkFunc func(*Event)

// Record calls f.
func (f SinkFunc) Record(e *Event) { f(e) }

// Event is one line of a trace, or what a replay would write as one.
type Event struct {
	Time Time
	Kind Kind
	Node NodeID

	// For Send, Receive, Forward, Drop and Withhold.
	Layer  Layer
	Reason Reason
	Packet Packet
	Link   LinkHeader
	Route  RouteHeader

	// For Moved, and for packet events if Located.
	Position Position
	Located  bool
	Target   Position
	Speed    float64

	// For Metered, and for packet events if its Level says so.
	Energy Energy

	// For Fired.
	Mechanism string

	// For Printed: a title, and then a line for each row, with tabs between its cells.
	Text string

	// For Quirked.
	Quirk *QuirkCount

	// For Begin. Run.MAC is also set on the first event of a trace that shows a MAC other than 802.11.
	Run RunInfo
}

// Kind is what happened.
type Kind uint8

// The kinds of event.
const (
	Send     Kind = iota + 1
	Receive       // a layer took a packet
	Forward       // the router sent a packet whose IP source is another node
	Drop          // one copy of a packet was discarded; another may still arrive
	Withhold      // a dead node would have sent this packet; no trace records that
	Moved         // a node set off for Target at Speed
	Metered       // a battery was read
	Begin         // the run describes itself
	Fired         // one of the protocol's mechanisms acted; no trace records that
	Quirked       // a replay has ended, in which a bug of ns-2 acted; no trace records that
	Printed       // a router printed one of its lists; the readers of traces pass over those lines
)

// Layer is where in a node it happened.
type Layer uint8

// The layers.
const (
	Agent  Layer = iota + 1 // AGT
	Router                  // RTR
	Queue                   // IFQ: the interface queue and ARP
	MAC
	PHY
)

// Reason is why a packet was dropped, in ns-2's spelling. The set is open.
type Reason string

// The reasons that a replay gives.
const (
	NoReason     Reason = ""     // the interface queue was full
	NoRoute      Reason = "NRTE" // there was no route, or the search was given up
	LinkFailure  Reason = "CBK"
	BufferFull   Reason = "IFQ"
	HopLimit     Reason = "TTL"
	Loop         Reason = "LOOP" // data came back to its source
	TimedOut     Reason = "TOUT" // it waited too long for a route
	NeighborLost Reason = "HELO" // its next hop's Hellos stopped
	SalvageLimit Reason = "SAL"  // it was moved to another path too often
	Unresolved   Reason = "ARP"  // another packet took its place waiting for ARP
	Collision    Reason = "COL"
	Interference Reason = "LQI" // 802.15.4's collision
	RetryLimit   Reason = "RET"
	Duplicate    Reason = "DUP"
	Busy         Reason = "BSY" // the receiver was in another exchange
	Unexpected   Reason = "STA" // nobody was waiting for this CTS or ACK
	RunEnded     Reason = "END"
	NodeDead     Reason = "DEAD" // not one of ns-2's, which logs nothing here
	NodeAbsent   Reason = "ABS"  // the node had left the scene; not one of ns-2's
	NoAgent      Reason = "PORT" // its agent was detached; not one of ns-2's, which logs nothing here
	Refused      Reason = "REF"  // a variant chose not to send or relay it; not one of ns-2's
	Malicious    Reason = "MAL"  // a dropper or a black hole swallowed it, as some patches to ns-2 spell that
	Selfish      Reason = "SEL"  // a selfish node did; likewise
	OutOfOrder   Reason = "LATE" // a later packet came first, so the server does not count it; GloMoSim only
	Unrecorded   Reason = "?"    // the tagged and the wired format give no reason
)

// Class is what a packet is for.
type Class uint8

// The classes.
const (
	Data         Class = iota + 1
	TransportAck       // TCP's acknowledgement, which metrics do not count as data
	Control            // anything on the routing port
	ARP
	Handshake // RTS, CTS, ACK and other frames that hold no packet
)

// Packet describes a packet as one layer saw it.
type Packet struct {
	Class               Class
	Type                string // "cbr", "AODV", "RTS", ...
	UID                 int64  // unique among data packets
	Size                int32  // bytes at this layer
	Source, Destination Endpoint
	TTL                 int32
	NextHop             NodeID
	Seq                 int32
	Hops                int32 // links crossed so far; -1 if unknown
}

// LinkHeader is the 802.11 header, which is zero or stale above the MAC.
type LinkHeader struct {
	Duration              Time
	Receiver, Transmitter NodeID
	EtherType             uint16
	// Short marks S-MAC's header, which has no EtherType, and whose duration is not read.
	Short bool
}

// MACType names a MAC.
type MACType string

// The MACs of ns-2 that a trace can be told to have.
const (
	IEEE80211    MACType = "802.11"
	IEEE80211Ext MACType = "802.11Ext"
	IEEE802154   MACType = "802.15.4"
	SMAC         MACType = "S-MAC"
	SimpleMAC    MACType = "Mac/Simple"
	TDMA         MACType = "TDMA"
)

// Message is the purpose of a control or ARP packet.
type Message uint8

// The messages. The zero value is any other.
const (
	Request Message = iota + 1
	Reply
	RouteError
	Hello
)

// RouteHeader is the part of an AODV-style or DSR header that traces print. Of a
// trace that is read, only Message is filled in, and the Origin of an AODV-style request (NoNode if it is not shown).
type RouteHeader struct {
	Message              Message
	Hops                 int32
	ID                   uint32
	Target, Origin       NodeID
	TargetSeq, OriginSeq uint32
	FirstHop             NodeID
	Lifetime             Time

	// For DSR, where Hops counts the nodes of the source route, and a returned route runs from Origin to Target.
	Returned, Broken uint8  // nodes in that route; broken links reported
	Tell, From, To   NodeID // the last of those links, and whom it is reported to

	// For OLSR. Of a trace that is read, only a router's Send has it.
	Bundle *Bundle
}

// EnergyLevel says how much of an Energy is known. Each level includes those before it.
type EnergyLevel uint8

// The levels.
const (
	NoBattery EnergyLevel = iota
	LeftOnly              // Left
	Itemized              // Idle, Sleep, Transmit and Receive
	Audited               // AboveIdle and Unbilled, which only a replay knows
)

// Energy is the state of a battery.
type Energy struct {
	Level                          EnergyLevel
	Left                           Joules
	Idle, Sleep, Transmit, Receive Joules // spent so far

	Initial   Joules // 0 if unknown, at any level
	AboveIdle Joules // spent beyond what idling through the same time would have cost
	Unbilled  Joules // idle energy since the last frame, which ns-2 has not charged yet
	// Unlimited is for a meter with no battery behind it, as in GloMoSim. Left and Initial mean nothing.
	Unlimited bool
}

// RunInfo is what a run says of itself. Zero fields are unknown.
type RunInfo struct {
	Protocol string
	Seed     int64
	HasSeed  bool
	Nodes    int
	Duration Time
	MAC      MACType

	// RouterTraced and MACTraced promise every send of that layer, so none means 0.
	RouterTraced, MACTraced bool
	// Wired says that some nodes have wired links.
	Wired bool
	// Live promises Withhold events.
	Live bool
	// FewReadings says that batteries are read only when the run starts and ends, and when they run out.
	FewReadings bool
	// Mechanisms are those for which Fired events are promised.
	Mechanisms []string
}
