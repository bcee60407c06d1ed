package ns2

import (
	"bytes"

	"github.com/nsreplay/nsreplay/trace"
)

// parseOld reads a packet line of the old wireless format, after its time.
// It reports whether the line's own end was seen.
//
//	s 1.000000000 _0_ AGT  --- 0 cbr 512 [0 0 0 0] ------- [0:0 13:0 32 0] [0] 0 0
func (p *parser) parseOld(f *fields, node []byte, e *trace.Event) (whole bool) {
	parseOldNode(f, node, e)
	e.Layer = f.layer(f.next())
	e.Reason = p.reasons.reason(f.next())
	e.Packet.UID = f.integer(f.next(), "a packet id")
	e.Packet.Type = p.types.of(f.next())
	e.Packet.Size = f.size(f.next(), e)
	parseOldLink(f, &e.Link)

	field := f.next()
	if string(field) == "[energy" {
		parseOldEnergy(f, &e.Energy)
		field = f.next()
	}
	return parseOldPacket(f, field, e)
}

// parseOldPacket reads what follows the MAC and energy fields, of which field is the first.
func parseOldPacket(f *fields, field []byte, e *trace.Event) (whole bool) {
	switch {
	case len(field) == 0 && e.Layer != trace.Agent && e.Layer != trace.Router && e.Link.EtherType == 0:
		e.Packet.Class = trace.Handshake
		return true
	case string(field) != "-------":
		f.fail("-------", field)
	case e.Packet.Type == "ARP":
		e.Packet.Class = trace.ARP
		return endsInBracket(f.rest)
	}
	e.Packet.Source = f.endpoint(f.unwrap(f.next(), '[', 0, "the IP fields"), ':')
	e.Packet.Destination = f.endpoint(f.next(), ':')
	e.Packet.TTL = f.count(f.next(), "a TTL")
	e.Packet.NextHop = f.address(f.unwrap(f.next(), 0, ']', "a next hop"))
	if e.Packet.Class = classify(&e.Packet); e.Packet.Class == trace.Control {
		return parseOldControl(f, e)
	}
	return parseOldData(f, &e.Packet)
}

// parseOldNode reads "_3_", or "3 (10.00 20.00)" from builds that log positions.
func parseOldNode(f *fields, field []byte, e *trace.Event) {
	if !bytes.HasPrefix(field, []byte("_")) && bytes.HasPrefix(f.peek(), []byte("(")) {
		inside, rest, _ := bytes.Cut(bytes.TrimLeft(f.rest, " \t("), []byte(")"))
		f.rest = inside
		e.Node, e.Located = f.node(field), true
		e.Position.X, e.Position.Y = f.coordinate(f.next()), f.coordinate(f.next())
		f.rest = rest
		return
	}
	e.Node = f.node(f.unwrap(field, '_', '_', "a node id such as _3_"))
}

func parseOldLink(f *fields, link *trace.LinkHeader) {
	first := f.unwrap(f.next(), '[', 0, "the MAC fields")
	second, third := f.next(), f.next()
	if bytes.HasSuffix(third, []byte("]")) {
		readShortLink(second, third, link)
		return
	}
	link.Duration = trace.Time(f.hex(first)) * trace.Microsecond
	link.Receiver, link.Transmitter = trace.NodeID(f.hex(second)), trace.NodeID(f.hex(third))
	link.EtherType = uint16(f.hex(f.unwrap(f.next(), 0, ']', "the end of the MAC fields")))
}

// readShortLink takes the last two fields of S-MAC's header, "[0.01 3 2]", which are decimal.
func readShortLink(receiver, transmitter []byte, link *trace.LinkHeader) {
	var lenient fields // a SYNC frame has other numbers there
	link.Short = true
	link.Receiver = lenient.address(receiver)
	link.Transmitter = lenient.address(bytes.TrimSuffix(transmitter, []byte("]")))
}

func parseOldEnergy(f *fields, energy *trace.Energy) {
	left, closed := bytes.CutSuffix(f.next(), []byte("]"))
	energy.Level, energy.Left = trace.LeftOnly, f.joules(left)
	if closed { // before ns-2.29
		return
	}
	energy.Level = trace.Itemized
	item := func(name string, suffix byte) trace.Joules {
		if field := f.next(); string(field) != name {
			f.fail(name, field)
		}
		return f.joules(f.unwrap(f.next(), 0, suffix, "the end of the energy fields"))
	}
	energy.Idle, energy.Sleep, energy.Transmit, energy.Receive = item("ei", 0), item("es", 0), item("et", 0), item("er", ']')
}

func parseOldControl(f *fields, e *trace.Event) (whole bool) {
	whole = endsInBracket(f.rest)
	first := f.next()
	if code, isAODV := bytes.CutPrefix(first, []byte("[")); isAODV {
		e.Route.Message = messageOf(code)
		if e.Route.Message == trace.Request {
			e.Route.Origin = requestOrigin(f.rest)
		}
	} else if e.Packet.Type == dsrType && string(f.next()) == "[1" {
		e.Route.Message = trace.Request
	}
	return whole
}

// requestOrigin finds the origin in "hops id [target seq] [origin seq]]".
func requestOrigin(tail []byte) trace.NodeID {
	_, afterTarget, _ := bytes.Cut(tail, []byte("]"))
	rest := fields{rest: afterTarget}
	origin, bracketed := bytes.CutPrefix(rest.next(), []byte("["))
	if !bracketed {
		return trace.NoNode
	}
	return originOf(origin)
}

// originOf takes a field that is no address for an unknown origin, since patched protocols print tails of their own.
func originOf(field []byte) trace.NodeID {
	var lenient fields
	if origin := lenient.node(field); lenient.fault == "" {
		return origin
	}
	return trace.NoNode
}

// parseOldData reads "[seq] hops optimal" or TCP's "[seq ackno] hops optimal".
// Other types may have that tail, another, or none.
func parseOldData(f *fields, p *trace.Packet) (whole bool) {
	tail := fields{rest: f.rest}
	seq, closed := bytes.CutSuffix(tail.unwrap(tail.next(), '[', 0, "a sequence number"), []byte("]"))
	if !closed {
		tail.unwrap(tail.next(), 0, ']', "an acknowledgement number")
	}
	number, hops := tail.count(seq, "a sequence number"), tail.bounded(tail.next(), 0, 1<<20, "a hop count")
	tail.integer(tail.next(), "an optimal hop count")
	switch {
	case tail.fault == "":
		p.Seq, p.Hops = number, hops
	case countsHops(p.Type):
		f.fail(tail.fault, tail.found)
	}
	return true
}

func endsInBracket(text []byte) bool {
	text = bytes.TrimSpace(text)
	return bytes.HasSuffix(text, []byte("]")) || bytes.HasSuffix(text, []byte(")"))
}
