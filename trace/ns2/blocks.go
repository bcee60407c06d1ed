package ns2

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

// parsedBlock holds the lines of a block that are plainly events. Any other is left to the Reader, which has what
// its warning needs.
type parsedBlock struct {
	lines  []parsedLine
	events []parsedEvent
	taken  int // lines
	parser parser
}

// parsedLine is kept small for N lines, since a trace with batteries has five of them for each other line.
type parsedLine struct {
	start, end int32
	event      int32 // in events, or noEvent if the line is the reading
	reading    reading
}

const noEvent = -1

type parsedEvent struct {
	event  trace.Event
	link   byte
	dotted bool
}

func parseBlock(text input.Text, b *parsedBlock) {
	lines, events := b.lines[:0], b.events[:0]
	var readings readingParser
	for at, advance := 0, 0; at < len(text.Bytes); at += advance {
		line := spare(&lines)
		if line.start, line.event = int32(at), noEvent; text.Bytes[at] == 'N' {
			if advance = readings.parse(text.Bytes[at:], &line.reading); advance > 0 {
				line.end, lines = int32(at+advance), lines[:len(lines)+1]
				continue
			}
		}
		var length int
		if length, advance = text.Line(at); advance == 0 {
			break
		}
		if e := spare(&events); b.parser.parse(text.Bytes[at:at+length], &e.event) <= openLine {
			e.link, e.dotted = b.parser.link, b.parser.dotted
			line.end, line.event = int32(at+advance), int32(len(events))
			lines, events = lines[:len(lines)+1], events[:len(events)+1]
		}
	}
	b.lines, b.events, b.taken = lines, events, 0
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

// takeParsed moves to the next line and returns its length, if that line was parsed ahead. Otherwise it returns 0.
func (r *Reader) takeParsed() (length int) {
	if r.blocks == nil {
		return 0
	}
	b, offset := r.blocks.Digest()
	if b == nil {
		return 0
	}
	for b.taken < len(b.lines) && int(b.lines[b.taken].start) < offset {
		b.taken++
	}
	if b.taken == len(b.lines) || int(b.lines[b.taken].start) != offset {
		return 0
	}
	line := &b.lines[b.taken]
	b.taken++
	r.blocks.Pass(int(line.end))
	if line.event == noEvent {
		r.line, r.parser.link, r.parser.dotted = &r.reading, 0, false
		r.reading.Time, r.reading.Node, r.reading.Energy.Left = line.reading.time, line.reading.node, line.reading.left
	} else {
		e := &b.events[line.event]
		r.line, r.parser.link, r.parser.dotted = &e.event, e.link, e.dotted
	}
	return int(line.end - line.start)
}
