// Package link is what lies between a router and its MAC in ns-2: the link
// layer's delay, ARP and the interface queue.
package link

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Network is the layer above. It must not change or keep the packets that it is passed.
type Network interface {
	Arrived(p *protocols.Packet, from protocols.Address)
	LinkFailed(p *protocols.Packet)
}

// Layer is one node's link layer. It is its station's [mac.Upper].
type Layer struct {
	Station *mac.Station

	address   protocols.Address
	network   Network
	clock     *clock.Clock
	recorder  *record.Recorder
	pool      *Pool
	queue     queue
	neighbors map[protocols.Address]neighbor
	// lastResolved spares most packets a look in neighbors. It holds addresses plus 1, so that 0 is none.
	lastResolved [16]protocols.Address
}

// NewLayer returns a link layer whose Station is still to be set.
func NewLayer(address protocols.Address, config Config, network Network, c *clock.Clock, recorder *record.Recorder, pool *Pool) *Layer {
	return &Layer{address: address, network: network, clock: c, recorder: recorder, pool: pool,
		queue: queue{Config: config}, neighbors: map[protocols.Address]neighbor{}}
}

// Send takes a copy of p from the router once delay has passed.
func (l *Layer) Send(p *protocols.Packet, delay trace.Time) {
	sent := l.pool.take(l)
	sent.Packet = *p
	l.clock.After(delay, sent.onSend)
}

// TakeQueued removes each queued packet for nextHop and passes it to take.
func (l *Layer) TakeQueued(nextHop protocols.Address, take func(*protocols.Packet)) {
	for p := l.queue.removeFor(nextHop); p != nil; p = l.queue.removeFor(nextHop) {
		take(&p.Packet)
		l.pool.release(p)
	}
}

// QueueLength returns the packets waiting, and the configured length.
func (l *Layer) QueueLength() (waiting, limit int) { return len(l.queue.parcels), l.queue.Length }

func (l *Layer) sendDown(p *parcel) {
	if l.Station.Battery.Empty() {
		l.drop(p, trace.NodeDead)
		return
	}
	kind := trace.Send
	if p.Source != l.address {
		kind = trace.Forward
	}
	l.recorder.Packet(kind, trace.Router, l.address, &p.Packet, trace.NoReason)
	if p.NextHop == protocols.Broadcast || !l.queue.usesARP || l.resolve(p) {
		l.clock.After(l.Station.LinkDelay(), p.onQueue)
	}
}

func (l *Layer) enqueue(p *parcel) {
	if overflow, reason := l.queue.add(p); overflow != nil {
		l.drop(overflow, reason)
	}
	l.Station.Wake()
}

func (l *Layer) drop(p *parcel, reason trace.Reason) {
	l.recorder.Drop(trace.Queue, l.address, &p.Packet, reason)
	l.pool.release(p)
}

// Next implements [mac.Upper].
func (l *Layer) Next(into *protocols.Packet) bool {
	if len(l.queue.parcels) == 0 {
		return false
	}
	p := l.queue.remove(0)
	*into = p.Packet
	l.pool.release(p)
	return true
}

// Receive implements [mac.Upper].
func (l *Layer) Receive(p *protocols.Packet, from protocols.Address) {
	if p.Class == trace.ARP {
		l.receiveARP(p)
	} else {
		l.network.Arrived(p, from)
	}
}

// Undeliverable implements [mac.Upper].
func (l *Layer) Undeliverable(p *protocols.Packet) { l.network.LinkFailed(p) }
