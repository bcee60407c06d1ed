package tables

import (
	"os"
	"os/exec"
	"path/filepath"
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
