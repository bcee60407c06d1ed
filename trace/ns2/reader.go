// Package ns2 reads ns-2's traces in every format, and writes the old and the new wireless one.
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
	// mostNoise is how many bytes may pass without an event, each line counting as at least shortestNoise.
	mostNoise     = 256 << 20
	shortestNoise = mostNoise / 4_000_000
)

var refusals = map[lineKind]string{
	namLine:  "this is a nam animation file; give the file written by trace-all, usually *.tr",
	lateLine: "the time is past the limit of 10000000 s",
}

// Reader streams the events of a trace. It skips damaged lines and counts them.
//
// Events name nodes by id, whatever their address. Wired nodes log only what their links do, and the Reader
// gives the sends and receptions of their agents and routers instead. Both take two passes over the text.
type Reader struct {
	lines  *input.Lines
	parser parser
	line   *trace.Event // the current line, as it is written
	event  *trace.Event
	err    error

	blocks           *input.Blocks[parsedBlock] // nil for a short text
	scanned, reading trace.Event                // where line lies, unless in a block

	header   trace.RunInfo
	macSigns macSigns
	survey   *survey // nil until a line calls for one
	wires    *wires  // nil if there are none
	kept     io.Closer
	queue    []trace.Event // what the current line stands for
	queued   int           // how many of those were given out

	started, closed, hasEvents bool
	skipped                    int
	noise                      int // bytes since the last trace line
	recent                     [2]trace.Time
	outOfOrder                 int
	warnings                   []string
}

// NewReader reads plain text from r, which messages call name.
func NewReader(r io.Reader, name string) *Reader {
	return &Reader{lines: input.NewLines(r, name)}
}

// Scan moves to the next event, and reports whether there is one.
func (r *Reader) Scan() bool {
	if !r.started && r.lines.Scan() {
		r.started = true
		if headNeedsSurvey(r.lines.Buffered()) {
			r.surveyRest()
		} else {
			r.lines.Back()
			r.parseAhead()
		}
	}
	for r.err == nil && !r.closed {
		if r.queued < len(r.queue) {
			r.event = &r.queue[r.queued]
			r.queued++
			return true
		}
		if !r.scanLine() {
			break
		}
		r.event = r.line
		if !r.interpret(r.event) {
			continue
		}
		if r.header.MAC == "" {
			r.recognizeMAC(r.event)
		}
		return true
	}
	r.Close()
	return false
}

// interpret reports whether a line is an event as it stands, and otherwise queues those that it stands for.
func (r *Reader) interpret(e *trace.Event) bool {
	link := r.parser.link
	switch {
	case e.Kind == trace.Begin:
		e.Run.Wired, e.Run.MAC = r.header.Wired, r.header.MAC
		r.header = e.Run
		return true
	case r.survey == nil && (link != 0 || r.header.Duration == 0 && hintsAtHierarchy(e)):
		r.surveyRest()
		return false
	case r.survey == nil:
		return true
	}
	r.survey.rename(e, link != 0)
	if link != 0 {
		r.queue, r.queued = r.wires.passWired(link, e, r.queue[:0]), 0
	} else if r.wires != nil {
		r.wires.passWireless(e)
	}
	return link == 0
}

// Close ends the reading, which runs ahead of Scan, and releases the temporary file of a second pass.
// Scan does so too, when it returns false.
func (r *Reader) Close() {
	r.stopParsingAhead()
	r.closed = true
	if r.kept != nil {
		_ = r.kept.Close() // nothing in it is needed any more
		r.kept = nil
	}
}

// scanLine moves to the next line that records something.
func (r *Reader) scanLine() bool {
	for r.err == nil {
		kind, length := eventLine, r.takeParsed()
		if length == 0 {
			if !r.lines.Scan() {
				break
			}
			r.line, length = &r.scanned, len(r.lines.Bytes())
			kind = r.parser.parse(r.lines.Bytes(), r.line)
		}
		switch {
		case kind == remarkLine:
		case kind >= namLine:
			r.err = r.lines.Origin().Errorf("%s", refusals[kind])
		case kind != eventLine && !r.lines.Ended():
			r.warnings = append(r.warnings, r.lines.Origin().Sprintf("the last line is cut short and was left out: the run may not have finished"))
		case kind == damagedLine:
			r.skip(r.parser.damage)
		case kind == strayLine:
			r.skip(func() string { return "not a trace line" })
		case r.inOrder():
			r.hasEvents, r.noise = r.hasEvents || r.line.Kind != trace.Begin, 0
			return true
		}
		if r.noise += max(length, shortestNoise); r.noise > mostNoise {
			r.err = r.lines.Origin().Errorf("the text since the last event is longer than the limit of 256 MiB or 4 million lines")
		}
	}
	return false
}

func (r *Reader) inOrder() bool {
	if r.line.Kind == trace.Begin {
		return true
	}
	reached := r.reached()
	if r.line.Time >= reached-orderTolerance {
		r.recent, r.outOfOrder = [2]trace.Time{r.recent[1], r.line.Time}, 0
		return true
	}
	r.skipOutOfOrder(reached)
	return false
}

// reached returns the time that two lines bear out, since one may be damaged.
func (r *Reader) reached() trace.Time { return min(r.recent[0], r.recent[1]) }

func (r *Reader) skipOutOfOrder(reached trace.Time) {
	cause := fmt.Sprintf("time goes back from %v to %v", reached, r.line.Time)
	r.skip(func() string { return cause })
	if r.outOfOrder++; r.outOfOrder == mostOutOfOrder {
		r.err = r.lines.Origin().Errorf("%s: if the file holds several runs, give each as a file of its own", cause)
	}
}

func (r *Reader) skip(cause func() string) {
	if r.skipped++; r.skipped <= mostNamed {
		r.warnings = append(r.warnings, r.lines.Origin().Sprintf("line skipped: %s", cause()))
	}
}

// Event returns the current event, which the next Scan overwrites.
func (r *Reader) Event() *trace.Event { return r.event }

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
	if r.wires != nil && r.wires.leftOut > 0 {
		warnings = append(warnings, r.file().Sprintf("%d data packets on wired links are left out of the metrics, "+
			"since the trace does not cover their source or their destination", r.wires.leftOut))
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
	for line := range bytes.FieldsFuncSeq(head, isLineEnd) {
		switch kind := p.parse(line, &e); {
		case kind == damagedLine && (bytes.Contains(line, []byte("_ AGT ")) || bytes.Contains(line, []byte(" -Hs "))):
			return true
		case kind != remarkLine && kind != damagedLine && kind != strayLine:
			return true
		}
	}
	return false
}
