package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Broadcast data goes one hop and needs no route, so the engine handles it in place of the routers.

// addressTo aims the agent at its flow's destination, where that is not as simple as its peer's address.
func (a *agent) addressTo(flow *trace.Flow) {
	if flow.IsBroadcast() {
		a.template.Destination, a.oneHop = protocols.Broadcast, true
	}
	if flow.PacketType == trace.PBCType { // which fills in the link's address too. Only a real router replaces that
		a.template.NextHop = a.template.Destination
		a.oneHop = a.oneHop || a.node.network.protocol.Bare
	}
}

// sendOneHop does what the router would do with a packet whose next hop is its destination, and needs no ARP.
func (n *node) sendOneHop(p *protocols.Packet) {
	n.recordRouterReceive(p)
	var delay trace.Time
	if protocol := n.network.protocol; !protocol.Bare {
		p.Size += protocols.IPHeaderSize
		if protocol.BroadcastJitter > 0 {
			delay = n.Uniform(0, protocol.BroadcastJitter)
		}
	}
	p.NextHop = p.Destination
	n.link.SendWithoutARP(p, delay)
}

// receiveBroadcast hands broadcast data to this node's agent. Nobody relays it.
func (n *node) receiveBroadcast(p *protocols.Packet) {
	n.recordRouterReceive(p)
	if !n.network.protocol.Bare {
		p.TTL--
	}
	n.record(trace.Receive, trace.Agent, p)
	n.answer(p)
}
