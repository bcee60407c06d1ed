package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots/report"
)

// verdicts is the output of verify, shaped as its JSON.
type verdicts struct {
	Version int              `json:"format_version"`
	Papers  []papers.Outcome `json:"papers"`
}

const (
	howToRead = "Measured is the change in the mean from the baseline's, with a jackknife interval over seeds. Delivered is the change in packets received."
	ourLimits = "A verdict is about the protocol as it is read here, under the stated assumptions, and never about the authors."
	whyQuick  = "These verdicts are provisional: they rest on fewer seeds and points than the papers call for."
)

// report writes all that verify gives. It fails if any run did.
func (v *verifyCommand) report(ctx context.Context, c console, all []*verification) error {
	out, inputs := verdicts{Version: jsonVersion}, slices.Clone(v.Results)
	page := report.Verdicts{Commands: []string{v.commandLine}, Notes: []string{ourLimits}, Legend: howToRead}
	if v.Quick {
		page.Warnings = []string{whyQuick}
	}
	var failures []sweep.Failure
	for _, paper := range all {
		out.Papers, inputs = append(out.Papers, paper.outcome), append(inputs, paper.study.Plan.Files...)
		for _, failure := range paper.outcome.Failures {
			failures = append(failures, sweep.Failure(failure))
		}
	}
	for _, paper := range all {
		c.warn(prefixed(paper.outcome.ID, paper.outcome.Warnings))
		section, err := v.savePaper(ctx, c, paper, inputs)
		if page.Papers = append(page.Papers, section); err != nil {
			return err
		}
	}
	err := errors.Join(
		writeFile(filepath.Join(v.Out, "verdicts.json"), inputs, func(w io.Writer) error { return writeJSON(w, out) }),
		writeFile(filepath.Join(v.Out, "verdicts.csv"), inputs, papers.Exact(out.Papers...).WriteCSV),
		writeFile(filepath.Join(v.Out, "report.html"), inputs, page.Write))
	if err == nil {
		err = v.print(c.stdout, out)
	}
	if err != nil {
		return err
	}
	c.say("verify", filepath.Join(v.Out, "report.html")+" has the verdicts, parameters and figures; each paper's files are in a folder beside it")
	return failuresOf(failures)
}

func (v *verifyCommand) print(w io.Writer, out verdicts) error {
	switch v.Format {
	case "json":
		return writeJSON(w, out)
	case "csv":
		return papers.Exact(out.Papers...).WriteCSV(w)
	}
	for _, o := range out.Papers {
		if err := writeTables(w, v.Format, []tables.Table{o.Verdicts(), o.Robustness()}, o.Remarks()...); err != nil {
			return err
		}
		if _, err := io.WriteString(w, "\n"); err != nil {
			return err
		}
	}
	notes := []string{howToRead, ourLimits}
	if v.Quick {
		notes = append(notes, whyQuick)
	}
	return writeTables(w, v.Format, []tables.Table{tallyTable(out.Papers)}, notes...)
}

func tallyTable(outcomes []papers.Outcome) tables.Table {
	t := tables.Table{Header: []string{"Paper", "Claims"}, TextColumns: 2}
	for _, o := range outcomes {
		t.Rows = append(t.Rows, []string{o.ID, o.Tally()})
	}
	return t
}

// savePaper writes a paper's figures and tables into its own folder, and returns its part of the report.
func (v *verifyCommand) savePaper(ctx context.Context, c console, paper *verification, inputs []string) (report.Paper, error) {
	o, folder := paper.outcome, filepath.Join(v.Out, paper.outcome.ID)
	again := []string{"nsreplay", "verify", paper.name, "--out", "DIR"}
	if v.Quick {
		again = append(again, "--quick")
	}
	for _, path := range v.Results {
		again = append(again, "--results", path)
	}
	section := report.Paper{ID: o.ID, Title: o.Title, Authors: o.Authors, Tally: o.Tally(), Tables: []tables.Table{o.Verdicts(), o.Robustness()},
		Notes: append(o.Remarks(), fmt.Sprintf("There are %s in all, of which %d failed.", plural(o.Runs, "run"), len(o.Failures))), Warnings: slices.Clone(o.Warnings),
		Parameters: o.ParameterTable(), Assumptions: o.Notes, Commands: []string{sweep.ShellWords(again...)}}
	if slices.Contains(papers.BuiltIn(), paper.name) {
		section.Commands = append(section.Commands, sweep.ShellWords("nsreplay", "verify", paper.name, "--export", "DIR")+"  # the experiment and claims, to edit")
	}
	for _, failure := range o.Failures[:min(len(o.Failures), mostFailuresShown)] {
		section.Warnings = append(section.Warnings, fmt.Sprintf("a run failed: %s. To repeat it: %s", failure.Cause, failure.Command))
	}
	for _, f := range o.Claims {
		section.Claims = append(section.Claims, report.Claim{Sentence: f.Sentence(), Place: f.Place, Details: f.Details()})
	}

	saved := &savedPlots{Commands: section.Commands[:1], Figures: o.Figures, Warnings: o.Warnings, Tables: []savedTable{saveTable(o.Verdicts())}, Settings: saveTable(section.Parameters)}
	drawn, err := layOut(o.Figures, v.Size, false)
	if err != nil {
		return section, err
	}
	c.warn(prefixed(o.ID, drawn.warnings))
	section.Figures, section.Warnings = drawn.shown, append(section.Warnings, drawn.warnings...)
	files := append(slices.Clip(drawn.files), outputFile{savedPlotsName, saved.write},
		outputFile{"verdicts.csv", papers.Exact(o).WriteCSV}, outputFile{"verdicts.tex", o.Verdicts().WriteLaTeX},
		outputFile{"parameters.csv", section.Parameters.WriteCSV}, outputFile{"parameters.tex", section.Parameters.WriteLaTeX})
	for _, figure := range o.Figures {
		files = append(files, outputFile{figure.Name + ".tex", tables.Curves(figure).WriteLaTeX})
	}
	return section, writeAll(ctx, folder, files, inputs)
}
