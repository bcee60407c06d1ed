// Package tables lays out results as text for terminals, and as CSV.
package tables

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// CSVVersion is the value of the format_version column that ends every CSV row.
const CSVVersion = 1

// Table is text in rows and columns.
type Table struct {
	Header []string
	Rows   [][]string
	// TextColumns is how many columns, from the first, hold words. The others are numbers, aligned right.
	TextColumns int
	// Printed gives, for a cell of the head or the first column that holds an id, what a paper prints in its place.
	// LaTeX and reports use it. A terminal, Markdown and CSV keep the ids, which are what flags take.
	Printed map[string]string
}

// WriteCSV writes t, with a last column that gives the format's version.
func (t Table) WriteCSV(w io.Writer) error {
	records := [][]string{append(mapCells(t.Header, inert), "format_version")}
	for _, row := range t.Rows {
		records = append(records, append(mapCells(row, inert), strconv.Itoa(CSVVersion)))
	}
	return csv.NewWriter(w).WriteAll(records)
}

func mapCells(row []string, convert func(string) string) []string {
	converted := make([]string, len(row))
	for i, cell := range row {
		converted[i] = convert(cell)
	}
	return converted
}

// Printable replaces the control characters by which a name from a file could command a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// inert keeps a spreadsheet from running a name as a formula.
func inert(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(cell, "=+-@\t\r") == 0 {
		return "'" + cell
	}
	return cell
}

// Exact returns the shortest decimal text that reads back as value.
func Exact(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// WithoutColumn returns t less one of its columns of words.
func (t Table) WithoutColumn(i int) Table {
	without := func(cells []string) []string { return slices.Delete(slices.Clone(cells), i, i+1) }
	rest := Table{Header: without(t.Header), TextColumns: t.TextColumns - 1, Printed: t.Printed}
	for _, row := range t.Rows {
		rest.Rows = append(rest.Rows, without(row))
	}
	return rest
}
