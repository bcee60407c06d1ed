package ns2

import "github.com/nsreplay/nsreplay/trace"

// The tags that a line of the new or the tagged format must have.
const (
	hasTime = 1 << iota
	hasNode
	hasLayer
	hasMAC
	hasSource
	hasDestination
	hasType
	hasSize
	hasUID
	hasTTL
	hasX
	hasY

	frameTags  = hasTime | hasNode | hasLayer | hasMAC
	packetTags = hasSource | hasDestination | hasType | hasSize | hasUID | hasTTL
)

// parseNew reads a packet line of the new wireless format, after its first field.
// It reports whether the line's own end was seen.
//
//	s -t 1.000000000 -Hs 0 -Hd -2 -Ni 0 -Nx 100.00 ... -Nl AGT ... -It cbr -Il 512 ...
func (p *parser) parseNew(f *fields, e *trace.Event) (whole bool) {
	var seen int
	tag := f.next()
	for ; len(tag) > 1 && (tag[0] == '-' && tag[1] != 'P' || tag[0] == '['); tag = f.next() {
		if tag[0] == '[' { // S-MAC prints its header without tags
			readShortLink(f.next(), f.next(), &e.Link)
			seen |= hasMAC
			continue
		}
		seen |= p.parseTag(f, tag, f.next(), e)
	}
	e.Located = seen&hasX != 0 && seen&hasY != 0
	switch {
	case seen&frameTags != frameTags:
		f.fail("the tags -t, -Ni, -Nl and -Mt", tag)
	case seen&packetTags == packetTags:
		e.Packet.Class = classify(&e.Packet)
		return parseNewTail(f, tag, e)
	case seen&packetTags == 0 && string(f.peek()) == "arp":
		e.Packet.Class, e.Packet.Type = trace.ARP, "ARP"
		return parseNewTail(f, tag, e)
	case seen&packetTags == 0 && len(tag) == 0 && e.Layer != trace.Agent && e.Layer != trace.Router:
		e.Packet.Class = trace.Handshake
	default:
		f.fail("the tags -Is, -Id, -It, -Il, -Ii and -Iv", tag)
	}
	return e.Link.EtherType == 0
}

func (p *parser) parseTag(f *fields, tag, value []byte, e *trace.Event) (seen int) {
	switch string(tag) {
	case "-t":
		e.Time, seen = f.time(value), hasTime
	case "-Hd":
		e.Packet.NextHop = f.address(value)
	case "-Ni":
		e.Node, seen = f.node(value), hasNode
	case "-Nx":
		e.Position.X, seen = f.coordinate(value), hasX
	case "-Ny":
		e.Position.Y, seen = f.coordinate(value), hasY
	case "-Nz":
		e.Position.Z = f.coordinate(value)
	case "-Ne":
		f.energyLeft(value, &e.Energy)
	case "-Nl":
		e.Layer, seen = f.layer(value), hasLayer
	case "-Nw":
		e.Reason = p.reasons.reason(value)
	case "-Ma":
		e.Link.Duration = trace.Time(f.hex(value)) * trace.Microsecond
	case "-Md":
		e.Link.Receiver = trace.NodeID(f.hex(value))
	case "-Ms":
		e.Link.Transmitter = trace.NodeID(f.hex(value))
	case "-Mt":
		e.Link.EtherType, seen = uint16(f.hex(value)), hasMAC
	case "-Is":
		e.Packet.Source, seen = f.endpoint(value, '.'), hasSource
	case "-Id":
		e.Packet.Destination, seen = f.endpoint(value, '.'), hasDestination
	case "-It":
		e.Packet.Type, seen = p.types.of(value), hasType
	case "-Il":
		e.Packet.Size, seen = f.size(value, e), hasSize
	case "-Ii":
		e.Packet.UID, seen = f.integer(value, "a packet id"), hasUID
	case "-Iv":
		e.Packet.TTL, seen = f.count(value, "a TTL"), hasTTL
	}
	return seen
}

// parseNewTail reads the -P tags, whose meaning depends on the packet and whose pairing some protocols break.
func parseNewTail(f *fields, tag []byte, e *trace.Event) (whole bool) {
	isControl := e.Packet.Class == trace.Control
	isTraffic := !isControl && e.Packet.Class != trace.ARP
	for ; len(tag) > 0; tag = f.next() {
		value := f.next()
		switch name := string(tag); {
		case isTraffic && (name == "-Pi" || name == "-Ps"):
			e.Packet.Seq = f.count(value, "a sequence number")
		case isTraffic && name == "-Pf":
			e.Packet.Hops = f.bounded(value, 0, 1<<20, "a hop count")
		case isControl && name == "-Pt":
			e.Route.Message = messageOf(value)
			if e.Route.Message == trace.Request {
				e.Route.Origin = trace.NoNode // until -Ps
			}
		case isControl && name == "-Ps" && e.Route.Origin == trace.NoNode:
			e.Route.Origin = originOf(value)
		case isControl && name == "-Pq" && string(value) == "1":
			e.Route.Message = trace.Request
		case isTraffic && name == "-Po", isControl && (name == "-Pc" || name == "-Pb"), !isControl && name == "-Pd":
			whole = len(value) > 0
		case isControl && name == "-Pms": // the end of one of OLSR's messages
			whole = endsInBracket(value)
		}
	}
	if isTraffic && countsHops(e.Packet.Type) && !whole {
		f.fail("the tags -Pf and -Po", nil)
	}
	return whole
}
