// Package link is what lies between a router and its MAC in ns-2: the link
// layer's delay, ARP and the interface queue.
package link

import (
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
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
	station mac.Station
	radio   *radio.Transceiver
	delay   trace.Time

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

// NewLayer returns a link layer that is still to be attached to its station.
func NewLayer(address protocols.Address, config Config, network Network, c *clock.Clock, recorder *record.Recorder, pool *Pool) *Layer {
	return &Layer{address: address, network: network, clock: c, recorder: recorder, pool: pool,
		queue: queue{Config: config}, neighbors: map[protocols.Address]neighbor{}}
}

// Attach gives the layer its station, and the delay that it adds to a packet on the way down.
func (l *Layer) Attach(station mac.Station, delay trace.Time) {
	l.station, l.radio, l.delay = station, station.Radio(), delay
}

// Send takes a copy of p from the router once delay has passed.
func (l *Layer) Send(p *protocols.Packet, delay trace.Time) { l.send(p, delay, false) }

// SendWithoutARP is Send for a packet whose agent has given it the next hop's link address.
func (l *Layer) SendWithoutARP(p *protocols.Packet, delay trace.Time) { l.send(p, delay, true) }

func (l *Layer) send(p *protocols.Packet, delay trace.Time, addressed bool) {
	sent := l.pool.take(l)
	sent.Packet, sent.addressed = *p, addressed
	if l.countsEarly(sent) && !l.radio.Battery.Empty() && !l.radio.Absent() {
		l.recordSent(sent)
	}
	l.clock.After(delay, sent.onSend)
}

// TakeQueued removes each queued packet for nextHop and passes it to take.
// Unless destination is Nobody, it removes only the packets for that destination.
func (l *Layer) TakeQueued(nextHop, destination protocols.Address, take func(*protocols.Packet)) {
	if l.queue.red != nil && !l.queue.sparesHeads { // GloMoSim's radio makes no claim about ns-2
		l.recorder.Quirk(takeBack)
	}
	for {
		p := l.queue.removeFor(nextHop, destination)
		if p == nil {
			return
		}
		take(&p.Packet)
		l.pool.release(p)
	}
}

// QueueLength returns the packets waiting, and the configured length.
func (l *Layer) QueueLength() (waiting, limit int) { return len(l.queue.parcels), l.queue.Length }

// SetQueueLength holds from the next arrival. It evicts nothing.
func (l *Layer) SetQueueLength(length int) { l.queue.Length = length }

// Reset discards the packets that wait in the queue or for ARP.
func (l *Layer) Reset() {
	reason := trace.RunEnded
	if l.queue.discipline == dropTail || l.queue.red != nil { // which give no reason in ns-2
		reason = trace.NoReason
	}
	for i := 0; i < len(l.queue.parcels); {
		if l.queue.spares(i) {
			i++
		} else {
			l.drop(l.queue.remove(i), reason)
		}
	}
	if l.queue.red != nil {
		l.queue.red.reset()
	}
	for _, address := range slices.Sorted(maps.Keys(l.neighbors)) {
		if n := l.neighbors[address]; n.held != nil {
			l.drop(n.held, trace.RunEnded)
			l.neighbors[address] = neighbor{requests: n.requests}
		}
	}
}

func (l *Layer) sendDown(p *parcel) {
	if l.radio.Battery.Empty() {
		l.drop(p, trace.NodeDead)
		return
	}
	if l.radio.Absent() {
		l.drop(p, trace.NodeAbsent)
		return
	}
	if !l.countsEarly(p) {
		l.recordSent(p)
	}
	if p.NextHop == protocols.Broadcast || p.addressed || !l.queue.usesARP || l.resolve(p) {
		l.clock.After(l.delay, p.onQueue)
	}
}

// countsEarly reports whether p counts as sent before its delay, as a relayed request does in GloMoSim.
func (l *Layer) countsEarly(p *parcel) bool {
	return l.queue.countsBeforeJitter && p.NextHop == protocols.Broadcast
}

func (l *Layer) recordSent(p *parcel) {
	kind := trace.Send
	if p.Source != l.address {
		kind = trace.Forward
	}
	l.recorder.Packet(kind, trace.Router, l.address, &p.Packet, trace.NoReason)
}

func (l *Layer) enqueue(p *parcel) {
	if l.radio.Absent() {
		l.drop(p, trace.NodeAbsent)
		return
	}
	if overflow, reason := l.queue.add(p); overflow != nil {
		l.drop(overflow, reason)
	}
	l.station.Wake()
}

func (l *Layer) drop(p *parcel, reason trace.Reason) {
	l.recorder.Drop(trace.Queue, l.address, &p.Packet, reason)
	l.pool.release(p)
}

// Take implements [mac.Upper].
func (l *Layer) Take(into *protocols.Packet) bool {
	if !l.Waiting() {
		return false
	}
	p := l.queue.remove(0)
	*into = p.Packet
	l.pool.release(p)
	return true
}

// Waiting implements [mac.Upper].
func (l *Layer) Waiting() bool { return len(l.queue.parcels) > 0 }

// Peek implements [mac.Upper].
func (l *Layer) Peek(into *protocols.Packet) bool {
	if !l.Waiting() {
		return false
	}
	l.queue.peeked = l.queue.parcels[0]
	*into = l.queue.peeked.Packet
	return true
}

// MarkArrived implements [mac.Upper].
func (l *Layer) MarkArrived() bool {
	p := l.queue.peeked
	if p == nil || p.arrived {
		return false
	}
	p.arrived = true
	return true
}

// Remove implements [mac.Upper].
func (l *Layer) Remove() {
	if i := slices.Index(l.queue.parcels, l.queue.peeked); i >= 0 {
		l.pool.release(l.queue.remove(i))
	}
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
