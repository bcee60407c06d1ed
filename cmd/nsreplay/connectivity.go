package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// movementOf reads the movement in some inputs, and returns it with the radio's range.
func (a *analyzeCommand) movementOf(c console, paths []string) (s *trace.Scenario, reach float64, err error) {
	options := load.Options{Seed: 1, Duration: a.End.time, Stdin: c.stdin, Prompt: c.prompt, ScriptProcess: c.scriptProcess, OnlyMovement: true}
	if s, _, err = load.Scenario(paths, options); err != nil {
		return nil, 0, err
	}
	r := readSettings(s.Settings, nil)
	own, _ := r.Value("radio.range").(float64)
	return s, cmp.Or(a.Range, own), r.Err()
}

func (a *analyzeCommand) rangeNote(reach float64) []string {
	if a.Range != 0 {
		return nil
	}
	return []string{fmt.Sprintf("links are taken to reach %.0f m; --range changes that", reach)}
}

// addMovement gives each trace what its movement tells. That takes a second reading, since a trace may place a node only late.
func (a *analyzeCommand) addMovement(ctx context.Context, c console, files []analyzed, scenarioFiles []string) error {
	return inParallel(ctx, len(files), a.workers(), func(_ context.Context, i int) error {
		file := &files[i]
		if file.report.Totals != nil {
			return nil
		}
		if a.By == "time" {
			file.spans = file.result.OverTime()
		}
		paths := scenarioFiles
		if info, err := os.Stat(file.path); err == nil && info.Mode().IsRegular() && file.path != "-" {
			paths = append([]string{file.path}, paths...)
		}
		if len(paths) == 0 {
			file.result.Warnings = append(file.result.Warnings, "connectivity and shortest paths are unknown, since a pipe cannot be read twice")
			return nil
		}
		s, reach, err := a.movementOf(c, paths)
		switch {
		case err != nil && len(scenarioFiles) > 0:
			return err
		case err != nil:
			cause := strings.TrimPrefix(err.Error(), file.report.Name+": ")
			file.result.Warnings = append(file.result.Warnings, "connectivity and shortest paths are unknown: "+cause)
			return nil
		case a.By == "time":
			analyze.MeasureConnectivityIn(s, reach, file.spans)
		default:
			file.result.CompareWithShortest(s, reach)
		}
		file.result.Warnings = append(file.result.Warnings, a.rangeNote(reach)...)
		return nil
	})
}

// showConnectivity is all that analyze can do with no results among its inputs.
func (a *analyzeCommand) showConnectivity(c console, paths []string) error {
	name := strings.Join(paths, " ")
	if a.By != "run" && a.By != "time" || a.Plots != "" {
		return trace.Origin{File: name}.Errorf("this describes a scenario, and holds no results: replay it, give a trace, or draw it with inspect --plots")
	}
	s, reach, err := a.movementOf(c, paths)
	if err != nil {
		return err
	}
	if a.Start.time >= s.Duration || a.Bin.given && (s.Duration-a.Start.time)/a.Bin.time > 100_000 {
		return trace.Origin{File: name}.Errorf("--start must be before the end at %v, and --bin must give at most 100,000 rows", s.Duration)
	}
	out, rows := newResults(), breakdown{by: "time", alone: true}
	out.warn(name + ": this describes a scenario, and holds no results, so only its connectivity is shown; replay gives the rest")
	out.warn(append(s.Warnings, a.rangeNote(reach)...)...)
	spans := analyze.MeasureConnectivityIn(s, reach, analyze.Spans(a.Start.time, s.Duration, a.Bin.time))
	out.Runs = []runResult{{Input: name, Metrics: analyze.Metrics{}, parts: rows.add(name, nil, spans), Warnings: out.Warnings}}
	c.warn(out.Warnings)
	shown, exact := rows.tables()
	return out.write(c.stdout, a.Format, shown, exact)
}
