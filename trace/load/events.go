package load

import (
	"errors"
	"fmt"
	"io"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/glomosim"
	"github.com/nsreplay/nsreplay/trace/internal/infer"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// ErrNoResults is what [Events] says of a file that describes a scenario.
var ErrNoResults = errors.New("this describes a scenario, and holds no results: replay it, or give a trace or glomo.stat")

// Report describes a trace that was read.
type Report struct {
	Name           string // as in messages
	Run            trace.RunInfo
	Lines, Skipped int
	Warnings       []string
	// Totals are the results of a file that holds no events; nil for a trace.
	Totals *trace.Totals
}

// Events streams the trace at path, or stdin if that is "-", into sink. After
// the trace's own events comes one for each battery, which says what it began with.
// GloMoSim's outputs hold no packets, so for those it fills in Report.Totals instead.
func Events(path string, stdin io.Reader, sink trace.Sink) (*Report, error) {
	file, format, err := open(inFolder(inFolder(path, "glomo.stat"), "config.in"), stdin)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	switch format {
	case ns2Trace, namAnimation: // the reader refuses the second by name
		run := infer.NewRun()
		return stream(ns2.NewReader(file, file.Name), run, run, sink)
	case glomosimStat:
		return reportOf(glomosim.ReadStat(file, file.Name))
	case glomosimEvents:
		events, err := glomosim.ReadEvents(file, file.Name, false)
		if err != nil {
			return nil, err
		}
		return reportOf(&events.Output, nil)
	}
	return nil, fmt.Errorf("%s: %w", file.Name, ErrNoResults)
}

func reportOf(o *glomosim.Output, err error) (*Report, error) {
	if err != nil {
		return nil, err
	}
	return &Report{Name: o.Name, Run: trace.RunInfo{Protocol: o.Protocol, Nodes: len(o.Totals.Nodes)},
		Lines: o.Lines, Skipped: o.Skipped, Warnings: o.Warnings, Totals: &o.Totals}, nil
}

// stream passes each event to observer, which must keep run up to date, and to sink if there is one.
func stream(reader *ns2.Reader, run *infer.Run, observer, sink trace.Sink) (*Report, error) {
	if sink == nil {
		sink = trace.SinkFunc(func(*trace.Event) {})
	}
	defer reader.Close()
	offered := 0
	observerInBulk, _ := observer.(trace.ReadingSink)
	sinkInBulk, _ := sink.(trace.ReadingSink)
	for reader.Scan() {
		e := reader.Event()
		observer.Record(e)
		if e.Layer == trace.Agent && e.Kind == trace.Send {
			if offered++; offered > trace.MaxPackets {
				return nil, reader.Origin().Errorf("more packets are sent than the limit of %d", trace.MaxPackets)
			}
		}
		if run.Nodes() > trace.MaxNodes {
			return nil, reader.Origin().Errorf("there are more nodes than the limit of %d", trace.MaxNodes)
		}
		sink.Record(e)
		if observerInBulk == nil || sinkInBulk == nil {
			continue
		}
		if readings := reader.ScanReadings(); readings != nil {
			observerInBulk.RecordReadings(readings)
			sinkInBulk.RecordReadings(readings)
		}
	}
	if err := reader.Err(); err != nil {
		return nil, err
	}
	file := trace.Origin{File: reader.Origin().File}
	report := &Report{Name: file.File, Run: run.Header, Lines: reader.Origin().Line, Skipped: reader.Skipped(), Warnings: reader.Warnings()}
	report.Run.Protocol, report.Run.MAC = run.Protocol(), reader.MAC()
	readings, common := run.FinalReadings()
	for i := range readings {
		sink.Record(&readings[i])
	}
	switch {
	case len(readings) == 0, run.Header.Duration > 0: // our own traces read every battery at time 0
	case common > 0:
		report.Warnings = append(report.Warnings, file.Sprintf("a trace does not record the initial energy; its first readings point to %g J a node", common))
	default:
		report.Warnings = append(report.Warnings, file.Sprintf("a trace does not record the initial energy; each node's is estimated from its first reading"))
	}
	return report, nil
}
