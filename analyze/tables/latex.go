package tables

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// mostLaTeXRows fill a page. A tabular cannot run on to the next, so a longer table is cut into several.
const mostLaTeXRows = 55

const betweenTabulars = "\\par\\bigskip\n"

// WriteLaTeX writes t for one column of an IEEE page if it fits there, and otherwise for two.
// It needs the package booktabs.
func (t Table) WriteLaTeX(w io.Writer) error { return t.WriteLaTeXWithin(w, 0) }

// WriteLaTeXWithin writes t in type of 8 points, and no wider than width. A width of 0 is that of [Table.WriteLaTeX].
// If breaking lines is not enough, the columns are shared out among several tabulars, one below the other.
func (t Table) WriteLaTeXWithin(w io.Writer, width Width) error {
	columns := t.InPrint().latexColumns()
	if len(columns) == 0 {
		return nil
	}
	if width <= 0 {
		width = naturalWidth(columns)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%% Fits a width of %.2f in (%.0f mm). Needs \\usepackage{booktabs}.\n", width/72, width/72*25.4)
	text.WriteString("\\begingroup\\fontsize{8}{10}\\selectfont\n")
	parts, starts := fit(columns, width), blockStarts(columns)
	for from := 0; from == 0 || from < len(t.Rows); {
		to := pageEnd(from, starts)
		for i, part := range parts {
			if from > 0 || i > 0 {
				text.WriteString(betweenTabulars)
			}
			part.write(&text, from, starts[from:to])
		}
		from = max(1, to)
	}
	text.WriteString("\\endgroup\n")
	_, err := io.WriteString(w, text.String())
	return err
}

// blockStarts marks the rows that get some space above them: those where the first column takes a new value after
// repeating one, or starts its round of values again.
func blockStarts(columns []latexColumn) []bool {
	cells := columns[0].cells
	starts := make([]bool, len(cells))
	if len(cells) < 2 || keyCount(columns) < 2 {
		return starts
	}
	for row := 1; row < len(cells); row++ {
		if cells[0] == cells[1] {
			starts[row] = cells[row] != cells[row-1]
		} else {
			starts[row] = cells[row] == cells[0]
		}
	}
	return starts
}

// pageEnd returns the row before which a tabular ends. It keeps a block of rows together if it can.
func pageEnd(from int, starts []bool) int {
	if len(starts)-from <= mostLaTeXRows {
		return len(starts)
	}
	for to := from + mostLaTeXRows; to > from+mostLaTeXRows/2; to-- {
		if starts[to] {
			return to
		}
	}
	return from + mostLaTeXRows
}

// breaksCells tells whether the column is too narrow for its cells, which TeX then breaks into lines.
func (c latexColumn) breaksCells() bool { return c.isText && c.width < c.tight }

// write writes one row for each of starts, beginning with the row from.
func (t tabular) write(text *strings.Builder, from int, starts []bool) {
	var kinds string
	for _, c := range t.columns {
		switch {
		case c.breaksCells():
			kinds += fmt.Sprintf("p{%.1fpt}", c.width)
		case c.isText:
			kinds += "l"
		default:
			kinds += "r"
		}
	}
	fmt.Fprintf(text, "\\noindent\\setlength{\\tabcolsep}{%.1fpt}%%\n", math.Floor(float64(t.gap)*5)/10)
	fmt.Fprintf(text, "\\begin{tabular}{@{}%s@{}}\n  \\toprule\n", kinds)
	t.writeGroups(text)
	t.writeHeads(text)
	text.WriteString("  \\midrule\n")
	for i, startsBlock := range starts {
		if startsBlock && i > 0 {
			text.WriteString("  \\addlinespace\n")
		}
		var cells []string
		for _, c := range t.columns {
			cells = append(cells, c.cellAt(from+i))
		}
		t.writeRow(text, cells)
	}
	text.WriteString("  \\bottomrule\n\\end{tabular}%\n")
}

func (t tabular) writeRow(text *strings.Builder, cells []string) {
	end := `\\`
	if t.columns[len(t.columns)-1].breaksCells() { // in which \raggedright has given \\ another meaning
		end = `\tabularnewline`
	}
	fmt.Fprintf(text, "  %s %s\n", strings.Join(cells, " & "), end)
}

func (c latexColumn) cellAt(row int) string {
	cell := c.cells[row]
	if c.breaksCells() {
		text := latexText(breakable(cell.text, c.width-hangingIndent))
		return fmt.Sprintf(`\raggedright\hangindent=%gpt %s`, hangingIndent, text)
	}
	unseen := func(pad string) string {
		if pad == "" {
			return ""
		}
		return `\phantom{` + strings.ReplaceAll(latexText(pad), " ", "~") + "}"
	}
	return latexText(cell.text) + unseen(cell.pad) + latexText(cell.tail) + unseen(cell.tailPad)
}

// centred returns a cell that spans the columns from first to last.
func (t tabular) centred(line string, first, last int) string {
	kind := "c"
	if first == 0 {
		kind = "@{}c"
	}
	if last == len(t.columns)-1 {
		kind += "@{}"
	}
	return fmt.Sprintf(`\multicolumn{%d}{%s}{%s}`, last-first+1, kind, latexText(line))
}

// head is the lines of text above some columns.
type head struct {
	first, last int
	lines       []string
	centred     bool
}

// writeLines writes heads side by side, with their last lines level.
func (t tabular) writeLines(text *strings.Builder, heads []head) {
	height := len(slices.MaxFunc(heads, func(a, b head) int { return len(a.lines) - len(b.lines) }).lines)
	for left := height; left > 0; left-- {
		cells := make([]string, len(heads))
		for i, h := range heads {
			var line string
			if left <= len(h.lines) {
				line = h.lines[len(h.lines)-left]
			}
			if h.centred && line != "" || h.last > h.first {
				cells[i] = t.centred(line, h.first, h.last)
			} else {
				cells[i] = latexText(line)
			}
		}
		t.writeRow(text, cells)
	}
}

func (t tabular) writeHeads(text *strings.Builder) {
	var heads []head
	for i, c := range t.columns {
		heads = append(heads, head{i, i, wrapped(c.head, c.width), c.hasTails})
	}
	t.writeLines(text, heads)
}

func (t tabular) writeGroups(text *strings.Builder) {
	var heads []head
	var rules string
	for first := 0; first < len(t.columns); {
		title, last := t.columns[first].group, first
		for title != "" && last+1 < len(t.columns) && t.columns[last+1].group == title {
			last++
		}
		width := total(t.columns[first:last+1], t.gap, func(c latexColumn) Width { return c.width })
		heads = append(heads, head{first, last, wrapped(title, width), true})
		if trim := "lr"; title != "" {
			if last == len(t.columns)-1 {
				trim = "l"
			}
			rules += fmt.Sprintf(`\cmidrule(%s){%d-%d}`, trim, first+1, last+1)
		}
		first = last + 1
	}
	if rules != "" {
		t.writeLines(text, heads)
		text.WriteString("  " + rules + "\n")
	}
}
