package papers

import (
	"cmp"
	"io"
	"slices"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Verdicts is the outcomes of several papers, shaped as their JSON.
type Verdicts struct {
	Version int       `json:"format_version"`
	Papers  []Outcome `json:"papers"`
}

// Verdicts returns what has been judged.
func (v *Verification) Verdicts() Verdicts { return Verdicts{tables.JSONVersion, v.Outcomes} }

func (v Verdicts) hasStandings() bool {
	return slices.ContainsFunc(v.Papers, func(o Outcome) bool { return o.Unstated != nil })
}

// Legend says how the tables are read.
func (v Verdicts) Legend() (sentences []string) {
	if v.hasStandings() {
		sentences = []string{
			"A standing is over draws from the ranges of what a paper leaves out. Its spread runs from the 10th to the 90th percentile of the draws.",
			"Best case is the most favourable draw, on 20 new seeds. One study is the share of studies of the paper's size that would show the claim.",
		}
	}
	return append(sentences,
		"Measured is the change in the mean from the baseline's, with a jackknife interval over seeds. Delivered is the change in packets received.",
		"A verdict is about the protocol as it is read here, under the stated assumptions, and never about the authors.")
}

// Warnings returns what is true of all the verdicts.
func (v Verdicts) Warnings() []string {
	if slices.ContainsFunc(v.Papers, func(o Outcome) bool { return o.Provisional }) {
		return []string{"These verdicts are provisional: they rest on fewer seeds and points than the papers call for."}
	}
	return nil
}

// Tally has a row for each paper.
func (v Verdicts) Tally() tables.Table {
	t := tables.Table{Header: []string{"Paper", "Claims"}, TextColumns: 2}
	if v.hasStandings() {
		t = tables.Table{Header: []string{"Paper", "Over the ranges", "At the assumed values"}, TextColumns: 3}
	}
	t.Printed = map[string]string{}
	for _, o := range v.Papers {
		t.Printed[o.ID] = o.Names.Label(o.ID)
		row := []string{o.ID, o.Tally()}
		if v.hasStandings() {
			row = slices.Insert(row, 1, cmp.Or(o.StandingTally(), tables.Unknown))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Write writes v in the given format.
func (v Verdicts) Write(w io.Writer, format tables.Format) error { return v.WriteWithin(w, format, 0) }

// WriteWithin is Write, with LaTeX tables that fit a width.
func (v Verdicts) WriteWithin(w io.Writer, format tables.Format, width tables.Width) error {
	if format == tables.JSON || format == tables.CSV {
		return tables.Sheet{Value: v, Exact: Exact(v.Papers...)}.Write(w, format)
	}
	for _, o := range v.Papers {
		sheet := tables.Sheet{Tables: o.Tables(), Notes: o.Remarks(), Width: width}
		if err := sheet.Write(w, format); err != nil {
			return err
		}
		if _, err := io.WriteString(w, "\n"); err != nil {
			return err
		}
	}
	notes := append(v.Legend(), v.Warnings()...)
	return tables.Sheet{Tables: []tables.Table{v.Tally()}, Notes: notes, Width: width}.Write(w, format)
}
