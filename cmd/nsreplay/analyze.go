package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

type analyzeCommand struct {
	Files []string `arg:"" name:"file" help:"ns-2 traces, or GloMoSim's glomo.stat or standard output; plain, gzip or zstd; - is standard input. A movement file or script gives connectivity."`
	By    string   `enum:"run,flow,node,time,drop" default:"run" help:"A row for each run, flow, node, stretch of time, or way in which packets ended."`
	Start timeFlag `placeholder:"T" help:"Leave out what happened, and the packets sent, before this time."`
	End   timeFlag `placeholder:"T" help:"The same, from this time on."`
	Bin   timeFlag `placeholder:"T" help:"The length of each stretch of time. Default: a round one that gives about 25."`
	Range float64  `placeholder:"M" help:"The radio's range in metres, for connectivity and shortest paths. Default: the script's, else 250."`
	Group string   `placeholder:"PATTERN" help:"Give means and intervals over files, grouped by their names, as in '{protocol}-{nodes}-{seed}.tr'."`
	Jobs  int      `placeholder:"N" help:"Files at a time. Default: one for each processor."`
	plotsFlags
	formatFlag

	pattern *analyze.NamePattern
}

func (*analyzeCommand) Help() string {
	return "Examples:\n\n  nsreplay analyze aodv.tr aomdv.tr.gz --plots figures\n  nsreplay analyze run.tr --by drop --start 50\n" +
		"  nsreplay analyze runs/*.tr --group '{protocol}-{nodes}-{seed}.tr' --format latex"
}

// Validate is called by kong.
func (a *analyzeCommand) Validate() (err error) {
	switch {
	case a.End.given && a.End.time <= a.Start.time:
		return errors.New("--end must be after --start")
	case a.Bin.given && a.Bin.time < trace.Millisecond:
		return errors.New("--bin must be at least 1ms")
	case a.Range != 0 && !(a.Range >= 1e-3 && a.Range <= trace.MaxCoordinate), a.Jobs < 0:
		return errors.New("--range and --jobs must be above 0")
	case a.Group != "":
		if a.pattern, err = analyze.ParseNamePattern(a.Group); err != nil {
			return fmt.Errorf("--group: %w", err)
		}
	}
	return nil
}

// analyzed is one file's results.
type analyzed struct {
	path   string
	report *load.Report // nil for a file that describes a scenario
	result analyze.Result
	named  analyze.Named
	spans  []analyze.Span
}

func (a *analyzeCommand) Run(ctx context.Context, c console) error {
	files, scenarioFiles, err := a.readAll(ctx, c)
	if err != nil {
		return err
	}
	if len(files) == 0 {
		return a.showConnectivity(c, scenarioFiles)
	}
	out := newResults()
	if a.By == "flow" || a.By == "time" {
		if err := a.addMovement(ctx, c, files, scenarioFiles); err != nil {
			return err
		}
	} else if len(scenarioFiles) > 0 {
		out.warn(strings.Join(scenarioFiles, ", ") + ": this describes a scenario, and is used only by --by flow and --by time")
	}

	rows := breakdown{by: a.By, alone: len(files) == 1}
	groups := make([]analyze.Group, len(files))
	for i := range files {
		file := &files[i]
		run := recordedRun(file.report, file.result)
		run.describe(file.named)
		run.parts = rows.add(run.Input, &file.result, file.spans)
		out.Runs = append(out.Runs, run)
		out.warn(run.Warnings...)
		groups[i] = analyze.Group{Label: run.Input, Protocol: cmp.Or(file.named.Protocol, file.report.Run.Protocol), Recorded: true,
			Parameters: file.named.Parameters, Results: []analyze.Result{file.result}}
	}
	pooled := analyze.Pool(groups)
	for _, group := range pooled {
		out.summarize(group)
	}
	c.warn(out.Warnings)

	var notes []string
	shown, exact := append(tables.Complete(groups), contentsTable(out.Runs)), out.runTable()
	if a.pattern != nil {
		groups, shown, notes = pooled, tables.Complete(pooled), []string{groupCaption(pooled)}
	}
	if a.By != "run" {
		shown, exact = rows.tables()
		notes = nil
	}
	if err := out.write(c.stdout, a.Format, shown, exact, notes...); err != nil || a.Plots == "" {
		return err
	}
	return a.save(ctx, c, plotsOf(groups, shown, out.Warnings, notes...), a.Files)
}

