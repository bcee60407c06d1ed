// Package ondemand holds the parts that AODV, AOMDV and their variants share.
package ondemand

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	// Infinity is the hop count of a route that does not work.
	Infinity = 255
	// Tick is the period of route maintenance. All nodes tick together, from time 0.
	Tick = 500 * trace.Millisecond
	// FirstSeq is a node's own sequence number at the start. It stays even.
	FirstSeq protocols.SeqNo = 2

	// ReleaseGap spaces out the packets that AODV buffered, so that ARP's single slot does not lose them.
	ReleaseGap = 10 * trace.Millisecond

	broadcastJitter = 10 * trace.Millisecond
	errorSize       = 24
	errorEntrySize  = 8
)

// Every calls fire each period from now on.
func Every(node protocols.Node, period trace.Time, fire func()) {
	var again func()
	again = func() {
		fire()
		node.After(period, again)
	}
	node.After(period, again)
}

// Jitter draws the delay of a relayed broadcast.
func Jitter(node protocols.Node) trace.Time { return node.Uniform(0, broadcastJitter) }

// NewControl returns a control packet from node.
func NewControl(node protocols.Node, to protocols.Address, size, ttl int32, header protocols.Header) protocols.Packet {
	return protocols.Packet{Class: trace.Control, Size: size, TTL: ttl, Source: node.Address(), Destination: to,
		PreviousHop: protocols.Nobody, Header: header}
}

// SendError tells the neighbours of lost destinations, if there are any.
func SendError(node protocols.Node, lost []protocols.Unreachable, jittered bool) {
	if len(lost) > 0 {
		SendExtendedError(node, lost, jittered, nil, 0)
	}
}

// SendExtendedError is SendError with an extension, and the bytes that it adds to each entry.
func SendExtendedError(node protocols.Node, lost []protocols.Unreachable, jittered bool, extension any, addedBytes int32) {
	var delay trace.Time
	if jittered {
		delay = Jitter(node)
	}
	size := errorSize + (errorEntrySize+addedBytes)*int32(len(lost))
	header := protocols.Header{Message: trace.RouteError, Unreachable: lost, Extension: extension}
	node.Send(NewControl(node, protocols.Broadcast, size, 1, header), protocols.Broadcast, delay)
}

// RefuseData drops data that a relay has no route for, and says so to its neighbours, every time.
func RefuseData(node protocols.Node, p *protocols.Packet, seq protocols.SeqNo) {
	SendError(node, []protocols.Unreachable{{Destination: p.Destination, Seq: seq}}, false)
	node.Drop(p, trace.NoRoute)
}

// AdmitRelayed counts the hop of a data packet from a neighbour. It drops the
// packet and reports false if that has looped or run out of hops.
func AdmitRelayed(node protocols.Node, p *protocols.Packet) bool {
	if p.Source == node.Address() {
		node.Drop(p, trace.Loop)
		return false
	}
	if p.TTL--; p.TTL <= 0 {
		node.Drop(p, trace.HopLimit)
		return false
	}
	return true
}

// Rebroadcast relays a request whose TTL has been lowered, unless it is at the edge of its ring.
// It waits for delay on top of the usual jitter.
func Rebroadcast(node protocols.Node, p *protocols.Packet, delay trace.Time) {
	p.Source = node.Address()
	if p.TTL <= 0 {
		node.Drop(p, trace.HopLimit)
		return
	}
	node.Send(*p, protocols.Broadcast, delay+Jitter(node))
}

// EvenAbove returns the lowest even number above seq.
func EvenAbove(seq protocols.SeqNo) protocols.SeqNo { return (seq + 2) &^ 1 }

// WholeSeconds returns a remaining lifetime as a reply carries it: cut to
// seconds in 32 unsigned bits, so that one long past comes out as 136 years.
func WholeSeconds(remaining trace.Time) trace.Time {
	return trace.Time(uint32(int64(remaining/trace.Second))) * trace.Second
}
