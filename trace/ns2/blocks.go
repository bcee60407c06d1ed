package ns2

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

// parsedBlock holds the lines of a block that are plainly events. Any other is left to the Reader, which has what
// its warning needs.
type parsedBlock struct {
	parts    []part
	events   []parsedEvent
	readings []trace.Reading
	ends     []int32 // of each reading's line
	taken    int     // parts
	parser   parser
}

// part is one line's event, or the readings of N lines in a row whose times do not fall.
type part struct {
	start, end int32 // in the text
	first      int32 // in events or readings
	readings   int32 // how many; 0 for an event
}

type parsedEvent struct {
	event  trace.Event
	link   byte
	dotted bool
}

func parseBlock(text input.Text, b *parsedBlock) {
	b.parts, b.events, b.readings, b.ends, b.taken = reclaim(b.parts), reclaim(b.events), reclaim(b.readings), b.ends[:0], 0
	for at := 0; at < len(text.Bytes); {
		if text.Bytes[at] == 'N' {
			if end := b.addReadings(text.Bytes, at); end > at {
				at = end
				continue
			}
		}
		length, advance := text.Line(at)
		if advance == 0 {
			break
		}
		if e := spare(&b.events); b.parser.parse(text.Bytes[at:at+length], &e.event) <= openLine {
			e.link, e.dotted = b.parser.link, b.parser.dotted
			b.parts = append(b.parts, part{start: int32(at), end: int32(at + advance), first: int32(len(b.events))})
			b.events = b.events[:len(b.events)+1]
		}
		at += advance
	}
}

func (b *parsedBlock) addReadings(text []byte, start int) (end int) {
	var p readingParser
	readings, ends := b.readings, b.ends
	end = start
	for latest := trace.Time(0); end < len(text) && text[end] == 'N'; {
		reading := spare(&readings)
		length := p.parse(text[end:], reading)
		if length == 0 || reading.Time < latest || reading.Node >= firstCluster { // such an id may be an address
			break
		}
		end, latest = end+length, reading.Time
		readings, ends = readings[:len(readings)+1], append(ends, int32(end))
	}
	if first := len(b.readings); end > start {
		b.parts = append(b.parts, part{int32(start), int32(end), int32(first), int32(len(readings) - first)})
	}
	b.readings, b.ends = readings, ends
	return end
}

// reclaim empties a list. Clearing it takes its memory back from the cache of the processor that read it,
// in one sweep, where filling it would wait for each line.
func reclaim[T any](list []T) []T {
	clear(list)
	return list[:0]
}

// spare returns the element past the end of a list, to be filled in place before the list is lengthened.
func spare[T any](list *[]T) *T {
	n := len(*list)
	if n == cap(*list) {
		*list = slices.Grow(*list, 1)
	}
	return &(*list)[:n+1][n]
}

// parseAhead has the rest of the text parsed on other processors.
func (r *Reader) parseAhead() {
	r.blocks = input.ReadInBlocks(r.lines, parseBlock)
	reset(&r.reading, trace.Metered)
	r.reading.Energy.Level = trace.LeftOnly
}

func (r *Reader) stopParsingAhead() {
	if r.blocks != nil {
		r.blocks.Close()
		r.blocks = nil
	}
}

// nextPart returns the part that starts with the next line, or nil.
func (r *Reader) nextPart() (*parsedBlock, *part) {
	if r.blocks == nil {
		return nil, nil
	}
	b, offset := r.blocks.Digest()
	for ; b != nil && b.taken < len(b.parts); b.taken++ {
		switch next := &b.parts[b.taken]; {
		case int(next.start) == offset && next.end > next.start: // what is taken is cut off its start
			return b, next
		case int(next.start) > offset:
			return nil, nil
		}
	}
	return nil, nil
}

// takeParsed moves to the next line and returns its length, if that line was parsed ahead. Otherwise it returns 0.
func (r *Reader) takeParsed() (length int) {
	b, next := r.nextPart()
	if next == nil {
		return 0
	}
	start := next.start
	if next.readings == 0 {
		e := &b.events[next.first]
		r.line, r.parser.link, r.parser.dotted = &e.event, e.link, e.dotted
		next.start = next.end
	} else {
		reading := b.readings[next.first]
		r.line, r.parser.link, r.parser.dotted = &r.reading, 0, false
		r.reading.Time, r.reading.Node, r.reading.Energy.Left = reading.Time, reading.Node, reading.Left
		next.start, next.first, next.readings = b.ends[next.first], next.first+1, next.readings-1
	}
	r.blocks.Pass(1, int(next.start))
	return int(next.start - start)
}

// ScanReadings moves past N lines that come next, if it has some at hand, and returns what they say. Scan would give
// the same as events, but more slowly. The list is valid until the next Scan.
func (r *Reader) ScanReadings() []trace.Reading {
	b, next := r.nextPart()
	if next == nil || next.readings < 2 || r.survey != nil || r.err != nil {
		return nil
	}
	readings := b.readings[next.first:][:next.readings]
	if readings[0].Time < r.reached()-orderTolerance {
		return nil
	}
	last := readings[len(readings)-2:]
	r.recent, r.outOfOrder, r.noise, r.hasEvents = [2]trace.Time{last[0].Time, last[1].Time}, 0, 0, true
	r.blocks.Pass(len(readings), int(next.end))
	return readings
}
