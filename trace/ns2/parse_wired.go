package ns2

import (
	"bytes"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// linkEvents are the first fields of wired lines. Beside enqueue, dequeue, receive, drop and error,
// LANs have h for a packet handed to the link layer and c for a collision.
const linkEvents = "+-rdehc"

// By default, a hierarchical address is domain<<22 | cluster<<11 | node.
const (
	levelBits = 11
	// firstGroupDomain and those above it are multicast groups.
	firstGroupDomain = 256
)

// parseWired reads a line of the wired format, after its time. The link's ends go into Node and NextHop.
// It reports whether the line's own end was seen.
//
//	r 30.004693 1 0 tcp 60 ------- 0 1.0.2.0 0.0.0.0 0 15
func (p *parser) parseWired(f *fields, from []byte, e *trace.Event) (whole bool) {
	e.Node, e.Packet.NextHop = f.node(from), f.address(f.next())
	e.Packet.Type, e.Packet.Size = p.types.of(f.next()), f.size(f.next(), e)
	if flags := f.next(); len(flags) < 4 || flags[0]-'0' <= 9 {
		f.fail("flags such as -------", flags)
	}
	f.integer(f.next(), "a flow id")
	p.parseWiredEnds(f, f.next(), &e.Packet)
	e.Packet.UID = f.integer(f.next(), "a packet id")
	return len(f.rest) > 0
}

// parseWiredEnds reads the source, which is given, and then the destination and the sequence number.
func (p *parser) parseWiredEnds(f *fields, source []byte, packet *trace.Packet) {
	packet.Source, packet.Destination = p.wiredEndpoint(f, source), p.wiredEndpoint(f, f.next())
	packet.Seq = f.count(f.next(), "a sequence number")
	packet.Class = classify(packet)
	switch packet.Type {
	case "rtProtoDV", "rtProtoLS", "prune", "graft", "graftAck", "join", "assert": // wired routing has no port of its own
		packet.Class = trace.Control
	}
}

// wiredEndpoint reads "node.port", or "domain.cluster.node.port" as the number that wireless lines give for it.
func (p *parser) wiredEndpoint(f *fields, field []byte) trace.Endpoint {
	const what = "an address and port"
	last := bytes.LastIndexByte(field, '.')
	if last < 0 {
		last = bytes.IndexByte(field, ',')
	}
	if last < 0 {
		f.fail(what, field)
		return trace.Endpoint{}
	}
	end := trace.Endpoint{Node: trace.Broadcast, Port: f.count(field[last+1:], what)}
	top, below, dotted := bytes.Cut(field[:last], []byte("."))
	address := f.integer(top, what)
	group := address < 0 || dotted && address >= firstGroupDomain
	for more := dotted; more && address <= math.MaxInt32; {
		var level []byte
		level, below, more = bytes.Cut(below, []byte("."))
		address = address<<levelBits | int64(f.bounded(level, -1, 1<<levelBits-1, what))
	}
	switch {
	case group, address < 0, address == math.MaxInt32:
	case address > math.MaxInt32:
		f.fail(what, field)
	default:
		end.Node = trace.NodeID(address)
	}
	p.dotted = p.dotted || dotted
	return end
}

// isWired tells a wired line from an old wireless one by what follows the time.
func isWired(letter byte, node, afterNode []byte) bool {
	if letter == '+' || letter == '-' {
		return true
	}
	return strings.IndexByte(linkEvents, letter) >= 0 && len(node) > 0 && node[0]-'0' <= 9 && !bytes.HasPrefix(bytes.TrimLeft(afterNode, " \t"), []byte("("))
}
