package main

import (
	"cmp"
	"context"
	"maps"
	"runtime"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace/load"
)

type analyzeCommand struct {
	Files []string `arg:"" name:"file" help:"ns-2 wireless traces, old or new format; plain, gzip or zstd; - is standard input."`
	Plots string   `placeholder:"DIR" help:"Write figures into this folder."`
	formatFlag
}

func (*analyzeCommand) Help() string {
	return "Example:\n\n  nsreplay analyze aodv.tr aomdv.tr.gz --plots figures"
}

func (a *analyzeCommand) Run(ctx context.Context, c console) error {
	reports, measured := make([]*load.Report, len(a.Files)), make([]analyze.Result, len(a.Files))
	workers := runtime.GOMAXPROCS(0)
	if slices.Contains(a.Files, "-") { // in case it is named twice
		workers = 1
	}
	err := inParallel(ctx, len(a.Files), workers, func(_ context.Context, i int) (err error) {
		collector := analyze.NewCollector()
		reports[i], err = load.Events(a.Files[i], c.stdin, collector)
		measured[i] = collector.Result()
		return err
	})
	if err != nil {
		return err
	}

	out := newResults()
	var files, byProtocol []analyze.Group
	for i, report := range reports {
		run, protocol := recordedRun(report, measured[i]), report.Run.Protocol
		out.Runs = append(out.Runs, run)
		out.warn(run.Warnings...)
		files = append(files, analyze.Group{Label: report.Name, Protocol: protocol, Recorded: true, Results: measured[i : i+1]})
		place := slices.IndexFunc(byProtocol, func(g analyze.Group) bool { return g.Protocol == protocol })
		if place < 0 {
			place, byProtocol = len(byProtocol), append(byProtocol, analyze.Group{Protocol: protocol})
		}
		byProtocol[place].Results = append(byProtocol[place].Results, measured[i])
	}
	for _, group := range byProtocol {
		out.summarize(group)
	}
	c.warn(out.Warnings)
	if err := out.write(c.stdout, a.Format, append(tables.Complete(files), contentsTable(out.Runs))); err != nil || a.Plots == "" {
		return err
	}
	return writeFigures(c, a.Plots, files, a.Files)
}

func recordedRun(report *load.Report, measured analyze.Result) runResult {
	run := runResult{
		Input: report.Name, Protocol: nullIfEmpty(report.Run.Protocol), Metrics: measured.Metrics,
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
		table.Rows = append(table.Rows, []string{run.Input, protocol, cmp.Or(counts, "none"),
			strconv.Itoa(run.Trace.Lines), strconv.Itoa(run.Trace.SkippedLines)})
	}
	return table
}
