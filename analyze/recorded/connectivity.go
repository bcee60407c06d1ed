package recorded

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// mostSpans bounds the rows of a breakdown by time.
const mostSpans = 100_000

// movementOf reads the movement in some inputs, and returns it with the radio's range.
func (a *Analysis) movementOf(paths []string) (s *trace.Scenario, reach float64, err error) {
	options := a.Load
	options.Seed, options.OnlyMovement = 1, true
	if a.End != 0 {
		options.Duration = min(a.End, cmp.Or(options.Duration, a.End))
	}
	if s, _, err = load.Scenario(paths, options); err != nil {
		return nil, 0, err
	}
	own, err := replay.Range(s)
	return s, cmp.Or(a.Range, own), err
}

func (a *Analysis) rangeNote(reach float64) []string {
	if a.Range != 0 {
		return nil
	}
	return []string{fmt.Sprintf("links are taken to reach %.0f m; --range changes that", reach)}
}

// addMovement gives a trace what its movement tells. That takes a second reading, since a trace may place a node
// only late.
func (a *Analysis) addMovement(f *file, scenarioFiles []string) error {
	if f.report.Totals != nil {
		return nil
	}
	warn := func(warnings ...string) { f.measured.Warnings = append(f.measured.Warnings, warnings...) }
	if a.By == ByTime {
		f.spans = f.measured.OverTime()
	}
	paths := scenarioFiles
	if info, err := os.Stat(f.path); err == nil && info.Mode().IsRegular() && f.path != "-" {
		paths = append([]string{f.path}, paths...)
	}
	if a.By == ByDistance {
		return a.addReception(f, paths)
	}
	if len(paths) == 0 {
		warn("connectivity and shortest paths are unknown, since a pipe cannot be read twice")
		return nil
	}
	s, reach, err := a.movementOf(paths)
	switch {
	case err != nil && len(scenarioFiles) > 0:
		return err
	case err != nil:
		warn("connectivity and shortest paths are unknown: " + strings.TrimPrefix(err.Error(), f.report.Name+": "))
		return nil
	case a.By == ByTime:
		analyze.MeasureConnectivityIn(s, reach, f.spans)
	default:
		f.measured.CompareWithShortest(s, reach)
	}
	warn(load.ScaleWarnings(s)...)
	warn(a.rangeNote(reach)...)
	return nil
}

// NoResultsError is for files that describe a scenario, where results are needed.
func NoResultsError(paths []string) error {
	return trace.Origin{File: strings.Join(paths, " ")}.Errorf(
		"this describes a scenario, and holds no results: replay it, give a trace, or draw it with inspect --plots")
}

// connectivity is all that can be told with no results among the files.
func (a *Analysis) connectivity(paths []string) (*results.Output, error) {
	if a.By != "" && a.By != ByRun && a.By != ByTime {
		return nil, NoResultsError(paths)
	}
	s, reach, err := a.movementOf(paths)
	if err != nil {
		return nil, err
	}
	name := strings.Join(paths, " ")
	if a.Start >= s.Duration || a.Bin != 0 && (s.Duration-a.Start)/a.Bin > mostSpans {
		return nil, trace.Origin{File: name}.Errorf(
			"--start must be before the end at %v, and --bin must give at most 100,000 rows", s.Duration)
	}
	d := results.NewDocument()
	d.Warn(name + ": this describes a scenario, and holds no results, so only its connectivity is shown; replay gives the rest")
	d.Warn(s.Warnings...)
	d.Warn(a.rangeNote(reach)...)
	rows := partRows{by: ByTime, alone: true}
	spans := analyze.MeasureConnectivityIn(s, reach, analyze.Spans(a.Start, s.Duration, a.Bin))
	d.Runs = []results.Run{{Input: name, Metrics: analyze.Metrics{}, Parts: rows.add(name, nil, spans), Warnings: d.Warnings}}
	out := &results.Output{Document: d}
	out.Tables, out.Rows = rows.tables()
	return out, nil
}
