package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/link"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

// node joins agents, a router and a link layer. It is the router's [protocols.Node].
type node struct {
	network   *network
	address   protocols.Address
	router    protocols.Router
	watcher   protocols.DeliveryWatcher // the router, if it is one
	unwrapper protocols.Unwrapper       // likewise
	culprit   *culprit                  // nil if the node never misbehaves
	link      *link.Layer
	station   mac.Station
	radio     *radio.Transceiver // the station's
	random    random.Stream
	chance    random.Stream // for Random; nil until that is called
	// lent is the copy of a packet that the router may change. One is enough, since no call into a router causes another.
	lent protocols.Packet
}

// install gives the node its router, with whatever more that asks to see.
func (n *node) install(router protocols.Router) {
	n.router = router
	n.watcher, _ = router.(protocols.DeliveryWatcher)
	n.unwrapper, _ = router.(protocols.Unwrapper)
	if overhearer, listens := router.(protocols.Overhearer); listens {
		n.station.Tap(overhearer)
	}
}

// Arrived implements [link.Network].
func (n *node) Arrived(arrived *protocols.Packet, from protocols.Address) {
	p := &n.lent
	*p = *arrived
	p.PreviousHop = from
	switch {
	case n.radio.Battery.Empty():
		n.Drop(p, trace.NodeDead)
	case n.radio.Absent(): // it left during the frame
		n.Drop(p, trace.NodeAbsent)
	case p.IsTraffic() && p.Destination == n.address:
		if n.watcher != nil {
			n.watcher.Delivered(p)
		}
		if n.unwrapper != nil {
			n.recordRouterReceive(p)
			n.unwrapper.Unwrap(p)
		}
		n.deliver(p)
	case p.IsTraffic() && p.Destination == protocols.Broadcast:
		n.receiveBroadcast(p)
	case n.culprit != nil:
		n.recordRouterReceive(p)
		n.culprit.receive(p)
	default:
		n.recordRouterReceive(p)
		n.router.Receive(p)
	}
}

// LinkFailed implements [link.Network].
func (n *node) LinkFailed(p *protocols.Packet) {
	n.lent = *p
	n.router.LinkFailed(&n.lent)
}

func (n *node) record(kind trace.Kind, layer trace.Layer, p *protocols.Packet) {
	n.network.recorder.Packet(kind, layer, n.address, p, trace.NoReason)
}

func (n *node) recordRouterReceive(p *protocols.Packet) {
	if n.network.recorder.Packets {
		n.record(trace.Receive, trace.Router, p)
	}
}

func (n *node) Address() protocols.Address { return n.address }

func (n *node) Now() trace.Time { return n.network.clock.Now() }

func (n *node) After(delay trace.Time, fire func()) { n.network.clock.After(delay, fire) }

func (n *node) Uniform(low, high trace.Time) trace.Time {
	if n.network.clock.Exact { // GloMoSim cuts to nanoseconds
		return low + trace.Time(n.random.Float64()*float64(high-low))
	}
	return low + trace.Seconds(n.random.Float64()*(high-low).Seconds())
}

func (n *node) Random() float64 {
	if n.chance == nil {
		n.chance = n.network.streams(random.Choices, int(n.address))
	}
	return n.chance.Float64()
}

func (n *node) Send(p protocols.Packet, nextHop protocols.Address, delay trace.Time) {
	p.NextHop = nextHop
	if n.culprit != nil && n.culprit.withholds(&p) {
		return
	}
	n.link.Send(&p, delay)
}

func (n *node) NewUID() int64 {
	n.network.nextUID++
	return n.network.nextUID - 1
}

func (n *node) Drop(p *protocols.Packet, reason trace.Reason) {
	if n.culprit != nil {
		reason = n.culprit.reasonFor(p, reason)
	}
	n.network.recorder.Drop(trace.Router, n.address, p, reason)
}

func (n *node) TakeQueued(nextHop protocols.Address, take func(*protocols.Packet)) {
	n.link.TakeQueued(nextHop, protocols.Nobody, take)
}

func (n *node) TakeQueuedTo(nextHop, destination protocols.Address, take func(*protocols.Packet)) {
	n.link.TakeQueued(nextHop, destination, take)
}

func (n *node) Fired(mechanism string) { n.network.recorder.Fired(n.address, mechanism) }

func (n *node) Battery() (left, initial trace.Joules) { return n.radio.Battery.Charge() }

func (n *node) QueueLength() (waiting, limit int) { return n.link.QueueLength() }

func (n *node) BusyTime() trace.Time { return n.station.BusyTime() }

func (n *node) Radio() protocols.Radio {
	return protocols.Radio{Full: n.radio.Power, Threshold: n.radio.RxThreshold, DataRate: n.network.dataRate}
}

func (n *node) Position() trace.Position { return n.network.field.Position(n.address, n.Now()) }

func (n *node) Signal() trace.Watts { return n.radio.Signal }

func (n *node) ControlPower(choose func(cts trace.Watts) protocols.Power) {
	n.radio.ChoosePower = choose
}
