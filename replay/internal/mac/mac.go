// Package mac is the contract between a MAC and the rest of a node. Each MAC is a package below this one.
//
// A MAC decides when a node sends, and which of the signals that reach it are received. Propagation,
// thresholds, error models and the battery belong to package radio, which all MACs share.
// A [Channel] holds its own stations, so a frame reaches its receivers with no call through an interface.
package mac

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Config is one MAC with its settings. Runs share it, in parallel.
type Config interface {
	Traits() Traits
	// NewChannel starts a run.
	NewChannel(Run) Channel
}

// Traits are what the other layers need to know of a MAC.
type Traits struct {
	Type            trace.MACType // empty for 802.11
	DataRate        trace.BitRate
	LinkDelay       trace.Time // what the link layer adds to a packet in each direction
	UnicastDuration trace.Time // the duration field of a unicast DATA frame
	LongestUnicast  float64    // the distance, in metres, beyond which every reply comes too late
}

// Run is what the stations of one run share.
type Run struct {
	Nodes    int
	Radio    *radio.Config
	Medium   *radio.Medium
	Clock    *clock.Clock
	Recorder *record.Recorder
	Streams  random.Streams
	NextUID  *int64 // that of the next packet that any node makes; only to be read
}

// Channel carries frames between the stations of one run.
type Channel interface {
	// NewStation sets up one node's MAC, which keeps the transceiver from then on.
	NewStation(transceiver radio.Transceiver, upper Upper) Station
	// Finish brings every station up to the end of the run.
	Finish()
}

// Station is one node's MAC.
type Station interface {
	// Radio returns the node's transceiver, which never moves in memory.
	Radio() *radio.Transceiver
	// Wake tells the station that a packet has entered the queue.
	Wake()
	// Held returns the packet that the station has taken from the queue and the next hop does not have, or nil.
	Held() *protocols.Packet
	// Tap passes to overhearer the unicast packets that the station decodes, but that are for others.
	Tap(overhearer protocols.Overhearer)
	// BusyTime returns for how long the medium has not been idle.
	BusyTime() trace.Time
}

// Changer is a Station whose settings, and whose radio's, can change during a run.
type Changer interface {
	Change(trace.TimedChange)
}

// Upper is the layer above a station. A MAC gets its packets either with Take, or with Peek and Remove.
type Upper interface {
	// Take moves the head of the queue into p, if there is one.
	Take(p *protocols.Packet) bool

	// Waiting reports whether the queue holds a packet.
	Waiting() bool
	// Peek copies the head of the queue into p, if there is one, and leaves it queued.
	Peek(p *protocols.Packet) bool
	// MarkArrived notes that the packet last peeked at has reached its next hop, and reports whether that is news.
	MarkArrived() bool
	// Remove takes the packet last peeked at out of the queue.
	Remove()

	// Receive takes a packet, with the link layer's delay already past. It must not change or keep p.
	Receive(p *protocols.Packet, from protocols.Address)
	// Undeliverable takes a packet that ran out of retries.
	Undeliverable(p *protocols.Packet)
}
