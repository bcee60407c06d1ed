package tables

import (
	"fmt"
	"io"
	"strings"
	"unicode"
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

var latexWords = map[rune]string{
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': `{[}`, ']': `{]}`, '*': `{*}`, '`': `\textasciigrave{}`, '"': `''`, '±': `$\pm$`, 'µ': `$\mu$`, '×': `$\times$`,
	'−': `$-$`,
}

// plainAccents are the letters beyond ASCII that LaTeX sets with no package.
const plainAccents = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčĞğŁłŒœŘřŞşŠšŽž"

// latexText keeps text from being read as commands. A letter that LaTeX may lack is given by its number.
func latexText(text string) string {
	var escaped strings.Builder
	for _, r := range strings.ReplaceAll(cellText(text), "--", "-\x00-") {
		switch {
		case r == 0: // against the ligature
			escaped.WriteString("{}")
		case latexWords[r] != "":
			escaped.WriteString(latexWords[r])
		case strings.ContainsRune("&%$#_{}", r):
			escaped.WriteString(`\` + string(r))
		case r > unicode.MaxASCII && !strings.ContainsRune(plainAccents, r):
			fmt.Fprintf(&escaped, "(%U)", r)
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

// WriteLaTeX writes t as a tabular, which needs the package booktabs.
func (t Table) WriteLaTeX(w io.Writer) error {
	t = t.InPrint()
	var text strings.Builder
	line := func(cells []string) { text.WriteString("  " + strings.Join(cells, " & ") + " \\\\\n") }
	fmt.Fprintf(&text, "\\begin{tabular}{%s}\n  \\toprule\n", strings.Join(t.alignments("l", "r"), ""))
	upper, lower := make([]string, len(t.Header)), make([]string, len(t.Header))
	for i, title := range t.Header {
		if first, second, broken := strings.Cut(title, "\n"); broken {
			upper[i], lower[i] = first, second
		} else {
			lower[i] = title
		}
	}
	if strings.Join(upper, "") != "" {
		line(mapCells(upper, latexText))
	}
	line(mapCells(lower, latexText))
	text.WriteString("  \\midrule\n")
	for _, row := range t.Rows {
		cells := mapCells(row, latexText)
		for i := t.TextColumns; i < len(cells); i++ {
			if number, negative := strings.CutPrefix(cells[i], "-"); cells[i] == Unknown {
				cells[i] = "--"
			} else if negative {
				cells[i] = "$-$" + number
			}
		}
		line(cells)
	}
	text.WriteString("  \\bottomrule\n\\end{tabular}\n")
	_, err := io.WriteString(w, text.String())
	return err
}
