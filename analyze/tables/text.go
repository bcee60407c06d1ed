package tables

import (
	"io"
	"slices"
	"strings"

	"github.com/clipperhouse/displaywidth"
)

// columnGap follows each cell of a terminal's table.
const columnGap = "  "

// WriteText draws t for a terminal. A library for tables would add its own tables to the start of every command.
func (t Table) WriteText(w io.Writer) error {
	head := t.headLines()
	var body [][]string
	for _, row := range t.Rows {
		body = append(body, mapCells(row, Printable))
	}
	widths := columnWidths(slices.Concat(head, body))

	var text strings.Builder
	for _, line := range head {
		text.WriteString(t.alignedLine(line, widths))
	}
	if len(head) > 0 {
		for _, width := range widths {
			text.WriteString(strings.Repeat("─", width+len(columnGap)))
		}
		text.WriteString("\n")
	}
	for _, row := range body {
		text.WriteString(t.alignedLine(row, widths))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// headLines splits the titles at their line breaks, into a row of cells for each line.
func (t Table) headLines() (lines [][]string) {
	for column, title := range t.Header {
		for i, part := range strings.Split(title, "\n") {
			if i == len(lines) {
				lines = append(lines, make([]string, len(t.Header)))
			}
			lines[i][column] = Printable(part)
		}
	}
	return slices.DeleteFunc(lines, func(line []string) bool { return strings.Join(line, "") == "" })
}

func columnWidths(rows [][]string) (widths []int) {
	for _, row := range rows {
		for column, cell := range row {
			if column == len(widths) {
				widths = append(widths, 0)
			}
			widths[column] = max(widths[column], displaywidth.String(cell))
		}
	}
	return widths
}

func (t Table) alignedLine(cells []string, widths []int) string {
	var line strings.Builder
	for column, cell := range cells {
		padding := strings.Repeat(" ", widths[column]-displaywidth.String(cell))
		if column < t.TextColumns {
			line.WriteString(cell + padding + columnGap)
		} else {
			line.WriteString(padding + cell + columnGap)
		}
	}
	return strings.TrimRight(line.String(), " ") + "\n"
}
