// Package ns2 reads and writes ns-2's wireless traces, in the old and the new format.
package ns2

import (
	"bytes"
	"fmt"
	"io"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

const (
	// mostNamed is how many skipped lines get a warning of their own.
	mostNamed = 3
	// A line further than this before the two ahead of it is out of order.
	orderTolerance = trace.Second
	// So many such lines in a row are another run, and not damage.
	mostOutOfOrder = 5
)

var refusals = map[lineKind]string{
	wiredLine:        "this is a line of a wired or wired-cum-wireless trace; only wireless traces are read",
	hierarchicalLine: "the addresses are hierarchical, as in a wired-cum-wireless run, whose wired ends leave no AGT lines; such traces are not read",
	taggedLine:       "this is the tagged trace format; run ns-2 again without use-taggedtrace",
	namLine:          "this is a nam animation file; give the file written by trace-all, usually *.tr",
}

// Reader streams the events of a trace. It skips damaged lines and counts them.
type Reader struct {
	lines  *input.Lines
	parser parser
	event  trace.Event
	err    error

	hasEvents  bool
	skipped    int
	recent     [2]trace.Time
	outOfOrder int
	warnings   []string
}

// NewReader reads plain text from r, which messages call name.
func NewReader(r io.Reader, name string) *Reader {
	return &Reader{lines: input.NewLines(r, name)}
}

// Scan moves to the next event, and reports whether there is one.
func (r *Reader) Scan() bool {
	for r.err == nil && r.lines.Scan() {
		switch kind := r.parser.parse(r.lines.Bytes(), &r.event); {
		case kind == remarkLine:
		case kind >= wiredLine:
			r.err = r.lines.Origin().Errorf("%s", refusals[kind])
		case kind != eventLine && !r.lines.Ended():
			r.warnings = append(r.warnings, r.lines.Origin().Sprintf("the last line is cut short and was left out: the run may not have finished"))
		case kind == damagedLine:
			r.skip(r.parser.damage())
		case kind == strayLine:
			r.skip("not a trace line")
		case r.inOrder():
			r.hasEvents = r.hasEvents || r.event.Kind != trace.Begin
			return true
		}
	}
	return false
}

func (r *Reader) inOrder() bool {
	if r.event.Kind == trace.Begin {
		return true
	}
	reached := min(r.recent[0], r.recent[1])
	if r.event.Time >= reached-orderTolerance {
		r.recent, r.outOfOrder = [2]trace.Time{r.recent[1], r.event.Time}, 0
		return true
	}
	cause := fmt.Sprintf("time goes back from %v to %v", reached, r.event.Time)
	r.skip(cause)
	if r.outOfOrder++; r.outOfOrder == mostOutOfOrder {
		r.err = r.lines.Origin().Errorf("%s: if the file holds several runs, give each as a file of its own", cause)
	}
	return false
}

func (r *Reader) skip(cause string) {
	if r.skipped++; r.skipped <= mostNamed {
		r.warnings = append(r.warnings, r.lines.Origin().Sprintf("line skipped: %s", cause))
	}
}

// Event returns the current event, which the next Scan overwrites.
func (r *Reader) Event() *trace.Event { return &r.event }

// Origin returns the place of the current event. After the last, its Line is the number of lines.
func (r *Reader) Origin() trace.Origin { return r.lines.Origin() }

// Skipped returns how many lines could not be read, a cut last line aside.
func (r *Reader) Skipped() int { return r.skipped }

// Warnings says, once Scan has returned false, what was left out.
func (r *Reader) Warnings() []string {
	warnings := r.warnings[:len(r.warnings):len(r.warnings)]
	if r.skipped > mostNamed {
		warnings = append(warnings, r.file().Sprintf("%d of %d lines were skipped in all", r.skipped, r.Origin().Line))
	}
	if r.lines.Cut() {
		warnings = append(warnings, r.Origin().Sprintf("the compressed data is cut short here; only what came before was read"))
	}
	return warnings
}

// Err returns, once Scan has returned false, why the trace cannot be used, or nil.
func (r *Reader) Err() error {
	switch {
	case r.err != nil:
		return r.err
	case r.lines.Err() != nil && (!r.lines.Cut() || !r.hasEvents):
		return r.lines.Err()
	case !r.hasEvents && len(r.warnings) > 0:
		return r.file().Errorf("no line could be read (%s)", r.warnings[0])
	case !r.hasEvents:
		return r.file().Errorf("the trace holds no events")
	}
	return nil
}

func (r *Reader) file() trace.Origin { return trace.Origin{File: r.Origin().File} }

// Recognize reports whether the start of a file has a line of an ns-2 trace, in
// a format that Reader either reads or refuses by name.
func Recognize(head []byte) bool {
	var p parser
	var e trace.Event
	for line := range bytes.FieldsFuncSeq(head, func(r rune) bool { return r == '\n' || r == '\r' || r == '\uFEFF' }) {
		switch kind := p.parse(line, &e); {
		case kind == damagedLine && (bytes.Contains(line, []byte("_ AGT ")) || bytes.Contains(line, []byte(" -Hs "))):
			return true
		case kind != remarkLine && kind != damagedLine && kind != strayLine:
			return true
		}
	}
	return false
}