func (a *analyzeCommand) workers() int {
	if slices.Contains(a.Files, "-") { // in case it is named twice
		return 1
	}
	return cmp.Or(a.Jobs, runtime.GOMAXPROCS(0))
}

// readAll returns the results, and the paths of the files that hold none.
func (a *analyzeCommand) readAll(ctx context.Context, c console) (files []analyzed, scenarioFiles []string, err error) {
	options := analyze.Options{Start: a.Start.time, End: a.End.time, Bin: a.Bin.time, Routes: a.By == "flow"}
	all := make([]analyzed, len(a.Files))
	err = inParallel(ctx, len(all), a.workers(), func(_ context.Context, i int) (err error) {
		file, collector := &all[i], analyze.NewCollectorWith(options)
		file.path = a.Files[i]
		switch file.report, err = load.Events(file.path, c.stdin, collector); {
		case errors.Is(err, load.ErrNoResults) && file.path != "-":
			return nil
		case err != nil:
			return err
		case file.report.Totals != nil && (a.Start.given || a.End.given || a.By == "time" || a.By == "drop"):
			return trace.Origin{File: file.report.Name}.Errorf("this holds only totals, so --start, --end, --by time and --by drop cannot be used on it")
		}
		if file.result = recordedResult(file.report, collector); a.pattern != nil {
			file.named, err = a.pattern.Read(file.path)
		}
		return err
	})
	for _, file := range all {
		if file.report == nil {
			scenarioFiles = append(scenarioFiles, file.path)
		} else {
			files = append(files, file)
		}
	}
	return files, scenarioFiles, err
}

func groupCaption(groups []analyze.Group) string {
	bySize := func(a, b analyze.Group) int { return len(a.Results) - len(b.Results) }
	fewest, most := len(slices.MinFunc(groups, bySize).Results), len(slices.MaxFunc(groups, bySize).Results)
	switch {
	case most == 1:
		return "Each row is one file, so there are no intervals."
	case fewest == most:
		return fmt.Sprintf("Means over %d files a row, with 95%% intervals.", most)
	}
	return fmt.Sprintf("Means over %d to %d files a row, with 95%% intervals.", fewest, most)
}

// recordedResult returns what a file's events gave the collector, or else what its totals tell.
func recordedResult(report *load.Report, collector *analyze.Collector) analyze.Result {
	if report.Totals != nil {
		return analyze.FromTotals(report.Totals)
	}
	return collector.Result()
}

func recordedRun(report *load.Report, measured analyze.Result) runResult {
	run := runResult{
		Input: report.Name, Protocol: nullIfZero(report.Run.Protocol), Metrics: measured.Metrics,
		Trace:    &traceCounts{Lines: report.Lines, SkippedLines: report.Skipped, AgentPackets: measured.AgentPackets},
		Warnings: appendNew([]string{}, slices.Concat(report.Warnings, prefixed(report.Name, measured.Warnings))...),
	}
	if report.Run.HasSeed {
		run.Seed = &report.Run.Seed
	}
	return run
}

// contentsTable gives the plain counts by which a user can check what was read.
func contentsTable(runs []runResult) tables.Table {
	table := tables.Table{Header: []string{"Run", "Protocol", "AGT lines sent/received", "Lines", "Skipped"}, TextColumns: 3}
	for _, run := range runs {
		protocol, counts := tables.Unknown, ""
		if run.Protocol != nil {
			protocol = *run.Protocol
		}
		for _, packetType := range slices.Sorted(maps.Keys(run.Trace.AgentPackets)) {
			if counts != "" {
				counts += ", "
			}
			count := run.Trace.AgentPackets[packetType]
			counts += packetType + " " + strconv.Itoa(count.Sent) + "/" + strconv.Itoa(count.Received)
		}
		if run.Trace.AgentPackets == nil { // GloMoSim has no such lines
			counts = tables.Unknown
		}
		table.Rows = append(table.Rows, []string{run.Input, protocol, cmp.Or(counts, "none"),
			strconv.Itoa(run.Trace.Lines), strconv.Itoa(run.Trace.SkippedLines)})
	}
	return table
}
