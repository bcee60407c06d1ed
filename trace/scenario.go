package trace

// Scenario is everything that a run needs but a protocol and a seed.
type Scenario struct {
	Nodes    []Node // in rising order of ID
	Moves    []Move // in order of time
	Flows    []Flow
	Changes  []NodeChange // in order of time
	Duration Time
	Protocol string // the input's own, in lower case; empty if it names none
	Settings Settings

	DurationOrigin Origin
	ProtocolOrigin Origin
	Gaps           []Gap
	Warnings       []string // what was assumed, skipped or approximated in loading
}

// Node is one radio and its battery.
type Node struct {
	ID      NodeID
	Name    string // what the user's files call it, if not by its number; any text
	Start   Position
	Battery Joules // 0 leaves it to the setting energy.initial
	Radio   NodeRadio
	// Estimated says that no file gives Start: it was worked out from the times in a trace.
	Estimated bool
}

// NodeRadio is where one node's radio differs from the others'. A field of 0 leaves it to the radio.* settings.
type NodeRadio struct {
	Power, RxThreshold, SenseThreshold Watts
}

// Gap is something that an input asks for and the engine lacks. A scenario
// with one can be inspected and converted, but not replayed.
type Gap struct {
	What   string // such as "the MAC CSMA"
	Origin Origin
	// Key and Value are the setting by which a user accepts what the engine has instead.
	Key, Value string
}

// Error says what is missing, and how to replay all the same.
func (g Gap) Error() string {
	return g.Origin.Sprintf("%s is not modelled: to replay without it, add --set %s=%s", g.What, g.Key, g.Value)
}

// Settings maps keys such as "mac.data_rate" to what the user gave. Each
// layer reads and checks its own keys, with package setting.
type Settings map[string]Setting

// Setting is a value as it was written, and where.
type Setting struct {
	Value  string
	Origin Origin
}

// FlowKind says what decides when a flow sends.
type FlowKind string

// The kinds of flow.
const (
	CBR         FlowKind = "cbr"         // constant bit rate
	Exponential FlowKind = "exponential" // CBR in bursts, with exponential lengths and gaps
	Pareto      FlowKind = "pareto"      // the same with Pareto's distribution
	Periodic    FlowKind = "periodic"    // beacons: the first within one gap of the start, and each gap off by up to Flow.Spread
	FTP         FlowKind = "ftp"         // as much as TCP will take
	Echo        FlowKind = "echo"        // a packet for each ping that reaches its source, from a Start to a Stop; see Flow.Answers
	Recorded    FlowKind = "recorded"    // the packets in Flow.Packets; it has no Steps, and no TCP
)

// Endpoint is a port on a node.
type Endpoint struct {
	Node NodeID
	Port int32
}

// RoutingPort is the port of every routing agent.
const RoutingPort = 255

// Flow is a stream of data packets from one endpoint to another. If the destination's node is [Broadcast],
// each packet goes one hop, to every node that hears it.
type Flow struct {
	Source, Destination Endpoint
	Kind                FlowKind
	PacketType          string // its packets' type in a trace: "cbr", "tcp", "ack", ...
	Origin              Origin

	PacketSize  int           // bytes in each message; for FTP, the same as SegmentSize
	Rate        BitRate       // the mean gap between messages is 8*PacketSize/Rate; for bursts, within one
	Jitter      bool          // each gap is scaled by a uniform draw from 0.5 to 1.5
	MaxPackets  int           // messages over all starts, or FTP's segments; 0 is no limit
	SegmentSize int           // larger messages are split into packets of this size; 0 never splits, but TCP needs one
	Steps       []Step        // in order of time
	Changes     []TimedChange // likewise
	Bursts      Bursts        // for Exponential and Pareto
	Spread      Time          // for Periodic: each gap is uniform within this much of the mean
	Modulation  int           // under 802.11Ext, the scheme of its frames: 0 (BPSK) to MaxModulation
	TCP         *TCP          // nil for UDP

	Packets []RecordedPacket // in order of time
}

// Bursts are the on and off periods of a source.
type Bursts struct {
	On, Off Time    // their means
	Shape   float64 // for Pareto; above 1
}

// TCP is a sender and its sink, as in ns-2's one-way TCP.
type TCP struct {
	Variant       TCPVariant
	Window        int              // the receiver's, in segments (window_)
	InitialWindow int              // in segments (windowInit_)
	MaxWindow     int              // a cap on the congestion window (maxcwnd_); 0 is none
	DelayedAck    Time             // how long the sink may hold an ack back; 0 if it acks each segment at once
	SackBlocks    int              // the most runs of segments that an ack lists (maxSackBlocks_); 0 for a plain sink
	Vegas         *VegasThresholds // nil for ns-2's
	// FirstThreshold is the segments at which the first slow start ends; 0 leaves it to the setting tcp.first_threshold.
	FirstThreshold int
}

// TCPHeaderSize is the bytes of TCP's and IP's headers, which are all of a SYN or an ack.
const TCPHeaderSize = 40

// TCPVariant says how a sender recovers from a loss.
type TCPVariant string

// The variants.
const (
	Tahoe   TCPVariant = "tahoe"
	Reno    TCPVariant = "reno"
	NewReno TCPVariant = "newreno"
	Vegas   TCPVariant = "vegas"
	Sack    TCPVariant = "sack" // ns-2's Sack1; it needs SackBlocks
)

// DefaultTCP returns ns-2's Agent/TCP with an Agent/TCPSink.
func DefaultTCP() *TCP { return &TCP{Variant: Tahoe, Window: 20, InitialWindow: 2} }

// Action is what a Step does to its flow.
type Action uint8

// The actions.
const (
	Start  Action = iota // send now, and from then on
	Stop                 // cancel the next message
	Change               // take the Step's PacketSize and Rate from the next message on
	Offer                // FTP only: hand TCP the Step's PacketSize bytes, once
)

// Step is a scheduled order to a flow.
type Step struct {
	At         Time
	Action     Action
	PacketSize int
	Rate       BitRate
}

// RecordedPacket is one packet that a source sent.
type RecordedPacket struct {
	At   Time
	Size int32 // bytes, as the agent handed it down
	Seq  int32
}
