package ondemand

import (
	"iter"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Buffer keeps a node's data packets, for all destinations together, while they wait for a route.
type Buffer struct {
	node     protocols.Node
	capacity int
	patience trace.Time
	waiting  []waitingPacket // oldest first
	taken    protocols.Packet
	// counts are of the waiting packets, by the last bits of their destination. They spare most searches.
	counts [32]int32
}

type waitingPacket struct {
	protocols.Packet
	expires trace.Time
}

// NewBuffer returns an empty buffer.
func NewBuffer(node protocols.Node, p *Params) *Buffer {
	return &Buffer{node: node, capacity: p.BufferLength, patience: p.BufferTimeout}
}

// Add keeps a copy of p, at the cost of the oldest packet if the buffer is full.
func (b *Buffer) Add(p *protocols.Packet) {
	b.dropExpired()
	if len(b.waiting) >= b.capacity {
		b.node.Drop(b.remove(0), trace.BufferFull)
	}
	b.waiting = append(b.waiting, waitingPacket{*p, b.node.Now() + b.patience})
	*b.count(p.Destination)++
}

// Take removes the oldest packet for destination, or returns nil. It is valid until the next call.
func (b *Buffer) Take(destination protocols.Address) *protocols.Packet {
	b.dropExpired()
	if i := b.index(destination); i >= 0 {
		return b.remove(i)
	}
	return nil
}

// Has reports whether a packet for destination is waiting, even one that has expired.
func (b *Buffer) Has(destination protocols.Address) bool { return b.index(destination) >= 0 }

// Empty reports whether no packet is waiting.
func (b *Buffer) Empty() bool { return len(b.waiting) == 0 }

// Abandon drops every packet for destination.
func (b *Buffer) Abandon(destination protocols.Address) {
	for p := b.Take(destination); p != nil; p = b.Take(destination) {
		b.node.Drop(p, trace.NoRoute)
	}
}

// All yields the waiting packets.
func (b *Buffer) All() iter.Seq[*protocols.Packet] {
	return func(yield func(*protocols.Packet) bool) {
		for i := range b.waiting {
			if !yield(&b.waiting[i].Packet) {
				return
			}
		}
	}
}

// dropExpired logs what ns-2 discards without a trace line.
func (b *Buffer) dropExpired() {
	for len(b.waiting) > 0 && b.waiting[0].expires < b.node.Now() {
		b.node.Drop(b.remove(0), trace.TimedOut)
	}
}

func (b *Buffer) count(destination protocols.Address) *int32 {
	return &b.counts[uint(destination)%uint(len(b.counts))]
}

func (b *Buffer) index(destination protocols.Address) int {
	if *b.count(destination) == 0 {
		return -1
	}
	for i := range b.waiting {
		if b.waiting[i].Destination == destination {
			return i
		}
	}
	return -1
}

func (b *Buffer) remove(i int) *protocols.Packet {
	b.taken = b.waiting[i].Packet
	*b.count(b.taken.Destination)--
	b.waiting = slices.Delete(b.waiting, i, i+1)
	return &b.taken
}
