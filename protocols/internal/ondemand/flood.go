package ondemand

import "github.com/nsreplay/nsreplay/protocols"

// FloodVariant is how a variant of AODV takes part in its searches, under either profile.
type FloodVariant interface {
	// Requesting may extend a request that this node is about to start.
	Requesting(p *protocols.Packet)
	// HeardRequest sees every copy of a request, duplicates too.
	HeardRequest(p *protocols.Packet)
	// MayRebroadcast may extend or forbid a rebroadcast. The TTL is already lowered, and above 0.
	MayRebroadcast(p *protocols.Packet) bool
	// Replied tells of a reply that this node sends or receives.
	Replied(origin, target protocols.Address)
	// Broken tells of a break on the way to destination, seen here or heard of in an error.
	Broken(destination protocols.Address)
}

// PlainFlood is the FloodVariant that changes nothing.
type PlainFlood struct{}

// Requesting implements [FloodVariant].
func (PlainFlood) Requesting(*protocols.Packet) {}

// HeardRequest implements [FloodVariant].
func (PlainFlood) HeardRequest(*protocols.Packet) {}

// MayRebroadcast implements [FloodVariant].
func (PlainFlood) MayRebroadcast(*protocols.Packet) bool { return true }

// Replied implements [FloodVariant].
func (PlainFlood) Replied(_, _ protocols.Address) {}

// Broken implements [FloodVariant].
func (PlainFlood) Broken(protocols.Address) {}
