package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/link"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/traffic"
	"github.com/nsreplay/nsreplay/trace"
)

// agentTTL is what an agent gives its packets; routers may set their own.
const agentTTL = 32

// node joins agents, a router and a link layer. It is the router's [protocols.Node].
type node struct {
	network *network
	address protocols.Address
	router  protocols.Router
	watcher protocols.DeliveryWatcher // the router, if it is one
	link    *link.Layer
	station *mac.Station
	random  random.Stream
	// lent is the copy of a packet that the router may change. One is enough, since no call into a router causes another.
	lent protocols.Packet
}

// agent returns the function by which a flow from this node sends.
func (n *node) agent(index int) traffic.Send {
	flow := &n.network.scenario.Flows[index]
	template := protocols.Packet{
		Class: trace.Data, TTL: agentTTL, Flow: int32(index), OverTCP: flow.PacketType == "tcp" || flow.PacketType == "ack",
		Source: n.address, Destination: n.network.addresses[flow.Destination.Node],
		PreviousHop: protocols.Nobody, NextHop: protocols.Nobody,
	}
	if flow.PacketType == "ack" {
		template.Class = trace.TransportAck
	}
	return func(size, seq int32) {
		p := &n.lent
		*p = template
		p.Size, p.Seq, p.UID = size, seq, n.network.nextUID
		n.network.nextUID++
		if n.station.Battery.Empty() {
			n.record(trace.Withhold, trace.Agent, p)
			return
		}
		n.record(trace.Send, trace.Agent, p)
		if p.Destination == n.address {
			n.record(trace.Receive, trace.Agent, p)
			return
		}
		n.recordRouterReceive(p)
		n.router.Originate(p)
	}
}

// Arrived implements [link.Network].
func (n *node) Arrived(arrived *protocols.Packet, from protocols.Address) {
	p := &n.lent
	*p = *arrived
	p.PreviousHop = from
	switch {
	case n.station.Battery.Empty():
		n.Drop(p, trace.NodeDead)
	case p.IsTraffic() && p.Destination == n.address:
		n.record(trace.Receive, trace.Agent, p)
		if n.watcher != nil {
			n.watcher.Delivered(p)
		}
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
	return low + trace.Seconds(n.random.Float64()*(high-low).Seconds())
}

func (n *node) Send(p protocols.Packet, nextHop protocols.Address, delay trace.Time) {
	p.NextHop = nextHop
	n.link.Send(&p, delay)
}

func (n *node) Drop(p *protocols.Packet, reason trace.Reason) {
	n.network.recorder.Drop(trace.Router, n.address, p, reason)
}

func (n *node) TakeQueued(nextHop protocols.Address, take func(*protocols.Packet)) {
	n.link.TakeQueued(nextHop, take)
}

func (n *node) Fired(mechanism string) { n.network.recorder.Fired(n.address, mechanism) }

func (n *node) Battery() (left, initial trace.Joules) { return n.station.Battery.Charge() }

func (n *node) QueueLength() (waiting, limit int) { return n.link.QueueLength() }

func (n *node) BusyTime() trace.Time { return n.station.BusyTime() }

func (n *node) Radio() protocols.Radio { return n.station.Radio() }

func (n *node) ControlPower(choose func(cts trace.Watts) protocols.Power) {
	n.station.ControlPower(choose)
}
