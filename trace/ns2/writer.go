package ns2

import (
	"bufio"
	"fmt"
	"io"

	"github.com/nsreplay/nsreplay/trace"
)

// formatVersion is written into the first line of each trace.
const formatVersion = 1

// WriterOptions choose what a Writer writes.
type WriterOptions struct {
	NewFormat bool // as after use-newtrace
	MAC       bool // as with -macTrace ON
}

// Writer is a [trace.Sink] that writes events as ns-2 would, column for column.
type Writer struct {
	out     *bufio.Writer
	options WriterOptions
	dead    map[trace.NodeID]bool
	mac     trace.MACType
}

// NewWriter returns a Writer to w. Call Flush at the end.
func NewWriter(w io.Writer, options WriterOptions) *Writer {
	return &Writer{out: bufio.NewWriterSize(w, 256<<10), options: options, dead: map[trace.NodeID]bool{}}
}

// Flush writes what is buffered, and returns the first error in writing.
func (w *Writer) Flush() error { return w.out.Flush() }

// Record writes e, if ns-2 has a line for it.
func (w *Writer) Record(e *trace.Event) {
	l := line(w.out.AvailableBuffer())
	switch {
	case e.Kind == trace.Begin:
		l, w.mac = w.header(l, e.Run), e.Run.MAC
	case e.Reason == trace.RetryLimit && w.mac == trace.IEEE802154: // which gives a packet up in silence
		return
	case e.Kind == trace.Moved:
		l = fmt.Appendf(l, "M %.5f %d (%.2f, %.2f, %.2f), (%.2f, %.2f), %.2f",
			e.Time.Seconds(), e.Node, e.Position.X, e.Position.Y, e.Position.Z, e.Target.X, e.Target.Y, e.Speed)
	case e.Kind == trace.Printed:
		l = l.printed(e)
	case e.Energy.Unlimited: // ns-2 has no line for it
		return
	case e.Kind == trace.Metered && e.Energy.Left > 0:
		l = l.text("N -t ").fixed(e.Time.Seconds(), 6).text(" -n ").int(int64(e.Node)).text(" -e ").fixed(float64(e.Energy.Left), 6)
	case e.Kind == trace.Metered && !w.dead[e.Node]:
		w.dead[e.Node] = true
		l = l.text("N -t ").fixed(e.Time.Seconds(), 6).text(" -n ").int(int64(e.Node)).text(" -e 0 ")
	case e.Kind == trace.Metered, e.Kind == trace.Withhold, e.Kind == trace.Fired, e.Kind == trace.Quirked,
		e.Layer == trace.MAC && !w.options.MAC:
		return
	case w.options.NewFormat:
		l = l.newPacket(e)
	default:
		l = l.oldPacket(e)
	}
	_, _ = w.out.Write(append(l, '\n')) // the error stays, for Flush
}

// header is an annotation line, which scripts pass over as they do ns-2's own.
func (w *Writer) header(l line, run trace.RunInfo) line {
	mac := "off"
	if w.options.MAC {
		mac = "on"
	}
	return fmt.Appendf(l, "v 0 eval {set sim_annotation {nsreplay trace %d protocol %s seed %d nodes %d duration %s mac %s}}",
		formatVersion, run.Protocol, run.Seed, run.Nodes, line(nil).time(run.Duration), mac)
}
