package tracks

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/nsreplay/nsreplay/trace"
)

// Limits on a text of words.
const (
	longestWord = 1000
	longestGap  = 16 << 20 // bytes of blanks and comments
)

// words yields the words of a text whose lines may be of any length. A # begins a comment.
type words struct {
	source *bufio.Reader
	name   string
	line   int
	word   []byte
	// first says that the word is the first of its line.
	first bool
	// err is what stopped next, and nil at the end of the text.
	err error
}

func (w *words) origin() trace.Origin { return trace.Origin{File: w.name, Line: w.line} }

// next reports whether there is another word. One that a fault in reading may have cut does not count.
func (w *words) next() bool {
	if !w.skipGap() {
		return false
	}
	for w.word = w.word[:0]; len(w.word) <= longestWord; {
		c, ok := w.read()
		switch {
		case !ok:
			return w.err == nil
		case c <= ' ' || c == '#' || c == noBreakSpace[0] && len(w.word) > 0:
			_ = w.source.UnreadByte() // it was just read
			return true
		}
		w.word = append(w.word, c)
	}
	w.err = w.origin().Errorf("a value is longer than the limit of %d bytes", longestWord)
	return false
}

func (w *words) skipGap() bool {
	w.first = w.line == 0
	w.line = max(w.line, 1)
	var previous byte
	inComment := false
	for range longestGap {
		c, ok := w.read()
		switch {
		case !ok:
			return false
		case c == '\n' && previous == '\r':
		case c == '\n' || c == '\r':
			w.line++
			w.first, inComment = true, false
		case c == '#':
			inComment = true
		case c > ' ' && !inComment:
			_ = w.source.UnreadByte() // it was just read
			if !w.skipWideBlank() {
				return true
			}
		}
		previous = c
	}
	w.err = w.origin().Errorf("the text since the last value is longer than the limit of 16 MiB")
	return false
}

const noBreakSpace = "\u00a0"

// wideBlanks include the byte-order mark, which joined files have in mid-file too.
var wideBlanks = [][]byte{[]byte("\uFEFF"), []byte(noBreakSpace)}

func (w *words) skipWideBlank() bool {
	ahead, _ := w.source.Peek(3) // a fault comes up again in reading
	for _, blank := range wideBlanks {
		if bytes.HasPrefix(ahead, blank) {
			_, _ = w.source.Discard(len(blank))
			return true
		}
	}
	return false
}

func (w *words) read() (c byte, ok bool) {
	c, err := w.source.ReadByte()
	switch {
	case err == nil:
		return c, true
	case errors.Is(err, io.ErrUnexpectedEOF):
		w.err = errCut
	case !errors.Is(err, io.EOF):
		w.err = w.origin().Errorf("cannot be read further: %v", err)
	}
	return 0, false
}
