package ns2

import "github.com/nsreplay/nsreplay/trace"

// readingParser reads N lines that are spelt exactly as ns-2 writes them.
// Every node that hears a frame has one, so most start as the line before them did.
type readingParser struct {
	time   trace.Time
	start  [3]uint64 // the last line's "N -t 2.000435 -n "
	mask   uint64    // for the part of it that is in the third word
	length int       // of that start; 0 if there is none
}

// readingWindow is more than the parser looks at.
const readingWindow = 64

// parse returns the length of the N line at the start of text, with its line end, or else 0.
func (p *readingParser) parse(text []byte, into *trace.Reading) int {
	if len(text) < readingWindow {
		return 0
	}
	text = text[:readingWindow]
	repeats := p.length > 0 && eightBytes(text) == p.start[0] && eightBytes(text[8:]) == p.start[1] && eightBytes(text[16:])&p.mask == p.start[2]
	if !repeats && !p.parseStart(text) {
		return 0
	}
	node, at := digitsAt(text, p.length)
	if uint(at-p.length-1) >= 9 || string(text[at:at+4]) != " -e " {
		return 0
	}
	joules, point := digitsAt(text, at+4)
	if uint(point-at-5) >= 9 || text[point] != '.' {
		return 0
	}
	micro, ok := lastDigits(eightBytes(text[point-1:]), 6)
	if !ok {
		return 0
	}
	into.Time, into.Node, into.Left = p.time, trace.NodeID(node), trace.Joules(joules*1e6+micro)/1e6
	switch at = point + 7; {
	case text[at] == '\n':
		return at + 1
	case text[at] == '\r' && text[at+1] == '\n':
		return at + 2
	}
	return 0
}

func (p *readingParser) parseStart(text []byte) bool {
	c := cursor{text: text}
	c.expect("N -t ")
	time := trace.Time(c.fixed(6)) * trace.Microsecond
	if c.expect(" -n "); c.lost || c.at > 24 || time > trace.MaxDuration {
		return false
	}
	p.time, p.length, p.mask = time, c.at, 1<<(8*(c.at-16))-1
	p.start = [3]uint64{eightBytes(text), eightBytes(text[8:]), eightBytes(text[16:]) & p.mask}
	return true
}
