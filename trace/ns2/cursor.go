package ns2

import "encoding/binary"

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
func (c *cursor) digits() int64 {
	value, end := digitsAt(c.text, c.at)
	c.lost, c.at = c.lost || uint(end-c.at-1) >= 9, end
	return value
}

func digitsAt(text []byte, start int) (value int64, end int) {
	for end = start; end < len(text) && text[end]-'0' <= 9; end++ {
		value = value*10 + int64(text[end]-'0')
	}
	return value, end
}

// fixed reads a number with up to nine decimals, in units of the last. It must end eight bytes or more into the line.
func (c *cursor) fixed(decimals int) int64 {
	text := c.text
	whole, point := digitsAt(text, c.at)
	end := point + 1 + decimals
	if uint(point-c.at-1) >= 9 || end > len(text) || end < 8 || text[point] != '.' {
		c.lost = true
		return 0
	}
	if decimals == 9 {
		tenths := text[point+1] - '0'
		whole, decimals, c.lost = whole*10+int64(tenths), 8, c.lost || tenths > 9
	}
	fraction, ok := lastDigits(eightBytes(text[end-8:]), decimals)
	c.at, c.lost = end, c.lost || !ok
	return whole*powersOfTen[decimals] + fraction
}

func eightBytes(text []byte) uint64 { return binary.LittleEndian.Uint64(text) }

// lastDigits reads the last count of eight bytes as a number, all at once.
func lastDigits(text uint64, count int) (value int64, ok bool) {
	const each = 0x0101010101010101
	text = (text ^ '0'*each) & (^uint64(0) << (uint(64-8*count) & 63))
	ok = (text+(0x80-10)*each|text)&(0x80*each) == 0 // no byte is above 9
	// Neighbours are joined into numbers of two, four and eight digits.
	text = (text * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	text = (text * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return int64(text * (10000<<32 + 1) >> 32), ok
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
