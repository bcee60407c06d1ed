package analyze

import (
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// ipHeaderSize is what a router adds to a packet whatever its protocol.
const ipHeaderSize = 20

// trafficTypes are the packet types of ns-2's own traffic agents, which are never routing messages.
var trafficTypes = []string{
	"cbr", "tcp", "ack", "udp", "exp", "pareto", "rtp", "rtcp", "sctp", "ping", "audio", "video", "tcpFriend", "tcpFriendCtl",
}

// overhead counts what routing costs.
type overhead struct {
	packets, bytes        int
	requests, discoveries int
	// The bytes of routing headers on data and on TCP's acks, over all hops.
	onData, onAcks int

	untyped      int // packets that may be requests, for all that their lines say
	unattributed int // requests whose lines do not say who began them
	// Whether any routing message was sent by a router, or seen at all, even outside the time that counts.
	sent, seen bool
	// offPort holds the types that were taken for routing messages though they do not use the routing port.
	offPort map[string]bool
}

// classOf returns the class of e's packet. A reader knows routing messages only by their port,
// but a type that routers send and no agent has sent is the routers' own too.
func (c *Collector) classOf(e *trace.Event) trace.Class {
	p := &e.Packet
	if p.Class != trace.Data || c.run.Live || c.run.Wired || p.Type == c.delivery.lastType {
		return p.Class
	}
	if c.delivery.byType[p.Type] != nil || slices.Contains(trafficTypes, p.Type) || c.delivery.isRetyped(p) {
		return trace.Data
	}
	return trace.Control
}

// recordControl counts a routing message that a router sent.
func (c *Collector) recordControl(e *trace.Event, node *nodeCount) {
	o, p := &c.overhead, &e.Packet
	c.delivery.timeline.at(e.Time).control++
	node.control++
	o.packets++
	o.bytes += int(p.Size)
	if p.Class != trace.Control {
		o.offPort[p.Type] = true
		o.untyped++
		return
	}
	if e.Route.Message == 0 && p.Type != "DSR" && p.Type != "message" && p.Type != "OLSR" {
		o.untyped++
	}
	if e.Route.Message != trace.Request {
		return
	}
	node.requests++
	o.requests++
	origin := e.Route.Origin
	if p.Type == "DSR" { // whose relays keep the IP source
		origin = p.Source.Node
	}
	switch origin {
	case e.Node:
		o.discoveries++
	case trace.NoNode:
		o.unattributed++
	}
}

// routingHeader returns the bytes that routers have added to a packet that its agent sent with the given size.
func routingHeader(p *trace.Packet, sentSize int32) int {
	return int(max(0, p.Size-sentSize-ipHeaderSize))
}

// reportOverhead needs r's delivery to be known.
func (c *Collector) reportOverhead(r *Result) {
	o, m := &c.overhead, r.Metrics
	offPort := slices.Sorted(maps.Keys(o.offPort))
	switch names := strings.Join(offPort, ", "); {
	case !c.run.RouterTraced:
		r.warn("there are no RTR lines (routerTrace was off), so routing overhead is unknown")
		return
	case o.seen && !o.sent && !c.run.Live:
		r.warn("routing messages arrive, but no RTR line sends one, so routing overhead is unknown")
		return
	case len(offPort) == 0:
	case len(c.delivery.byType) == 0, slices.ContainsFunc(offPort, func(t string) bool { return c.delivery.byType[t] != nil }):
		r.warn("packets of type %s do not use the routing port, and the AGT lines do not show whether they are data, "+
			"so routing overhead is unknown", names)
		return
	default:
		r.warn("packets of type %s do not use the routing port, but count as control: routers send them, and no agent does", names)
	}

	m[ControlPackets], m[ControlBytes] = float64(o.packets), float64(o.bytes)
	if o.untyped == 0 || o.requests > 0 {
		m[RouteRequests] = float64(o.requests)
		if o.unattributed == 0 {
			m[RouteDiscoveries] = float64(o.discoveries)
		}
	}
	if m[Received] > 0 {
		m[RoutingLoad] = m[ControlPackets] / m[Received]
	}
	switch _, sizesKnown := m[Sent]; {
	case !sizesKnown:
	case !c.delivery.ackSizesVary:
		m[OverheadBytes] = float64(o.bytes + o.onData + o.onAcks)
	case o.onData == 0: // the protocol adds no header, so the acks' extra bytes are TCP's options
		m[OverheadBytes] = float64(o.bytes)
	}
}
