package ns2

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

var (
	layerNames   = [...]string{trace.Agent: "AGT", trace.Router: "RTR", trace.Queue: "IFQ", trace.MAC: "MAC", trace.PHY: "PHY"}
	messageNames = [...]string{trace.Request: "REQUEST", trace.Reply: "REPLY", trace.RouteError: "ERROR", trace.Hello: "HELLO"}
	messageCodes = [...]string{trace.Request: "0x2", trace.Reply: "0x4", trace.RouteError: "0x8", trace.Hello: "0x1"}
)

const (
	noReason = "---"
	dsrType  = "DSR"
	dsdvType = "message"
)

func packetKind(letter byte) trace.Kind {
	switch letter {
	case 's':
		return trace.Send
	case 'r':
		return trace.Receive
	case 'f':
		return trace.Forward
	case 'D', 'd':
		return trace.Drop
	}
	return 0
}

func layerOf(field []byte) trace.Layer {
	switch string(field) {
	case "AGT":
		return trace.Agent
	case "RTR":
		return trace.Router
	case "IFQ":
		return trace.Queue
	case "MAC":
		return trace.MAC
	case "PHY":
		return trace.PHY
	}
	return 0
}

func (f *fields) layer(field []byte) trace.Layer {
	layer := layerOf(field)
	if layer == 0 {
		f.fail("a layer (AGT, RTR, IFQ, MAC or PHY)", field)
	}
	return layer
}

// leastSize allows for 802.15.4, under which a size can wrap round and then lose its headers.
const leastSize = -255

// size reads the size of the packet in e, whose layer and kind must be known by now.
func (f *fields) size(field []byte, e *trace.Event) int32 {
	if e.Layer == 0 || e.Layer == trace.Agent && e.Kind == trace.Send {
		return f.bounded(field, 0, trace.MaxPacketSize, "a packet size")
	}
	return f.bounded(field, leastSize, trace.MaxPacketSize, "a packet size")
}

func (f *fields) count(field []byte, what string) int32 {
	return f.bounded(field, math.MinInt32, math.MaxInt32, what)
}

func messageOf(code []byte) trace.Message {
	for message := trace.Request; message <= trace.Hello; message++ {
		if string(code) == messageCodes[message] {
			return message
		}
	}
	return 0
}

// classify tells data from control by the port, so that the types of patched protocols need not be known.
func classify(p *trace.Packet) trace.Class {
	switch {
	case p.Source.Port == trace.RoutingPort || p.Destination.Port == trace.RoutingPort:
		return trace.Control
	case p.Type == "ack":
		return trace.TransportAck
	}
	return trace.Data
}

// countsHops reports whether ns-2 prints a sequence number and a hop count for a type.
func countsHops(packetType string) bool {
	return packetType == "cbr" || isTCP(packetType)
}

func isTCP(packetType string) bool { return packetType == "tcp" || packetType == "ack" }

// names hands out one string for each type or reason, so that lines allocate nothing.
type names struct {
	known map[string]string
	last  string
}

func (n *names) of(field []byte) string {
	if string(field) == n.last {
		return n.last
	}
	name, known := n.known[string(field)]
	if !known {
		name = string(field)
		if n.known == nil {
			n.known = map[string]string{}
		}
		if len(n.known) < 1000 { // a damaged file must not fill memory
			n.known[name] = name
		}
	}
	n.last = name
	return name
}

func (n *names) reason(field []byte) trace.Reason {
	if string(field) == noReason {
		return trace.NoReason
	}
	return trace.Reason(n.of(field))
}
