package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/traffic"
	"github.com/nsreplay/nsreplay/trace"
)

// agentTTL is what an agent gives its packets; routers may set their own.
const agentTTL = 32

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

// deliver hands data that has arrived to its agent.
func (n *node) deliver(p *protocols.Packet) { n.record(trace.Receive, trace.Agent, p) }
