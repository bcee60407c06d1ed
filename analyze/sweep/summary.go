package sweep

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/words"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// mostRowsShown is the size beyond which a table or figure is of no use to a reader, and slow to lay out.
const mostRowsShown = 2000

// Summary is all that a finished sweep shows.
type Summary struct {
	results.Output
	// Figures is nil if the points are too many to draw.
	Figures []analyze.Figure
	// RunWarnings are those of the document's warnings that the plan did not have.
	RunWarnings []string

	differences []analyze.Group
}

// Summary returns the tables and figures of p's results.
func (p *Plan) Summary(all *Results) *Summary {
	d := results.NewDocument()
	d.Runs = slices.Clone(all.Runs)
	for i := range d.Runs {
		d.Runs[i].Input = filepath.Base(p.Path)
		noteFailure(&d.Runs[i])
	}
	s := &Summary{Output: results.Output{Document: d, Groups: all.Groups}, RunWarnings: CountWarnings(all.Runs)}
	s.differences, s.Names = all.Differences, p.names()
	d.Warn(slices.Concat(p.Warnings, s.RunWarnings)...)
	if len(all.Groups) > mostRowsShown {
		s.Notes = []string{"The points are too many for a table or figure: see summary.csv, or choose some with nsreplay plot --where."}
		return s
	}
	s.Tables, s.Notes = p.tables(all)
	s.Figures = append([]analyze.Figure{}, p.figures(all.Groups)...)
	for i := range s.Figures {
		s.Figures[i].Baseline = p.Baseline
	}
	return s
}

func noteFailure(run *results.Run) {
	run.Warnings = words.Distinct(run.Warnings)
	if run.Failure != "" {
		run.Warnings = append(run.Warnings, "the run failed: "+run.Failure)
	}
}

// CountWarnings returns the first warnings that the runs have, each with the number of runs that have it,
// and then the total of each quirk.
func CountWarnings(runs []results.Run) (warnings []string) {
	counts := map[string]int{}
	for _, run := range runs {
		for _, warning := range otherWarnings(run) {
			counts[warning]++
			if counts[warning] == 1 && len(warnings) < mostShown {
				warnings = append(warnings, warning)
			}
		}
	}
	for i, warning := range warnings {
		warnings[i] = fmt.Sprintf("%s (in %s)", warning, tables.Plural(counts[warning], "run"))
	}
	return append(warnings, quirkWarnings(runs)...)
}

// Write writes s in the given format. Only JSON has the means of every metric, which take long for many points.
func (s *Summary) Write(w io.Writer, format tables.Format) error {
	if format == tables.JSON && s.Document.Summary == nil {
		s.Document.Summarize(s.Groups...)
	}
	return s.Output.Write(w, format)
}

// Files returns the tables that a sweep leaves in its folder.
func (s *Summary) Files() []outfile.File {
	sheet := tables.Sheet{Tables: s.NamedTables(), Notes: s.Notes, Width: s.Width}
	return []outfile.File{
		{Name: "results.csv", Content: s.Document.Table().WriteCSV},
		{Name: "summary.csv", Content: tables.Estimates(s.Groups).WriteCSV},
		{Name: "differences.csv", Content: tables.Estimates(s.differences).WriteCSV},
		{Name: "summary.md", Content: sheet.In(tables.Markdown)},
		{Name: "summary.tex", Content: sheet.In(tables.LaTeX)},
	}
}

func (p *Plan) shownMetrics() []analyze.Metric {
	if p.Metrics != nil {
		return p.Metrics
	}
	return []analyze.Metric{analyze.DeliveryRatio, analyze.DelayMean, analyze.RoutingLoad, analyze.Throughput, analyze.EnergyConsumed}
}

func (p *Plan) tables(all *Results) (shown []tables.Table, notes []string) {
	metrics := p.shownMetrics()
	seeds := meansOver(p.FirstSeed, p.Seeds)
	if p.Seeds == 1 {
		seeds = fmt.Sprintf("One run for each row, with seed %d, so there are no intervals.", p.FirstSeed)
	}
	shown, notes = tables.Chosen(all.Groups, metrics), []string{seeds}
	if len(all.Differences) > 0 {
		shown = append(shown, tables.Chosen(all.Differences, metrics)...)
		notes = append(notes, "The second table pairs each run with the baseline's for the same seed. A difference in per cent is in points.")
	}
	return shown, append(notes, failedNote(len(all.Failures))...)
}

func meansOver(firstSeed int64, seeds int) string {
	return fmt.Sprintf("Means over seeds %d to %d, with 95%% intervals.", firstSeed, firstSeed+int64(seeds)-1)
}

func failedNote(failures int) []string {
	if failures == 0 {
		return nil
	}
	return []string{fmt.Sprintf("The means leave out %s that failed.", tables.Plural(failures, "run"))}
}

// figures draws, where settings are varied one at a time, each against the points at which only it varies.
func (p *Plan) figures(groups []analyze.Group) (figures []analyze.Figure) {
	if len(p.Ranges) > 0 {
		return p.sampledFigures(groups)
	}
	if !p.OneAtATime || len(p.Varied) < 2 {
		return analyze.MetricFigures(groups, analyze.Choice{Metrics: p.Metrics})
	}
	centre := p.Centre()
	for varied, parameter := range groups[0].Parameters {
		variesOthers := func(g analyze.Group) bool {
			for i, other := range g.Parameters {
				if i != varied && other.Value != centre[i] {
					return true
				}
			}
			return false
		}
		along := slices.DeleteFunc(slices.Clone(groups), variesOthers)
		figures = append(figures, analyze.MetricFigures(along, analyze.Choice{Metrics: p.Metrics, X: parameter.Name})...)
	}
	return figures
}
