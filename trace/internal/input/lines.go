package input

import (
	"bytes"
	"errors"
	"io"

	"github.com/nsreplay/nsreplay/trace"
)

// MaxLine is the longest line that is read, in bytes.
const MaxLine = 1 << 20

const (
	// A trace's reader judges its start from the first buffer.
	bufferSize = headSize
	// mostEmpty ends the reading of compressed data that unpacks to nothing but line ends.
	mostEmpty = 5_000_000
)

var (
	byteOrderMark = []byte("\uFEFF")
	errTooLong    = errors.New("line too long")
	errTooEmpty   = errors.New("more lines in a row are blank or comments than the limit of 5 million")
)

// Lines yields the lines of a text, whether they end in LF, CRLF or CR.
type Lines struct {
	source io.Reader
	err    error // what ended the source
	name   string

	buffer      Text
	own         []byte // what buffer lies in, unless inBlock
	inBlock     bool   // buffer is the current block of the source, which is a Blocks
	start, next int    // of the current line and the one after it
	line        []byte
	number      int
	empty       int // lines in a row
	ended       bool
	stopped     bool
}

// NewLines returns the lines of r, which messages call name.
func NewLines(r io.Reader, name string) *Lines { return &Lines{source: r, name: name} }

// Scan moves to the next line, and reports whether there is one.
func (l *Lines) Scan() bool {
	for !l.stopped {
		rest := l.buffer.Bytes[l.next:]
		length, advance := l.buffer.Line(l.next)
		if advance == 0 && length < len(rest) && l.err != nil { // no LF can follow this CR
			advance = length + 1
		}
		switch {
		case length > MaxLine:
			l.err, l.stopped = errTooLong, true
			return false
		case advance == 0 && l.err == nil:
			l.fill()
			continue
		case len(rest) == 0:
			l.stopped = true
			return false
		}
		l.line, l.ended = rest[:length], advance > 0
		l.start, l.next = l.next, l.next+max(advance, length)
		if l.number++; isEmpty(l.line) {
			l.empty++
		} else {
			l.empty = 0
		}
		if l.empty > mostEmpty {
			l.err, l.stopped = errTooEmpty, true
		}
		return !l.stopped
	}
	return false
}

// isEmpty reports whether a line is blank or a comment, as it is in every format.
func isEmpty(line []byte) bool {
	for _, c := range line {
		if c > ' ' {
			return c == '#'
		}
	}
	return true
}

// Line returns the length of the line at offset, without and with its end. The second is 0 if the end is yet to come.
func (t Text) Line(offset int) (length, advance int) {
	text := t.Bytes[offset:]
	var end int
	if t.hasCR {
		end = indexLineEnd(text)
	} else {
		end = bytes.IndexByte(text, '\n')
	}
	switch {
	case end < 0:
		return len(text), 0
	case text[end] == '\n':
		return end, end + 1
	case end+1 == len(text):
		return end, 0
	case text[end+1] == '\n':
		return end, end + 2
	}
	return end, end + 1
}

func indexLineEnd(text []byte) int {
	// Searching a window first keeps a file with no LF at all from costing the square of its size.
	end := bytes.IndexByte(text[:min(len(text), 1024)], '\n')
	if end < 0 {
		return bytes.IndexAny(text, "\r\n")
	}
	if cr := bytes.IndexByte(text[:end], '\r'); cr >= 0 {
		return cr
	}
	return end
}

// fill adds text to what is left of the buffer.
func (l *Lines) fill() {
	rest := l.buffer.Bytes[l.next:]
	blocks, inBlocks := l.source.(interface{ next() (Text, error) })
	l.next, l.inBlock = 0, inBlocks && len(rest) == 0
	switch {
	case l.inBlock:
		l.buffer, l.err = blocks.next()
		return
	case inBlocks:
		l.own = append(l.own[:0], rest...)
		l.buffer, l.err = blocks.next()
		l.own = append(l.own, l.buffer.Bytes...)
	default:
		room := l.own[:cap(l.own)]
		if 2*len(rest) >= len(room) {
			room = make([]byte, max(bufferSize, 2*len(room)))
		}
		l.own, l.err = readFull(l.source, room, copy(room, rest))
	}
	l.buffer = newText(l.own)
}

// readFull fills the rest of room. Unlike [io.ReadFull], it leaves the error as it is, which tells an end from a cut.
func readFull(source io.Reader, room []byte, filled int) (text []byte, err error) {
	for filled < len(room) && err == nil {
		var n int
		n, err = source.Read(room[filled:])
		filled += n
	}
	return room[:filled], err
}

// Bytes returns the line, valid until the next Scan. Joined files have byte-order marks in mid-file too.
func (l *Lines) Bytes() []byte {
	if len(l.line) > 0 && l.line[0] == byteOrderMark[0] {
		return bytes.TrimPrefix(l.line, byteOrderMark)
	}
	return l.line
}

// Buffered returns the text from the current line on, as far as it has been read.
func (l *Lines) Buffered() []byte { return l.buffer.Bytes[l.start:] }

// Back has the next Scan give the current line again.
func (l *Lines) Back() { l.next, l.number = l.start, l.number-1 }

// Ended reports whether the line has a line end. Only the last can lack one.
func (l *Lines) Ended() bool { return l.ended }

// Origin returns the place of the line.
func (l *Lines) Origin() trace.Origin { return trace.Origin{File: l.name, Line: l.number} }

// Cut reports whether the lines stopped because compressed data broke off.
func (l *Lines) Cut() bool { return errors.Is(l.err, io.ErrUnexpectedEOF) }

// Err returns why Scan stopped before the end of the text, or nil.
func (l *Lines) Err() error {
	switch {
	case l.err == nil, errors.Is(l.err, io.EOF):
		return nil
	case errors.Is(l.err, errTooLong):
		return trace.Origin{File: l.name, Line: l.number + 1}.Errorf("the line is longer than the limit of 1 MiB")
	default:
		return l.Origin().Errorf("cannot be read further: %v", cause(l.err))
	}
}
