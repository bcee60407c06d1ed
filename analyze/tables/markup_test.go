package tables

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const hostileName = "[a]*|<b>&%$#_{}~^\\input{x}--\n中é^^5c"

func hostileTable() Table {
	return Table{Header: []string{"\n" + hostileName, "Delivery\n(%)"}, TextColumns: 1,
		Rows: [][]string{{hostileName, "92.1 ± 2.5  "}, {"[1cm]", "-3"}, {"*", Unknown}}}
}

func TestNoDigitBeyondTheMarginsSecond(t *testing.T) {
	for _, c := range []struct {
		mean, margin float64
		want         string
	}{{13.321, 7.05, "13.3  ± 7.0"}, {8.444, 0.691, "8.44 ± 0.69"}, {1259.4, 234, "1260    ± 230"}, {2.404, 0, "2.40"}} {
		if text, tail := rounded(c.mean, c.margin, 2); text+tail != c.want {
			t.Errorf("got %q, want %q", text+tail, c.want)
		}
	}
}

func TestMarkdownKeepsNamesAsText(t *testing.T) {
	var text strings.Builder
	const name = `\[a\]\*\|\<b\>\&%\$\#\_{}\~^\\input{x}-- 中é^^5c`
	want := "| " + name + " | Delivery (%) |\n| :-- | --: |\n| " + name + " | 92.1 ± 2.5 |\n| \\[1cm\\] | -3 |\n| \\* | - |\n"
	if err := hostileTable().WriteMarkdown(&text); err != nil || text.String() != want {
		t.Errorf("got\n%s%v", text.String(), err)
	}
}

func TestLaTeXCompiles(t *testing.T) {
	var text strings.Builder
	if err := hostileTable().WriteLaTeX(&text); err != nil || !strings.Contains(text.String(), `& 92.1 $\pm$ 2.5 \\`) || strings.Contains(text.String(), `\input`) {
		t.Fatalf("got\n%s%v", text.String(), err)
	}
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed, so the table is not compiled")
	}
	folder := t.TempDir()
	document := "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n" + text.String() + "\\end{document}\n"
	if err := os.WriteFile(filepath.Join(folder, "t.tex"), []byte(document), 0o600); err != nil {
		t.Fatal(err)
	}
	latex := exec.CommandContext(t.Context(), "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "t.tex")
	latex.Dir = folder
	if output, err := latex.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func latexOf(t *testing.T, table Table, width Width) string {
	t.Helper()
	var text strings.Builder
	if err := table.WriteLaTeXWithin(&text, width); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestLaTeXSaysOnceWhatHeadsShare(t *testing.T) {
	table := Table{TextColumns: 1, Rows: [][]string{{"x", "1", "2", "3", "4", "5", "6", "7"}}, Header: []string{
		"Speed", "Dead nodes: AODV", "Dead nodes: DSR", "Mean delay\n(ms)", "95% delay\n(ms)",
		"Active energy\n(J)", "Above idle\n(J)", "Energy\nfairness",
	}}
	text := latexOf(t, table, twoColumns)
	for _, want := range []string{
		`& \multicolumn{2}{c}{Dead nodes} & \multicolumn{2}{c}{Delay (ms)} & \multicolumn{2}{c}{Energy (J)} &  \\`,
		`\cmidrule(lr){2-3}\cmidrule(lr){4-5}\cmidrule(lr){6-7}`,
		`Speed & AODV & DSR & Mean & 95\% & Active & Above idle & fairness \\`,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is not in\n%s", want, text)
		}
	}
}

func TestLaTeXLinesUpPointsAndMargins(t *testing.T) {
	text := latexOf(t, Table{Header: []string{"Delay"}, Rows: [][]string{{"8.44 ± 0.69"}, {"-23    ± 12"}, {"13.9"}}}, 0)
	const want = `  8.44 $\pm$ 0.69 \\
  $-$23\phantom{.00} $\pm$ 12\phantom{.0} \\
  13.9\phantom{0}\phantom{~$\pm$~0.00} \\
`
	if !strings.Contains(text, want) {
		t.Errorf("got\n%s", text)
	}
}

func TestATableThatIsCutLosesNoCellAndNamesEachRow(t *testing.T) {
	table := Table{Header: []string{"Run", "Nodes"}, TextColumns: 2}
	for row := range 60 {
		table.Rows = append(table.Rows, []string{fmt.Sprint("run", row%3), fmt.Sprint(row / 3)})
		for column := range 12 {
			table.Rows[row] = append(table.Rows[row], fmt.Sprintf("7%02d%02d", row, column))
		}
	}
	table.Header = append(table.Header, slices.Repeat([]string{"Value"}, 12)...)
	text := latexOf(t, table, oneColumn)
	if parts := strings.Count(text, `\begin{tabular}`); parts != 4 {
		t.Errorf("got %d tabulars, want two across for each of two pages", parts)
	}
	for _, row := range table.Rows {
		for cells := range slices.Chunk(row[2:], 6) {
			if want := "  " + strings.Join(slices.Concat(row[:2], cells), " & ") + ` \\`; strings.Count(text, want) != 1 {
				t.Fatalf("%s is not once in\n%s", want, text)
			}
		}
	}
}
