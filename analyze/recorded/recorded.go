// Package recorded analyses the runs that ns-2 and GloMoSim have recorded: their traces and statistics.
package recorded

import (
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/words"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/trace/load"
)

// Measured returns what a file's events gave the collector, or else what its totals tell.
func Measured(report *load.Report, collector *analyze.Collector) analyze.Result {
	if report.Totals != nil {
		return analyze.FromTotals(report.Totals)
	}
	return collector.Result()
}

// Run returns the record of a file's run.
func Run(report *load.Report, measured *analyze.Result) results.Run {
	run := results.Of(measured)
	run.Input, run.Protocol, run.Recorded = report.Name, report.Run.Protocol, true
	run.Mechanisms = nil
	run.Trace = &results.TraceCounts{Lines: report.Lines, SkippedLines: report.Skipped, AgentPackets: measured.AgentPackets}
	if report.Run.MAC != "" {
		run.Trace.MAC = &report.Run.MAC
	}
	run.Warnings = words.Distinct(report.Warnings, words.About(report.Name, measured.Warnings))
	if report.Run.HasSeed {
		run.Seed = results.SeedOf(report.Run.Seed)
	}
	return run
}

// WarnOfDiscrepancies warns if the replays of a run, under its own protocol, land far from it.
func WarnOfDiscrepancies(run *results.Run, replays analyze.Group) []string {
	var details []string
	for _, found := range analyze.Discrepancies(run.Metrics, replays) {
		d := found.Metric.Definition()
		show := func(value float64) string { return strings.TrimSpace(fmt.Sprintf("%.5g %s", value*d.Scale, d.Unit)) }
		details = append(details,
			fmt.Sprintf("%s %s against %s recorded", strings.ToLower(d.Label), show(found.Replayed), show(found.Recorded)))
	}
	if details == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s: replaying %s lands far from the recorded run: %s. The run may have had other settings, "+
		"or a modified protocol: see inspect before you trust the other rows", run.Input, replays.Protocol, strings.Join(details, ", "))}
}
