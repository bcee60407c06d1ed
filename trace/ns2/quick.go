package ns2

import (
	"bytes"

	"github.com/nsreplay/nsreplay/trace"
)

// quickEnergy is parseEnergy for a whole line.
func quickEnergy(line []byte, e *trace.Event) bool {
	c := cursor{text: line}
	c.expect("N -t ")
	e.Time = trace.Time(c.fixed(6)) * trace.Microsecond
	c.expect(" -n ")
	e.Node = trace.NodeID(c.digits())
	c.expect(" -e ")
	e.Kind, e.Energy.Level, e.Energy.Left = trace.Metered, trace.LeftOnly, trace.Joules(c.fixed(6))/1e6
	return !c.lost && c.at == len(line) && e.Time <= trace.MaxDuration
}

// echo is the last packet line of the old format. Each node that hears a frame logs it, so most lines differ from
// the one before only in time, node, layer and battery.
type echo struct {
	frame, tail []byte // the text before the battery and after it; the second is empty unless both are of one good line
	whole       bool

	reason  trace.Reason
	packet  trace.Packet
	link    trace.LinkHeader
	message trace.Message
	origin  trace.NodeID
}

// quickOld is parseOld for a whole line, if ok. Like that, it leaves a fault in p.fields.
func (p *parser) quickOld(line []byte, e *trace.Event) (whole, ok bool) {
	c := cursor{text: line, at: 1}
	c.expect(" ")
	e.Time = trace.Time(c.fixed(9))
	c.expect(" _")
	e.Node = trace.NodeID(c.digits())
	if c.expect("_ "); c.lost || c.at+3 >= len(line) || line[c.at+3] != ' ' {
		return false, false
	}
	e.Layer = layerOf(line[c.at : c.at+3])
	c.at += 3

	last, start := &p.echo, c.at
	if len(last.tail) > 0 && bytes.HasPrefix(line[start:], last.frame) {
		c.at += len(last.frame)
		e.Reason, e.Link = last.reason, last.link
	} else {
		p.quickFrame(&c, e)
		last.frame, last.tail = append(last.frame[:0], line[start:c.at]...), last.tail[:0]
		last.reason, last.link, last.packet = e.Reason, e.Link, e.Packet
	}
	if c.take('[') {
		c.energy(&e.Energy)
	}
	if c.lost || e.Layer == 0 || last.packet.Size > trace.MaxPacketSize {
		return false, false
	}

	tail := line[c.at:]
	p.fields = fields{rest: tail}
	if len(tail) > 0 && bytes.Equal(tail, last.tail) {
		e.Packet, e.Route.Message, e.Route.Origin = last.packet, last.message, last.origin
		return last.whole, true
	}
	e.Packet.UID, e.Packet.Type, e.Packet.Size = last.packet.UID, last.packet.Type, last.packet.Size
	whole = parseOldPacket(&p.fields, p.fields.next(), e)
	if last.tail = last.tail[:0]; p.fields.fault == "" && e.Packet.Class != trace.Handshake { // which depends on the layer
		last.tail, last.whole = append(last.tail, tail...), whole
		last.packet, last.message, last.origin = e.Packet, e.Route.Message, e.Route.Origin
	}
	return whole, true
}

// quickFrame reads "  --- 0 cbr 512 [0 0 0 0] ".
func (p *parser) quickFrame(c *cursor, e *trace.Event) {
	e.Reason = p.reasons.reason(c.word())
	c.expect(" ")
	e.Packet.UID, e.Packet.Type = c.digits(), p.types.of(c.word())
	c.expect(" ")
	e.Packet.Size = int32(c.digits())
	c.expect(" [")
	e.Link.Duration = trace.Time(c.hex()) * trace.Microsecond
	c.expect(" ")
	e.Link.Receiver = trace.NodeID(c.hex())
	c.expect(" ")
	e.Link.Transmitter = trace.NodeID(c.hex())
	c.expect(" ")
	e.Link.EtherType = uint16(c.hex())
	c.expect("] ")
}

func (c *cursor) energy(energy *trace.Energy) {
	c.expect("energy ")
	energy.Level, energy.Left = trace.Itemized, trace.Joules(c.fixed(6))/1e6
	energy.Idle, energy.Sleep, energy.Transmit, energy.Receive = c.spent('i'), c.spent('s'), c.spent('t'), c.spent('r')
	c.expect("] ")
}

// spent reads " ei 0.001", for the given letter after the e.
func (c *cursor) spent(letter byte) trace.Joules {
	text := c.text[c.at:]
	joules, point := digitsAt(text, 4)
	if uint(point-5) >= 9 || point+3 >= len(text) || string(text[:2]) != " e" || text[2] != letter || text[3] != ' ' || text[point] != '.' {
		c.lost = true
		return 0
	}
	tenths, hundredths, thousandths := text[point+1]-'0', text[point+2]-'0', text[point+3]-'0'
	c.at, c.lost = c.at+point+4, c.lost || max(tenths, hundredths, thousandths) > 9
	return trace.Joules(joules*1000+int64(tenths)*100+int64(hundredths)*10+int64(thousandths)) / 1e3
}
