package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// jsonVersion is the format_version of every JSON document.
const jsonVersion = 1

type formatFlag struct {
	Format string `enum:"table,json,csv,markdown,latex" default:"table" help:"Output: table, json, csv, markdown or latex."`
}

// results is the output of analyze and replay, shaped as its JSON.
type results struct {
	Version  int             `json:"format_version"`
	Runs     []runResult     `json:"runs"`
	Recorded analyze.Metrics `json:"recorded,omitzero"`
	Summary  []summaryEntry  `json:"summary"`
	Warnings []string        `json:"warnings"`

	recordedRun *runResult
}

type runResult struct {
	Input      string          `json:"input"`
	Protocol   *string         `json:"protocol"`
	Seed       *int64          `json:"seed"`
	Parameters parameters      `json:"parameters,omitempty"`
	Metrics    analyze.Metrics `json:"metrics"`
	Mechanisms map[string]int  `json:"mechanisms,omitempty"`
	parts
	Trace    *traceCounts `json:"trace,omitempty"`
	Warnings []string     `json:"warnings"`
}

// describe takes what a file's name says of its run.
func (r *runResult) describe(named analyze.Named) {
	if r.Parameters = named.Parameters; named.Protocol != "" {
		r.Protocol = &named.Protocol
	}
	if seed, err := strconv.ParseInt(named.Seed, 10, 64); err == nil {
		r.Seed = &seed
	}
}

type traceCounts struct {
	Lines        int                           `json:"lines"`
	SkippedLines int                           `json:"skipped_lines"`
	AgentPackets map[string]analyze.AgentCount `json:"agent_packets"`
}

type summaryEntry struct {
	Protocol   *string        `json:"protocol"`
	Parameters parameters     `json:"parameters,omitempty"`
	Metric     analyze.Metric `json:"metric"`
	N          int            `json:"n"`
	Mean       *float64       `json:"mean"`
	CI95       *[2]float64    `json:"ci95"`
}

func newResults() *results { return &results{Version: jsonVersion, Warnings: []string{}} }

func (r *results) warn(warnings ...string) { r.Warnings = appendNew(r.Warnings, warnings...) }

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func prefixed(prefix string, warnings []string) []string {
	all := make([]string, len(warnings))
	for i, warning := range warnings {
		all[i] = prefix + ": " + warning
	}
	return all
}

func nullIfZero[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

func (r *results) summarize(g analyze.Group) {
	for _, d := range analyze.Definitions() {
		e := g.Estimate(d.Metric)
		entry := summaryEntry{Protocol: nullIfZero(g.Protocol), Parameters: g.Parameters, Metric: d.Metric, N: e.N}
		if e.N > 0 {
			entry.Mean = &e.Mean
		}
		if e.N > 1 {
			entry.CI95 = &[2]float64{e.Mean - e.Margin, e.Mean + e.Margin}
		}
		r.Summary = append(r.Summary, entry)
	}
}

// write prints r in format. CSV uses exact, and the formats for people use shown and notes.
func (r *results) write(w io.Writer, format string, shown []tables.Table, exact tables.Table, notes ...string) error {
	switch format {
	case "json":
		return writeJSON(w, r)
	case "csv":
		return exact.WriteCSV(w)
	}
	return writeTables(w, format, shown, notes...)
}

// runTable has a row for each run, and an empty cell for what is unknown.
func (r *results) runTable() tables.Table {
	runs := r.Runs
	if r.recordedRun != nil {
		runs = append([]runResult{*r.recordedRun}, runs...)
	}
	var rows []tables.Row
	for _, run := range runs {
		labels := []string{run.Input, "replayed", "", ""}
		if run.Trace != nil {
			labels[1] = "recorded"
		}
		if run.Protocol != nil {
			labels[2] = *run.Protocol
		}
		if run.Seed != nil {
			labels[3] = strconv.FormatInt(*run.Seed, 10)
		}
		for _, p := range run.Parameters {
			labels = append(labels, p.Value)
		}
		rows = append(rows, tables.Row{Labels: labels, Metrics: run.Metrics})
	}
	keys := []string{"input", "source", "protocol", "seed"}
	for _, p := range runs[0].Parameters { // every run has the same
		keys = append(keys, p.Name)
	}
	return tables.ExactRows(keys, rows, analyze.RunMetrics())
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func writeTables(w io.Writer, format string, shown []tables.Table, notes ...string) error {
	write, asNote := tables.Table.WriteText, tables.Printable
	switch format {
	case "markdown":
		write, asNote = tables.Table.WriteMarkdown, tables.MarkdownText
	case "latex":
		write, asNote = tables.Table.WriteLaTeX, func(note string) string { return "% " + strings.ReplaceAll(tables.Printable(note), "^^", "^ ^") }
	}
	separator := ""
	for _, table := range shown {
		if _, err := io.WriteString(w, separator); err != nil {
			return err
		}
		if err := write(table, w); err != nil {
			return err
		}
		separator = "\n"
	}
	for _, note := range notes {
		if _, err := fmt.Fprintf(w, "%s%s\n", separator, asNote(note)); err != nil {
			return err
		}
		separator = ""
	}
	return nil
}
