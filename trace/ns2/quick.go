package ns2

import "github.com/nsreplay/nsreplay/trace"

// cursor reads a line that is spelt exactly as ns-2 writes it, touching each byte once. Nearly all of a large
// trace is N lines and packet lines of the old format. Whatever else it meets is left to the tolerant parsers.
type cursor struct {
	text []byte
	at   int
	lost bool
}

// take steps over b if that comes next.
func (c *cursor) take(b byte) bool {
	if c.at < len(c.text) && c.text[c.at] == b {
		c.at++
		return true
	}
	return false
}

func (c *cursor) expect(literal string) {
	if rest := c.text[c.at:]; len(rest) >= len(literal) && string(rest[:len(literal)]) == literal {
		c.at += len(literal)
	} else {
		c.lost = true
	}
}

// digits reads one to nine of them, which any int32 holds.
func (c *cursor) digits() (value int64) {
	text, i := c.text, c.at
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		value = value*10 + int64(text[i]-'0')
	}
	c.lost, c.at = c.lost || uint(i-c.at-1) >= 9, i
	return value
}

// fixed reads a number with so many decimals, in units of the last.
func (c *cursor) fixed(decimals int) int64 {
	value := c.digits()
	text := c.text[c.at:]
	if len(text) <= decimals || text[0] != '.' {
		c.lost = true
		return 0
	}
	for _, b := range text[1 : 1+decimals] {
		if b-'0' > 9 {
			c.lost = true
		}
		value = value*10 + int64(b-'0')
	}
	c.at += 1 + decimals
	return value
}

func (c *cursor) hex() (value uint32) {
	text, i := c.text, c.at
	for ; i < len(text); i++ {
		if b := text[i]; b-'0' <= 9 {
			value = value<<4 | uint32(b-'0')
		} else if b-'a' < 6 {
			value = value<<4 | uint32(b-'a'+10)
		} else {
			break
		}
	}
	c.lost, c.at = c.lost || uint(i-c.at-1) >= 8, i
	return value
}

// word reads a field, and the blanks before it.
func (c *cursor) word() []byte {
	c.expect(" ")
	f := fields{rest: c.text[c.at:]}
	word := f.next()
	c.at = len(c.text) - len(f.rest)
	return word
}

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

// quickOld reads what every packet line of the old format starts with, and returns the rest.
func (p *parser) quickOld(line []byte, e *trace.Event) (rest []byte, ok bool) {
	c := cursor{text: line, at: 1}
	c.expect(" ")
	e.Time = trace.Time(c.fixed(9))
	c.expect(" _")
	e.Node = trace.NodeID(c.digits())
	if c.expect("_"); c.lost {
		return nil, false
	}
	e.Layer, e.Reason = layerOf(c.word()), p.reasons.reason(c.word())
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
	if c.expect("] "); c.take('[') {
		c.energy(&e.Energy)
	}
	return line[c.at:], !c.lost && e.Layer != 0 && e.Packet.Size <= trace.MaxPacketSize
}

func (c *cursor) energy(energy *trace.Energy) {
	c.expect("energy ")
	energy.Level, energy.Left = trace.Itemized, trace.Joules(c.fixed(6))/1e6
	c.expect(" ei ")
	energy.Idle = trace.Joules(c.fixed(3)) / 1e3
	c.expect(" es ")
	energy.Sleep = trace.Joules(c.fixed(3)) / 1e3
	c.expect(" et ")
	energy.Transmit = trace.Joules(c.fixed(3)) / 1e3
	c.expect(" er ")
	energy.Receive = trace.Joules(c.fixed(3)) / 1e3
	c.expect("] ")
}
