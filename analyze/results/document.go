package results

import (
	"io"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/words"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Document is the runs of one command, shaped as its JSON.
type Document struct {
	Version int   `json:"format_version"`
	Runs    []Run `json:"runs"`
	// Recorded is the metrics of the trace that the runs replay, if there is one.
	Recorded analyze.Metrics `json:"recorded,omitzero"`
	// RecordedDistances are how that trace's broadcasts fared.
	RecordedDistances []Band   `json:"recorded_distances,omitzero"`
	Summary           []Mean   `json:"summary"`
	Warnings          []string `json:"warnings"`

	recordedRun *Run
}

// Mean is one metric over the runs of a group.
type Mean struct {
	Protocol   *string        `json:"protocol"`
	Parameters Parameters     `json:"parameters,omitempty"`
	Metric     analyze.Metric `json:"metric"`
	N          int            `json:"n"`
	Mean       *float64       `json:"mean"`
	CI95       *[2]float64    `json:"ci95"`
}

// NewDocument returns a document with no runs yet.
func NewDocument() *Document { return &Document{Version: tables.JSONVersion, Warnings: []string{}} }

// Warn adds the warnings that d does not have yet.
func (d *Document) Warn(warnings ...string) { d.Warnings = words.AppendNew(d.Warnings, warnings...) }

// SetRecorded says which run the others replay.
func (d *Document) SetRecorded(run Run) { d.Recorded, d.recordedRun = run.Metrics, &run }

// AllRuns returns the run that the others replay, if there is one, and then the others.
func (d *Document) AllRuns() []Run {
	if d.recordedRun == nil {
		return d.Runs
	}
	return append([]Run{*d.recordedRun}, d.Runs...)
}

// Summarize adds each group's means to the summary.
func (d *Document) Summarize(groups ...analyze.Group) {
	for _, g := range groups {
		for _, metric := range analyze.RunMetrics() {
			e := g.Estimate(metric)
			entry := Mean{Protocol: nullIfZero(g.Protocol), Parameters: g.Parameters, Metric: metric, N: e.N}
			if e.N > 0 {
				entry.Mean = &e.Mean
			}
			if e.N > 1 {
				entry.CI95 = &[2]float64{e.Mean - e.Margin, e.Mean + e.Margin}
			}
			d.Summary = append(d.Summary, entry)
		}
	}
}

// Table returns the document's CSV: a row for each run, and an empty cell for what is unknown.
func (d *Document) Table() tables.Table {
	runs := d.AllRuns()
	rows := make([]tables.Row, len(runs))
	for i, run := range runs {
		rows[i] = tables.Row{Labels: []string{run.Input, run.source(), run.Protocol, string(run.Seed)}, Metrics: run.Metrics}
		for _, p := range run.Parameters {
			rows[i].Labels = append(rows[i].Labels, p.Value)
		}
	}
	keys := []string{inputColumn, sourceColumn, protocolColumn, seedColumn}
	if len(runs) > 0 {
		for _, p := range runs[0].Parameters { // every run has the same
			keys = append(keys, p.Name)
		}
	}
	return tables.ExactRows(keys, rows, analyze.RunMetrics())
}

// source returns what the CSV's column of that name says of r.
func (r *Run) source() string {
	if r.Recorded {
		return recordedSource
	}
	return replayedSource
}

// Output is all that a command found: its runs, their groups, and how to show them.
type Output struct {
	Document *Document
	Groups   []analyze.Group
	// Tables and Notes are for people.
	Tables []tables.Table
	Notes  []string
	// Rows, if set, is the CSV, in place of the document's row for each run.
	Rows *tables.Table
	// Names are the printed names that are not built in.
	Names analyze.Names
	// Width is what LaTeX tables must fit; 0 leaves it to each table.
	Width tables.Width
}

// NamedTables returns o's tables, with its printed names.
func (o *Output) NamedTables() (named []tables.Table) {
	for _, table := range o.Tables {
		named = append(named, table.WithNames(o.Names))
	}
	return named
}

// Write writes o in the given format.
func (o *Output) Write(w io.Writer, format tables.Format) error {
	sheet := tables.Sheet{Value: o.Document, Tables: o.NamedTables(), Notes: o.Notes, Width: o.Width}
	if o.Rows != nil {
		sheet.Exact = *o.Rows
	} else if format == tables.CSV {
		sheet.Exact = o.Document.Table()
	}
	return sheet.Write(w, format)
}
