package report

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// mostFailuresShown is how many of a paper's failed runs its page lists.
const mostFailuresShown = 20

// SaveVerification writes the verdicts as report.html, JSON and CSV, and each paper's files in a folder of its own.
// It returns each paper's warnings, and those that arose in drawing.
func (f Folder) SaveVerification(ctx context.Context, v *papers.Verification) (warnings []string, err error) {
	f.Inputs = slices.Concat(f.Inputs, v.Files())
	verdicts := v.Verdicts()
	forest := &Plots{Commands: []string{f.Command}, Figures: []analyze.Figure{verdicts.Forest()}, Warnings: verdicts.Warnings()}
	opening, err := f.layOut(forest.Figures, nil)
	if err != nil {
		return nil, err
	}
	warnings = opening.Warnings
	page := Verdicts{
		Commands: forest.Commands, Notes: verdicts.Legend(), Warnings: slices.Concat(forest.Warnings, warnings),
		Figures: opening.shown, Summary: verdicts.Tally(),
	}
	for i, o := range v.Outcomes {
		section := sectionOf(o, commandsFor(v.Studies[i], o, v.Results))
		drawn, err := f.savePaper(ctx, o, &section)
		for _, warning := range slices.Concat(o.Warnings, drawn.Warnings) {
			warnings = append(warnings, o.ID+": "+warning)
		}
		if err != nil {
			return warnings, err
		}
		page.Papers = append(page.Papers, section)
	}
	return warnings, outfile.WriteEach(ctx, f.Path, f.Inputs, slices.Concat(opening.files, []outfile.File{
		{Name: plotsName, Content: forest.write},
		{Name: "verdicts.json", Content: func(w io.Writer) error { return verdicts.Write(w, tables.JSON) }},
		{Name: "verdicts.csv", Content: func(w io.Writer) error { return verdicts.Write(w, tables.CSV) }},
		{Name: "report.html", Content: page.Write},
	}))
}

// commandsFor returns what repeats one paper's verdicts and, for a built-in one, what gives its file.
func commandsFor(s *papers.Study, o papers.Outcome, results []string) []string {
	verify := []string{s.Plan.ProgramName(), "verify", s.Name}
	again := slices.Concat(verify, []string{"--out", "DIR"})
	if o.Provisional {
		again = append(again, "--quick")
	}
	for _, path := range results {
		again = append(again, "--results", path)
	}
	commands := []string{sweep.ShellWords(again...)}
	if slices.Contains(slices.Concat(papers.BuiltIn(), papers.Controls()), s.Name) {
		commands = append(commands, sweep.ShellWords(verify...)+" --export DIR  # the experiment and claims, to edit")
	}
	return commands
}

// sectionOf returns a paper's part of the page, without its figures.
func sectionOf(o papers.Outcome, commands []string) Paper {
	size := fmt.Sprintf("There are %s in all, of which %d failed.", tables.Plural(o.Runs, "run"), len(o.Failures))
	section := Paper{
		ID: o.Names.Label(o.ID), Title: o.Title, Authors: o.Authors, Tally: o.Tally(), Tables: o.Tables(),
		Notes: append(o.Remarks(), size), Warnings: slices.Clone(o.Warnings),
		Parameters: o.ParameterTable(), Assumptions: o.Notes, Commands: commands,
	}
	if u := o.Unstated; u != nil {
		section.Ranges = append(section.Ranges, u.RangeTable())
		if len(u.Facts) > 0 {
			section.Ranges = append(section.Ranges, u.FactTable())
		}
	}
	for _, failure := range o.Failures[:min(len(o.Failures), mostFailuresShown)] {
		section.Warnings = append(section.Warnings, fmt.Sprintf("a run failed %s. To repeat it: %s", failure.Cause, failure.Command))
	}
	for _, f := range o.AllClaims() {
		section.Claims = append(section.Claims, claimOf(f, o.Names))
	}
	return section
}

// claimOf returns a claim as the page shows it, with printed names.
func claimOf(f papers.Finding, names analyze.Names) Claim {
	details := f.Details()
	for i, table := range details { // whose heads may be protocols
		details[i].Printed = map[string]string{}
		for _, head := range table.Header {
			details[i].Printed[head] = names.Label(head)
		}
	}
	f.Protocol, f.Baseline = names.Label(f.Protocol), names.Label(f.Baseline)
	return Claim{Sentence: f.Sentence(), Place: f.Place, Details: details}
}

// latex returns what writes a table for the journal that the figures are for.
func (f Folder) latex(t tables.Table) func(io.Writer) error {
	return func(w io.Writer) error { return t.WriteLaTeXWithin(w, f.Size.Width()) }
}

// savePaper writes a paper's figures and tables into its own folder, and gives its section the figures.
func (f Folder) savePaper(ctx context.Context, o papers.Outcome, section *Paper) (Drawn, error) {
	laid, err := f.layOut(o.Figures, nil)
	if err != nil {
		return Drawn{}, err
	}
	section.Figures = laid.shown
	section.Warnings = append(section.Warnings, laid.Warnings...)
	saved := &Plots{
		Commands: section.Commands[:1], Figures: o.Figures, Warnings: o.Warnings, Tables: section.Tables, Settings: section.Parameters,
	}
	files := slices.Concat(laid.files, []outfile.File{
		{Name: plotsName, Content: saved.write},
		{Name: "verdicts.csv", Content: papers.Exact(o).WriteCSV},
		{Name: "verdicts.tex", Content: f.latex(o.Verdicts())},
		{Name: "parameters.csv", Content: section.Parameters.WriteCSV},
		{Name: "parameters.tex", Content: f.latex(section.Parameters)},
	})
	if o.Unstated != nil {
		files = append(files, outfile.File{Name: "standings.tex", Content: f.latex(o.Standings())})
	}
	for _, figure := range o.Figures {
		if figure.Panels[0].Kind != analyze.Dots {
			files = append(files, outfile.File{Name: figure.Name + ".tex", Content: f.latex(tables.Curves(figure))})
		}
	}
	return laid.Drawn, outfile.WriteEach(ctx, filepath.Join(f.Path, o.ID), f.Inputs, files)
}
