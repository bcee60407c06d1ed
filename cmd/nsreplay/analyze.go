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
	Files []string `arg:"" name:"file" help:"ns-2 traces, or GloMoSim's glomo.stat or standard output; plain, gzip or zstd; - is standard input."`
	By    string   `enum:"run,flow,node" default:"run" help:"A row for each run, flow or node."`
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
		if reports[i], err = load.Events(a.Files[i], c.stdin, collector); err == nil {
			measured[i] = recordedResult(reports[i], collector)
		}
		return err
	})
	if err != nil {
		return err
	}

	out, parts := newResults(), breakdown{by: a.By}
	var files, byProtocol []analyze.Group
	for i, report := range reports {
		run, protocol := recordedRun(report, measured[i]), report.Run.Protocol
		parts.add(&run, measured[i])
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
	shown, exact := append(tables.Complete(files), contentsTable(out.Runs)), out.runTable()
	if a.By != "run" {
		shown = make([]tables.Table, 1)
		shown[0], exact = parts.tables()
	}
	if err := out.write(c.stdout, a.Format, shown, exact); err != nil || a.Plots == "" {
		return err
	}
	return writeFigures(c, a.Plots, files, a.Files)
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
