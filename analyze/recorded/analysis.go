package recorded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/parallel"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// Analysis says which files are analysed, and how. Only Files is needed.
type Analysis struct {
	// Files are traces and statistics. A movement file or script among them gives connectivity.
	Files []string
	By    Breakdown
	// Start and End leave out what happened, and the packets sent, outside them. An End of 0 is the run's own.
	Start, End trace.Time
	Bin        trace.Time // the length of each stretch of time; 0 chooses a round one
	Band       int        // the width of each band of distance, in metres; 0 chooses a round one
	Range      float64    // of the radio, in metres; 0 leaves it to the files
	// Group, if set, pools the files by their names.
	Group *analyze.NamePattern
	Jobs  int // files at a time; 0 is one for each processor
	// Load gives standard input, the way to run scripts, and their duration and arguments.
	Load load.Options
}

// file is one file's results.
type file struct {
	path     string
	report   *load.Report // nil for a file that describes a scenario
	measured analyze.Result
	named    analyze.Named
	spans    []analyze.Span
}

// Run reads the files. If none holds results, the output is their connectivity, and has no groups.
func (a *Analysis) Run(ctx context.Context) (*results.Output, error) {
	files, scenarioFiles, err := a.readAll(ctx)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return a.connectivity(scenarioFiles)
	}
	d := results.NewDocument()
	if len(scenarioFiles) == 0 && (a.Load.Duration != 0 || a.Load.Args != nil) {
		d.Warn("--duration and --arg are for a movement file or script, and no input is one; --end cuts a trace short")
	}
	if a.By == ByFlow || a.By == ByTime || a.By == ByDistance {
		err := parallel.Do(ctx, len(files), a.workers(), func(i int) error { return a.addMovement(&files[i], scenarioFiles) })
		if err != nil {
			return nil, err
		}
	} else if len(scenarioFiles) > 0 {
		d.Warn(strings.Join(scenarioFiles, ", ") + ": this describes a scenario, and is used only by --by flow, time and distance")
	}
	if a.By == ByDistance {
		if err := a.alignBands(files); err != nil {
			return nil, err
		}
	}
	return a.output(d, files), nil
}

func (a *Analysis) output(d *results.Document, files []file) *results.Output {
	rows := partRows{by: a.By, alone: len(files) == 1}
	out := &results.Output{Document: d}
	for _, f := range files {
		run := Run(f.report, &f.measured)
		run.Protocol, run.Parameters = cmp.Or(f.named.Protocol, run.Protocol), f.named.Parameters
		if seed, isNumber := results.Seed(f.named.Seed).Number(); isNumber {
			run.Seed = results.SeedOf(seed)
		}
		run.Parts = rows.add(run.Input, &f.measured, f.spans)
		d.Runs = append(d.Runs, run)
		d.Warn(run.Warnings...)
		out.Groups = append(out.Groups, analyze.Group{
			Label: run.Input, Protocol: run.Protocol, Recorded: true, Parameters: run.Parameters, Results: []analyze.Result{f.measured},
		})
	}
	pooled := analyze.Pool(out.Groups)
	d.Summarize(pooled...)
	if a.Group != nil {
		out.Groups = pooled
	}
	switch {
	case a.By == ByDistance:
		out.Tables, out.Rows = tables.Bands(out.Groups), d.BandsTable()
	case a.By != ByRun && a.By != "":
		out.Tables, out.Rows = rows.tables()
	case a.Group != nil:
		out.Tables, out.Notes = tables.Complete(pooled), []string{groupCaption(pooled)}
	default:
		out.Tables = append(tables.Complete(out.Groups), contentsTable(d.Runs))
	}
	return out
}

func (a *Analysis) workers() int {
	if slices.Contains(a.Files, "-") { // in case it is named twice
		return 1
	}
	return a.Jobs
}

// readAll returns the results, and the paths of the files that hold none.
func (a *Analysis) readAll(ctx context.Context) (files []file, scenarioFiles []string, err error) {
	all := make([]file, len(a.Files))
	err = parallel.Do(ctx, len(all), a.workers(), func(i int) (err error) {
		all[i], err = a.read(a.Files[i])
		return err
	})
	for _, f := range all {
		if f.report == nil {
			scenarioFiles = append(scenarioFiles, f.path)
		} else {
			files = append(files, f)
		}
	}
	return files, scenarioFiles, err
}

func (a *Analysis) read(path string) (f file, err error) {
	collector := analyze.NewCollectorWith(analyze.Options{
		Start: a.Start, End: a.End, Bin: a.Bin, Routes: a.By == ByFlow, Broadcasts: a.By == ByDistance,
	})
	f.path = path
	f.report, err = load.Events(path, a.Load.Stdin, collector)
	switch {
	case errors.Is(err, load.ErrNoResults) && path != "-":
		return f, nil
	case err != nil:
		return f, err
	case f.report.Totals != nil && (a.Start != 0 || a.End != 0 || a.By == ByTime || a.By == ByFate):
		return f, trace.Origin{File: f.report.Name}.Errorf(
			"this holds only totals, so --start, --end, --by time and --by drop cannot be used on it")
	}
	f.measured = Measured(f.report, collector)
	if a.Group != nil {
		f.named, err = a.Group.Read(path)
	}
	return f, err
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

// contentsTable gives the plain counts by which a user can check what was read.
func contentsTable(runs []results.Run) tables.Table {
	table := tables.Table{Header: []string{"Run", "Protocol", "MAC", "AGT lines sent/received", "Lines", "Skipped"}, TextColumns: 4}
	for _, run := range runs {
		var counts []string
		for _, packetType := range slices.Sorted(maps.Keys(run.Trace.AgentPackets)) {
			count := run.Trace.AgentPackets[packetType]
			counts = append(counts, fmt.Sprintf("%s %d/%d", packetType, count.Sent, count.Received))
		}
		if run.Trace.AgentPackets == nil { // GloMoSim has no such lines
			counts = []string{tables.Unknown}
		}
		mac := tables.Unknown
		if run.Trace.MAC != nil {
			mac = string(*run.Trace.MAC)
		}
		table.Rows = append(table.Rows, []string{
			run.Input, cmp.Or(run.Protocol, tables.Unknown), mac, cmp.Or(strings.Join(counts, ", "), "none"),
			strconv.Itoa(run.Trace.Lines), strconv.Itoa(run.Trace.SkippedLines),
		})
	}
	if !slices.ContainsFunc(runs, func(run results.Run) bool { return run.Trace.MAC != nil }) {
		return table.WithoutColumn(2)
	}
	return table
}
