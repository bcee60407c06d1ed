// Package protocols is the contract between the replay engine and a routing
// protocol: what a [Router] is told, and what it may ask of its [Node].
//
// A router is a state machine. Packets, timers and link failures go in; sends,
// drops and timer requests come out. It does no I/O, starts no goroutine, and
// takes time and chance only from its node, so that a run can be repeated.
package protocols

import (
	"iter"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Protocol names a routing protocol and builds its routers.
type Protocol struct {
	Name    string // lower case, as on the command line
	Summary string
	// PrintedName is what figures and tables call it, such as "EA-AODV". It may be left empty: see [Protocol.Printed].
	PrintedName string
	// PacketType is what traces call its control packets; a variant gives its base's.
	PacketType string
	// Queue is the queue.type that it gets on ns-2's radio unless that is set; empty for the usual.
	Queue string
	// ReadsBattery says that its routers decide by the energy left. They must take a missing battery for full.
	ReadsBattery bool
	// OnlyByName keeps it out of "all", since it is no rival to the others.
	OnlyByName bool
	// Bare says that its routers pass each packet on as it is, with no IP header.
	Bare bool
	// BroadcastJitter is the longest that a node holds back its own broadcast data, which routers never see.
	BroadcastJitter trace.Time
	// Mechanisms are what its routers report with Node.Fired, each named by the setting that turns it off.
	Mechanisms []string
	// Configure reads the protocol's settings. Runs share the result, in parallel.
	Configure func(*setting.Reader) Factory
	// Warnings, if set, returns what the user should know before the protocol runs on a scenario.
	// The reader has read the engine's settings and the protocol's.
	Warnings func(*trace.Scenario, *setting.Reader) []string
}

// Factory returns the router of one node, at time 0.
type Factory func(Node) Router

// Router is the routing agent of one node.
//
// A packet passed to it may be changed freely, but is valid only during the
// call. The router must send, drop or keep a copy of every data packet.
type Router interface {
	// Originate takes a data packet from an agent on this node.
	Originate(*Packet)
	// Receive takes a control packet, or a data packet that is for another node.
	Receive(*Packet)
	// LinkFailed takes a packet with ReportFailure set that did not reach its NextHop.
	LinkFailed(*Packet)
	// Held yields the data packets that the router is keeping.
	Held() iter.Seq[*Packet]
}

// DeliveryWatcher is a Router that also wants to see the data that arrives for its own node.
type DeliveryWatcher interface {
	Delivered(*Packet)
}

// Unwrapper is a Router that takes its headers off the data for its own node, before the agent gets it.
type Unwrapper interface {
	Unwrap(*Packet)
}

// Resetter is a Router that discards the data which waits for a route when its node is reset.
type Resetter interface {
	Reset()
}

// Overhearer is a Router that listens promiscuously.
type Overhearer interface {
	// Overhear takes each unicast packet that the node decodes on its way between two others,
	// repeats included. Other nodes get the same packet, so it must not be changed.
	// Under 802.15.4, ns-2's bugs add those that it only senses, and broadcasts that report a [BrokenLink].
	Overhear(p *Packet, from Address)
}

// Node is what a router may ask of the node that it runs on. Only the engine
// implements it, and later releases may add methods.
type Node interface {
	Address() Address
	Now() trace.Time
	// After calls fire once, when delay has passed.
	After(delay trace.Time, fire func())
	// Uniform draws a time from low up to high.
	Uniform(low, high trace.Time) trace.Time
	// Random draws a number from 0 up to 1. It has a stream of its own, so it changes no draw of Uniform.
	Random() float64

	// Send hands p to the link layer once delay has passed. It never calls back into the router.
	Send(p Packet, nextHop Address, delay trace.Time)
	// NewUID returns an id from the counter that numbers data, for a control packet that needs one.
	NewUID() int64
	Drop(p *Packet, reason trace.Reason)
	// TakeQueued removes the packets for nextHop from the interface queue and
	// passes each to take, which must send or drop it.
	TakeQueued(nextHop Address, take func(*Packet))
	// Fired counts one occasion on which one of the protocol's Mechanisms acted.
	Fired(mechanism string)
	// Quirk counts one occasion on which a bug of ns-2 that the router copies acted. See [setting.Reader.Quirks].
	Quirk(trace.Quirk)

	// Battery returns the energy left and at the start; both are 0 without a battery.
	Battery() (left, initial trace.Joules)
	// QueueLength returns the packets waiting in the interface queue, and its configured length.
	QueueLength() (waiting, limit int)
	// BusyTime returns for how long, since time 0, the MAC has found the medium other than idle.
	BusyTime() trace.Time
	Position() trace.Position
	Radio() Radio
	// Signal returns the strength of the frame that brought the packet which the router is now receiving or
	// overhearing. At any other time it is that of the last such frame, or 0 if there was none.
	Signal() trace.Watts
	// ControlPower lets choose set the power of each DATA frame that follows a
	// CTS, from the strength of that CTS. Other frames keep full power.
	ControlPower(choose func(cts trace.Watts) Power)
}

// Radio describes a node's transceiver.
type Radio struct {
	Full      Power
	Threshold trace.Watts // the weakest signal that it decodes
	DataRate  trace.BitRate
}

// Power is how strongly a frame is sent.
type Power struct {
	Radiated trace.Watts // decides who decodes and senses it; at most the radio's full power
	Drawn    trace.Watts // from the battery
}
