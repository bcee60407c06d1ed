package protocols

import "github.com/nsreplay/nsreplay/trace"

// Address is a node's place in its scenario's list: 0, 1, 2, ... without gaps.
type Address int32

// Addresses of no single node.
const (
	Broadcast = Address(trace.Broadcast)
	Nobody    = Address(trace.NoNode)
)

// IPHeaderSize is the bytes that a router adds to data at its source.
const IPHeaderSize = 20

// Packet is a network-layer packet. It is a value: copy it to keep it.
type Packet struct {
	Class trace.Class
	// ReportFailure asks for Router.LinkFailed if the next hop cannot be reached.
	ReportFailure bool
	// SkipsListeners spares every Overhearer a packet from which it could learn nothing.
	SkipsListeners bool
	// OverTCP is set on TCP's packets, whose size includes an IP header from the start.
	OverTCP bool
	// KeepsIPHeader says that [Packet.AddIPHeader] adds nothing. It is set on TCP's packets under ns2.quirks=false.
	KeepsIPHeader bool
	// UnknownType is set on pings and the packets of on-off sources, whose types ns-2's AODV does not count as data.
	UnknownType bool
	// Salvages counts how often the packet was moved to another path.
	Salvages uint8

	Size                int32 // bytes, with the IP header once a router has added it
	TTL                 int32
	Source, Destination Address

	// Set by the engine.
	PreviousHop, NextHop Address
	Hops                 int32 // links crossed so far
	Flow                 int32 // for data, its place in Scenario.Flows
	Seq                  int32
	UID                  int64

	Header Header
}

// AddIPHeader is for a router at the source of data. As in ns-2, TCP's packets get a second one, unless ns2.quirks is false.
func (p *Packet) AddIPHeader() {
	if !p.KeepsIPHeader {
		p.Size += IPHeaderSize
	}
}

// IsTraffic reports whether p belongs to a flow, and not to routing.
func (p *Packet) IsTraffic() bool { return p.Class == trace.Data || p.Class == trace.TransportAck }

// SeqNo is a destination sequence number; 0 is unknown.
type SeqNo uint32

// Header holds the fields of AODV's family of messages, so that they cost no
// allocation. Slices and Extension are shared between the copies of a packet:
// replace them, never change them.
type Header struct {
	Message trace.Message
	Hops    int32
	ID      uint32 // of a request, counted by its origin

	Origin, Target       Address // who searches, and for whom
	OriginSeq, TargetSeq SeqNo
	FirstHop             Address

	Lifetime  trace.Time
	Requested trace.Time // when the request was sent

	Unreachable []Unreachable
	// Extension is whatever else a protocol carries. Its bytes belong in Packet.Size.
	Extension any
}

// SourceRouted is an Extension that traces print in DSR's layout.
type SourceRouted interface {
	// Outline returns the route that the packet follows, the one that it returns
	// to a searcher, and the broken links that it reports.
	Outline() (route, returned []Address, broken []BrokenLink)
}

// BrokenLink is one entry of a source-routed error.
type BrokenLink struct {
	From, To Address
	Tell     Address // whom the news is for
}

// Unreachable is one entry of a route error.
type Unreachable struct {
	Destination Address
	Seq         SeqNo
}
