package tables

import (
	"io"
	"strings"
)

// cellText returns a cell on one line, without the padding that aligns it on a terminal.
func cellText(cell string) string { return Printable(strings.Join(strings.Fields(cell), " ")) }

// MarkdownText keeps text from being read as markup.
func MarkdownText(text string) string {
	var escaped strings.Builder
	for _, r := range cellText(text) {
		if strings.ContainsRune("\\`*_[]<>|~&#$!", r) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}

// WriteMarkdown writes t as a pipe table.
func (t Table) WriteMarkdown(w io.Writer) error {
	var text strings.Builder
	line := func(cells []string) { text.WriteString("| " + strings.Join(cells, " | ") + " |\n") }
	line(mapCells(t.Header, MarkdownText))
	line(t.alignments(":--", "--:"))
	for _, row := range t.Rows {
		line(mapCells(row, MarkdownText))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (t Table) alignments(left, right string) []string {
	all := make([]string, len(t.Header))
	for i := range all {
		if all[i] = right; i < t.TextColumns {
			all[i] = left
		}
	}
	return all
}
