package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/nsreplay/nsreplay/trace"
)

// MaxLine is the longest line that is read, in bytes.
const MaxLine = 1 << 20

var byteOrderMark = []byte("\uFEFF")

// Lines yields the lines of a text, whether they end in LF, CRLF or CR.
type Lines struct {
	scanner *bufio.Scanner
	name    string
	number  int
	ended   bool
}

// NewLines returns the lines of r, which messages call name.
func NewLines(r io.Reader, name string) *Lines {
	l := &Lines{scanner: bufio.NewScanner(r), name: name}
	l.scanner.Buffer(make([]byte, 256<<10), MaxLine+2)
	l.scanner.Split(l.split)
	return l
}

func (l *Lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	// Searching a window first keeps a file with no LF at all from costing the square of its size.
	end := bytes.IndexByte(data[:min(len(data), 1024)], '\n')
	if end < 0 {
		end = bytes.IndexAny(data, "\r\n")
	} else if cr := bytes.IndexByte(data[:end], '\r'); cr >= 0 {
		end = cr
	}
	switch {
	case end < 0 && atEOF && len(data) > 0:
		l.ended = false
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	}
	l.ended, advance = true, end+1
	if data[end] == '\r' && advance < len(data) && data[advance] == '\n' {
		advance++
	}
	return advance, data[:end], nil
}

// Scan moves to the next line, and reports whether there is one.
func (l *Lines) Scan() bool {
	if !l.scanner.Scan() {
		return false
	}
	l.number++
	return true
}

// Bytes returns the line, valid until the next Scan. Joined files have byte-order marks in mid-file too.
func (l *Lines) Bytes() []byte { return bytes.TrimPrefix(l.scanner.Bytes(), byteOrderMark) }

// Ended reports whether the line has a line end. Only the last can lack one.
func (l *Lines) Ended() bool { return l.ended }

// Origin returns the place of the line.
func (l *Lines) Origin() trace.Origin { return trace.Origin{File: l.name, Line: l.number} }

// Cut reports whether the lines stopped because compressed data broke off.
func (l *Lines) Cut() bool { return errors.Is(l.scanner.Err(), io.ErrUnexpectedEOF) }

// Err returns why Scan stopped before the end of the text, or nil.
func (l *Lines) Err() error {
	switch err := l.scanner.Err(); {
	case err == nil:
		return nil
	case errors.Is(err, bufio.ErrTooLong):
		return trace.Origin{File: l.name, Line: l.number + 1}.Errorf("the line is longer than the limit of 1 MiB")
	default:
		return l.Origin().Errorf("cannot be read further: %v", cause(err))
	}
}
