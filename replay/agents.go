package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/tcp"
	"github.com/nsreplay/nsreplay/replay/internal/traffic"
	"github.com/nsreplay/nsreplay/trace"
)

// agentTTL is what an agent gives its packets; routers may set their own.
const agentTTL = 32

// connection is the two ends of a flow.
type connection struct {
	sourceDetached, sinkDetached bool
	source, acks                 *agent

	// Over TCP.
	sender  *tcp.Sender
	sink    *tcp.Sink
	reports tcp.Reports
	stamps  tcp.Stamps
	// An end that was reset ignores the packets that were made before: those with lower ids than these.
	firstAck, firstSegment int64

	// Over UDP.
	refusesLate bool  // a packet that arrives after a later one is not received
	latestSeq   int32 // of those received
}

// startFlow gives a flow its agents, and schedules its application.
func (n *network) startFlow(index int, c *config, draws random.Stream) {
	flow := &n.scenario.Flows[index]
	from, to := &n.nodes[n.addresses[flow.Source.Node]], &n.nodes[n.addresses[flow.Destination.Node]]
	source := from.newAgent(index, flow.PacketType, to)
	source.template.UnknownType = c.hasUnknownType(flow)
	source.template.KeepsIPHeader = !c.quirks && (flow.TCP != nil || source.template.OverTCP)
	source.addressTo(flow)
	n.connections[index].source = source
	if flow.Kind == trace.Echo {
		n.startEcho(flow, source, n.connections[index].change)
		return
	}
	if flow.TCP == nil {
		n.connections[index].refusesLate = !c.countsLate && flow.Kind != trace.Recorded
		traffic.Start(flow, n.clock, draws, source.send, n.connections[index].change)
		return
	}
	sink := to.newAgent(index, "ack", from)
	sink.template.KeepsIPHeader = !c.quirks
	if from == to {
		source.loopback = newLoopback(from, flow, n.dataRate)
		sink.loopback = source.loopback
		n.loopbacks = append(n.loopbacks, source.loopback)
	}
	own := &n.connections[index]
	own.acks = sink
	own.sender = tcp.NewSender(&c.tcp, flow, n.clock, draws, func(size, seq int32) {
		if own.sender.UsesTimestamps() {
			own.stamps.Add(n.nextUID, n.clock.Now())
		}
		source.send(size, seq)
	})
	own.sink = tcp.NewSink(&c.tcp, flow, n.clock, func(size, seq int32) {
		own.reports.Add(n.nextUID, own.sink.Blocks())
		if own.sender.UsesTimestamps() {
			own.stamps.Add(n.nextUID, own.sink.Echo())
		}
		sink.send(size, seq)
	})
	traffic.StartStream(flow, n.clock, draws, own.sender, own.change)
}

// agent sends the packets of one end of a flow.
type agent struct {
	node     *node
	loopback *loopback // for TCP to the node itself
	oneHop   bool      // its packets need no route
	template protocols.Packet
	// lent is not the node's, which holds the arrival that TCP may be answering.
	lent protocols.Packet
}

func (n *node) newAgent(flow int, packetType string, peer *node) *agent {
	a := &agent{node: n, template: protocols.Packet{
		Class: trace.Data, TTL: agentTTL, Flow: int32(flow),
		// ns-2's routers go by the type, so they do not know an on-off source's segments for TCP's.
		OverTCP: packetType == "tcp" || packetType == "ack",
		Source:  n.address, Destination: peer.address, PreviousHop: protocols.Nobody, NextHop: protocols.Nobody,
	}}
	if packetType == "ack" {
		a.template.Class = trace.TransportAck
	}
	return a
}

func (a *agent) send(size, seq int32) {
	n, p := a.node, &a.lent
	*p = a.template
	p.Size, p.Seq, p.UID = size, seq, n.network.nextUID
	n.network.nextUID++
	if n.network.connections[p.Flow].isDetached(p, true) || n.radio.Absent() {
		return
	}
	if n.radio.Battery.Empty() {
		n.record(trace.Withhold, trace.Agent, p)
		return
	}
	n.record(trace.Send, trace.Agent, p)
	n.network.medium.Traced(n.address, n.Now())
	switch {
	case a.loopback != nil:
		a.loopback.add(p)
	case p.Destination == n.address:
		n.deliver(p)
	case a.oneHop:
		n.sendOneHop(p)
	default:
		n.recordRouterReceive(p)
		n.router.Originate(p)
	}
}

// deliver hands what has arrived to its agent. TCP may answer at once, through the router.
func (n *node) deliver(p *protocols.Packet) {
	c := &n.network.connections[p.Flow]
	if c.isDetached(p, false) {
		n.network.recorder.Drop(trace.Agent, n.address, p, trace.NoAgent)
		return
	}
	if c.refusesLate && p.Seq < c.latestSeq {
		n.network.recorder.Drop(trace.Agent, n.address, p, trace.OutOfOrder)
		return
	}
	n.record(trace.Receive, trace.Agent, p)
	switch {
	case c.sender == nil:
		c.latestSeq = p.Seq
		n.answer(p)
	case p.Class == trace.TransportAck && p.UID < c.firstAck, p.Class != trace.TransportAck && p.UID < c.firstSegment:
	case p.Class == trace.TransportAck:
		c.sender.Receive(p.Seq, c.reports.Of(p.UID), c.stamps.Of(p.UID))
		c.reports.Forget(p.Seq)
	default:
		c.sink.Receive(p.Seq, c.stamps.Of(p.UID))
	}
}
