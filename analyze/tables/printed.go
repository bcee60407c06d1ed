package tables

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
)

// runHead heads the first column of a table that has a row for each group.
const runHead = "\nRun"

// WithNames returns t with the printed names of its groups and parameters, if it has a row for each group.
func (t Table) WithNames(names analyze.Names) Table {
	if len(t.Header) == 0 || t.Header[0] != runHead {
		return t
	}
	t.Printed = map[string]string{}
	note := func(text, printed string) {
		if printed != text {
			t.Printed[text] = printed
		}
	}
	for _, head := range t.Header[1:max(1, min(t.TextColumns, len(t.Header)))] {
		title := names.Setting(strings.TrimPrefix(head, "\n"))
		if words, unit, hasUnit := strings.Cut(title, " ("); hasUnit {
			note(head, words+"\n("+unit)
		} else {
			note(head, "\n"+title)
		}
	}
	for _, row := range t.Rows {
		if len(row) > 0 {
			note(row[0], names.Label(row[0]))
		}
	}
	return t
}

// InPrint returns a copy of t with printed names in place of the ids in its head and its first column.
func (t Table) InPrint() Table {
	printed := func(text string) string {
		if name, given := t.Printed[text]; given {
			return name
		}
		return text
	}
	copied := Table{Header: mapCells(t.Header, printed), TextColumns: t.TextColumns}
	for _, row := range t.Rows {
		row = slices.Clone(row)
		if len(row) > 0 {
			row[0] = printed(row[0])
		}
		copied.Rows = append(copied.Rows, row)
	}
	return copied
}
