package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
)

const (
	verdictsPage   = "../../docs/verdicts.md"
	verdictsFolder = "../../docs/verdicts"
)

func check[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func savedVerdicts(t *testing.T) []papers.Outcome {
	t.Helper()
	var saved papers.Verdicts
	if err := json.Unmarshal(check(os.ReadFile(verdictsFolder+"/verdicts.json")), &saved); err != nil {
		t.Fatal(err)
	}
	return saved.Papers
}

// keepCurrent fails unless the file holds want, or under -update makes it so.
func keepCurrent(t *testing.T, path string, want []byte) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, want, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); !bytes.Equal(got, want) {
		t.Errorf("%s disagrees with the saved verdicts: run go test ./cmd/cli -update (%v)", path, err)
	}
}

func TestTheSavedVerdictsAreOfAFullRun(t *testing.T) {
	var ids []string
	runs := 0
	for _, o := range savedVerdicts(t) {
		ids, runs = append(ids, o.ID), runs+o.Runs
		text := check(papers.Open(o.ID, false)).Text
		if o.Provisional || len(o.Failures) > 0 || len(o.Claims) != strings.Count(text, "[[claim]]") ||
			slices.ContainsFunc(o.Claims, func(f papers.Finding) bool { return !strings.Contains(text, "says = "+strconv.Quote(f.Says)) }) {
			t.Errorf("%s: these are not the paper's claims, judged at full size", o.ID)
		}
	}
	if page := string(check(os.ReadFile(verdictsPage))); !slices.Equal(ids, papers.BuiltIn()) || !strings.Contains(page, fmt.Sprintf("%d,%03d runs", runs/1000, runs%1000)) {
		t.Errorf("the saved verdicts are of %v, with %d runs", ids, runs)
	}
}

func TestVerdictTablesInTheDocsAreThoseSaved(t *testing.T) {
	saved := savedVerdicts(t)
	shown := map[string]tables.Table{"summary": papers.Verdicts{Papers: saved}.Tally()}
	for _, o := range saved {
		table, robustness := o.Verdicts(), o.Robustness()
		table.Header = append(table.Header, "Holm", "Other readings", "Carrier")
		for i := range table.Rows {
			table.Rows[i] = append(table.Rows[i], robustness.Rows[i][1:]...)
		}
		shown[o.ID] = table
	}
	block := regexp.MustCompile(`(?s)(<!-- verdicts: (\S+) -->\n).*?<!-- end -->`)
	for path, blocks := range map[string]int{verdictsPage: len(shown), "../../README.md": 1} {
		text := check(os.ReadFile(path))
		if found := len(block.FindAll(text, -1)); found != blocks {
			t.Errorf("%s has %d tables of verdicts, want %d", path, found, blocks)
		}
		keepCurrent(t, path, block.ReplaceAllFunc(text, func(old []byte) []byte {
			parts := block.FindSubmatch(old)
			return fmt.Appendf(nil, "%s\n%s\n<!-- end -->", parts[1], written(t, shown[string(parts[2])].WriteMarkdown))
		}))
	}
}

func written(t *testing.T, write func(io.Writer) error) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := write(&text); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

// sectionOn returns the part of the page that is about one paper, less its table.
func sectionOn(id string) string {
	_, section, _ := strings.Cut(string(check(os.ReadFile(verdictsPage))), "<!-- verdicts: "+id+" -->")
	_, section, _ = strings.Cut(section, "<!-- end -->")
	section, _, _ = strings.Cut(section, "\n## ")
	return section
}

func TestVerdictFiguresInTheDocsAreThoseSaved(t *testing.T) {
	for _, o := range savedVerdicts(t) {
		section := sectionOn(o.ID)
		linked := slices.DeleteFunc(o.Figures, func(f analyze.Figure) bool { return !strings.Contains(section, o.ID+"_"+f.Name+".svg") })
		if len(linked) == 0 || len(linked) != strings.Count(section, "![") {
			t.Errorf("%s: %d of the page's figures are among those saved", o.ID, len(linked))
		}
		for _, figure := range linked {
			drawing := check(plots.Lay(figure, "auto"))
			svg := written(t, func(w io.Writer) error { return drawing.Write(w, plots.SVG) })
			keepCurrent(t, filepath.Join(verdictsFolder, o.ID+"_"+figure.Name+".svg"), svg)
		}
	}
}

// numbersOn returns all that the report, and the checks saved beside it, say of one claim.
func numbersOn(o papers.Outcome, f papers.Finding) []string {
	o.Claims = []papers.Finding{f}
	text := fmt.Sprint(o.Verdicts(), o.Remarks(), f.Details())
	for _, path := range check(filepath.Glob(filepath.Join(verdictsFolder, o.ID+"_*.csv"))) {
		rows := check(csv.NewReader(bytes.NewReader(check(os.ReadFile(path)))).ReadAll())
		for _, row := range rows[1:] {
			text += fmt.Sprintf(" %+.1f%%", 100*check(strconv.ParseFloat(row[slices.Index(rows[0], "measured")], 64)))
		}
	}
	return regexp.MustCompile(`[-+]?[\d.]*\d%?`).FindAllString(text, -1)
}

func TestEachClaimThatFailsHasAReasonFromTheSavedNumbers(t *testing.T) {
	reason := regexp.MustCompile(`(?m)^- \*\*Claims? ([^*]+)\.\*\*(.*(?:\n  .*)*)`)
	quoted := regexp.MustCompile(`\*\*([\d.]+)\*\*|([-+][\d.]+%)`)
	for _, o := range savedVerdicts(t) {
		var explained []string
		for _, found := range reason.FindAllStringSubmatch(sectionOn(o.ID), -1) {
			ids, known := strings.Fields(strings.ReplaceAll(found[1], ",", "")), []string{}
			for _, f := range o.Claims {
				if slices.Contains(ids, f.ID) {
					known = append(known, numbersOn(o, f)...)
				}
			}
			numbers := quoted.FindAllStringSubmatch(found[2], -1)
			for _, number := range numbers {
				if !slices.Contains(known, number[1]+number[2]) {
					t.Errorf("%s, claim %s: %s is not among the saved results", o.ID, found[1], number[0])
				}
			}
			if len(numbers) > 0 {
				explained = append(explained, ids...)
			}
		}
		for _, f := range o.Claims {
			if f.Verdict != papers.Reproduced && f.Verdict != papers.NotTestable && !slices.Contains(explained, f.ID) {
				t.Errorf("%s, claim %s is %s, and has no measured reason", o.ID, f.ID, f.Verdict)
			}
		}
	}
}
