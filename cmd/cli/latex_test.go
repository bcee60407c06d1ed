package cli

import (
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/inspect"
	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
	"github.com/nsreplay/nsreplay/protocols/registry"
)

var tableGallery = flag.String("table-gallery", "", "compile the LaTeX tables in this folder, to be looked at")

// madeUpGroups has every protocol at two points of the given parameters, with large and small values of every metric.
func madeUpGroups(parameters ...string) (groups []analyze.Group) {
	for point := range 2 {
		for i, p := range registry.All() {
			g := analyze.Group{Label: p.Name, Protocol: p.Name}
			for j, name := range parameters {
				value := 10.125
				if j == len(parameters)-1 { // so that it takes all of them to tell the rows apart
					value += float64(point)
				}
				g.Parameters = append(g.Parameters, analyze.Parameter{Name: name, Value: fmt.Sprint(value)})
			}
			for seed := range 3 {
				metrics := analyze.Metrics{}
				for k, metric := range analyze.RunMetrics() {
					if seed > 0 || i != 3 || k%5 != 0 { // some are unknown in one run
						metrics[metric] = []float64{0.031, 0.7, 52, 183000}[k%4] * (1 + 0.3*float64(i) + 0.02*float64(seed*i))
					}
				}
				g.Results = append(g.Results, analyze.Result{Metrics: metrics})
			}
			groups = append(groups, g)
		}
	}
	return groups
}

// everyKindOfTable returns the saved verdicts' tables, and others that are as wide as a user could make them.
func everyKindOfTable(t *testing.T) (all []tables.Table) {
	t.Helper()
	saved := savedVerdicts(t)
	for _, o := range saved {
		all = append(append(all, o.Tables()...), o.ParameterTable())
		for _, figure := range o.Figures {
			if figure.Panels[0].Kind == analyze.Curves {
				all = append(all, tables.Curves(figure))
			}
		}
	}
	few := madeUpGroups("pause")
	many := madeUpGroups("nodes", "max_speed", "mac.data_rate", "energy.initial", "pl-aomdv-split.refresh_interval",
		"queue.length", "packet_rate", "width", "height", "aVeryLongNameWithoutAnyPlaceToBreakIt", "radio.range", "pause")
	difference := few[7].Less(few[6])
	file := analyze.Group{Label: strings.Repeat("a-folder/", 9) + strings.Repeat("W", 60) + "_中.tr", Results: few[0].Results}
	return slices.Concat(all, []tables.Table{
		papers.Verdicts{Papers: saved}.Tally(),
		tables.Curves(analyze.MetricFigures(few, analyze.Choice{})[0]),
	},
		tables.Complete(few[:9]), tables.Chosen(few[5:9], analyze.RunMetrics()), tables.Headline(many),
		tables.Headline([]analyze.Group{difference}), tables.Headline([]analyze.Group{file}),
		check(inspect.ProtocolSettings(registry.Set(), "pl-aomdv-split")).Tables)
}

// TestLaTeXTablesFitTheirJournal has TeX measure each table, in its own font, which is wider than the journals'.
func TestLaTeXTablesFitTheirJournal(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("measuring the tables needs pdflatex")
	}
	t.Parallel()
	var document strings.Builder
	document.WriteString(`\documentclass[12pt]{article}\usepackage{booktabs}\pagestyle{empty}\begin{document}\parindent=0pt` +
		"\\hoffset=-1in\\voffset=-1in\n")
	all := everyKindOfTable(t)
	// Tables for a size of auto say which width they took. A column of ACM's is the narrowest.
	sizes := map[plots.Size]float64{plots.Auto: 0, plots.ACM: 3.33, plots.Elsevier: 90 / 25.4}
	if *tableGallery == "" {
		delete(sizes, plots.Elsevier)
	}
	for _, table := range all {
		for _, size := range []plots.Size{plots.Auto, plots.ACM, plots.Elsevier} {
			inches, wanted := sizes[size]
			if !wanted {
				continue
			}
			text := written(t, func(w io.Writer) error { return table.WriteLaTeXWithin(w, size.Width()) })
			if size == plots.Auto {
				inches = check(strconv.ParseFloat(string(regexp.MustCompile(`width of (3.50|7.16) in`).FindSubmatch(text)[1]), 64))
			}
			fmt.Fprintf(&document, "\\setbox0=\\vbox{\\hsize=%fin\n%s}\n", inches, text)
			document.WriteString("\\pdfpagewidth=\\wd0 \\pdfpageheight=\\dimexpr\\ht0+\\dp0+6pt\\shipout\\box0\n")
		}
	}
	document.WriteString("\\end{document}\n")

	folder := *tableGallery
	if folder == "" {
		folder = t.TempDir()
	}
	if err := os.WriteFile(filepath.Join(folder, "tables.tex"), []byte(document.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	latex := exec.CommandContext(t.Context(), "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "tables.tex")
	latex.Dir = folder
	output, err := latex.CombinedOutput()
	if err != nil || !strings.Contains(string(output), fmt.Sprintf("(%d pages", len(all)*len(sizes))) {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, complaint := range regexp.MustCompile(`Overfull \\hbox.*`).FindAll(output, -1) {
		t.Errorf("%s; -table-gallery DIR keeps the file", complaint)
	}
}
