package ns2

import (
	"bytes"

	"github.com/nsreplay/nsreplay/trace"
)

// parseTagged reads a line of the tagged format, wireless or wired, after the tag -s.
// It reports whether the line's own end was seen.
//
//	r 1 -s 0 -d -1 -p cbr -k AGT -i 0 -N:loc {100.00 101.00 0.00} -N:en -1.000000 -M:dur 0 ... -IP:s 0 ...
//	r 60 -s 0 -d 1 -p cbr -e 500 -c 0 -i 20 -a 0 -x {0.0.0.0 1.0.2.0 0 ------- null}
func (p *parser) parseTagged(letter byte, f *fields, e *trace.Event) (whole bool) {
	const wiredTags = hasNode | hasType | hasSize | hasUID
	e.Node = f.node(f.next())
	seen := hasTime | hasNode
	for tag := f.next(); len(tag) > 0; tag = f.next() {
		if string(tag) == "-x" && seen&(wiredTags|hasLayer) == wiredTags {
			p.link = letter
			p.parseWiredEnds(f, f.unwrap(f.next(), '{', 0, "the addresses in braces"), &e.Packet)
			return bytes.IndexByte(f.rest, '}') >= 0
		}
		if tag[0] == '[' { // S-MAC prints its header without tags
			readShortLink(f.next(), f.next(), &e.Link)
			seen |= hasMAC
			continue
		}
		seen |= p.parseTaggedPair(f, tag, f.next(), e)
	}
	e.Located = seen&hasX != 0
	switch letter {
	case '+':
		e.Kind = trace.Send
	case 'h':
		e.Kind = trace.Forward
	case 'd':
		e.Reason = trace.Unrecorded
	}
	switch {
	case seen&frameTags != frameTags:
		f.fail("the tags -s, -k and -M:t, or -x", nil)
	case e.Packet.Type == "ARP":
		e.Packet.Class = trace.ARP
	case seen&packetTags == packetTags:
		if e.Packet.Class = classify(&e.Packet); countsHops(e.Packet.Type) && e.Packet.Hops < 0 {
			f.fail("a hop count", nil)
		}
	case seen&(hasSource|hasDestination) == 0 && e.Layer != trace.Agent && e.Layer != trace.Router:
		e.Packet.Class = trace.Handshake
	default:
		f.fail("the tags -IP:s, -IP:d, -e and -IP:ttl", nil)
	}
	return false
}

func (p *parser) parseTaggedPair(f *fields, tag, value []byte, e *trace.Event) (seen int) {
	switch string(tag) {
	case "-d":
		e.Packet.NextHop = f.address(value)
	case "-p":
		e.Packet.Type, seen = p.types.of(value), hasType
	case "-k":
		e.Layer, seen = f.layer(value), hasLayer
	case "-i":
		e.Packet.UID, seen = f.integer(value, "a packet id"), hasUID
	case "-e":
		e.Packet.Size, seen = f.size(value, e), hasSize
	case "-N:loc":
		const what = "a position in braces"
		e.Position = trace.Position{X: f.coordinate(f.unwrap(value, '{', 0, what)), Y: f.coordinate(f.next()), Z: f.coordinate(f.unwrap(f.next(), 0, '}', what))}
		seen = hasX
	case "-N:en":
		f.energyLeft(value, &e.Energy)
	case "-M:dur":
		e.Link.Duration = trace.Time(f.hex(value)) * trace.Microsecond
	case "-M:s": // ns-2 has these two the wrong way round
		e.Link.Receiver = trace.NodeID(f.hex(value))
	case "-M:d":
		e.Link.Transmitter = trace.NodeID(f.hex(value))
	case "-M:t":
		e.Link.EtherType, seen = uint16(f.hex(value)), hasMAC
	case "-IP:s":
		e.Packet.Source.Node, seen = f.address(value), hasSource
	case "-IP:sp":
		e.Packet.Source.Port = f.port(value)
	case "-IP:d":
		e.Packet.Destination.Node, seen = f.address(value), hasDestination
	case "-IP:dp":
		e.Packet.Destination.Port = f.port(value)
	case "-IP:ttl":
		e.Packet.TTL, seen = f.count(value, "a TTL"), hasTTL
	default:
		parseTaggedTail(f, tag, value, e)
	}
	return seen
}

func parseTaggedTail(f *fields, tag, value []byte, e *trace.Event) {
	switch string(tag) {
	case "-cbr:s", "-tcp:s":
		e.Packet.Seq = f.count(value, "a sequence number")
	case "-cbr:f", "-tcp:f":
		e.Packet.Hops = f.bounded(value, 0, 1<<20, "a hop count")
	case "-aodv:t", "-aomdv:t":
		e.Route.Message = messageOf(append([]byte("0x"), bytes.TrimPrefix(value, []byte("0x"))...))
	case "-aodv:s", "-aomdv:s":
		e.Route.Origin = originOf(value)
	case "-dsr:q":
		if string(value) == "1" && classify(&e.Packet) == trace.Control {
			e.Route.Message = trace.Request
		}
	default:
		for open := bytes.HasPrefix(value, []byte("{")); open && len(value) > 0 && value[len(value)-1] != '}'; {
			value = f.next()
		}
	}
}
