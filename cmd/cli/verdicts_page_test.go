package cli

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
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
		t.Errorf("%s is out of date: run go test ./cmd/cli -update (%v)", path, err)
	}
}

// saveVerdicts is apart from -update, which must not make old verdicts pass for new ones.
var saveVerdicts = flag.String("save-verdicts", "", "keep the verdicts that verify has just written into this folder")

// fingerprintsOf returns the lines for the protocols that the papers compare.
func fingerprintsOf(path string, saved []papers.Outcome) (lines []string) {
	for line := range strings.Lines(string(check(os.ReadFile(path)))) {
		protocol := strings.Split(line, "\t")[1]
		compares := func(f papers.Finding) bool { return f.Protocol == protocol || f.Baseline == protocol }
		if slices.ContainsFunc(saved, func(o papers.Outcome) bool { return slices.ContainsFunc(o.Claims, compares) }) {
			lines = append(lines, line)
		}
	}
	return lines
}

func TestTheSavedVerdictsAreCurrent(t *testing.T) {
	const fingerprints, madeWith = testdata + "fingerprints.tsv", verdictsFolder + "/fingerprints.tsv"
	if *saveVerdicts != "" {
		*update = true
		keepCurrent(t, verdictsFolder+"/verdicts.json", check(os.ReadFile(*saveVerdicts+"/verdicts.json")))
		keepCurrent(t, madeWith, []byte(strings.Join(fingerprintsOf(fingerprints, savedVerdicts(t)), "")))
	}
	const advice = "make the verdicts again, as docs/development.md says"
	saved := savedVerdicts(t)
	for _, o := range saved {
		if o.FileDigest != check(papers.Open(o.ID, false)).Digest() {
			t.Errorf("the file of %s has changed since its verdicts were made: %s", o.ID, advice)
		}
	}
	now, then := fingerprintsOf(fingerprints, saved), fingerprintsOf(madeWith, saved)
	if len(then) == 0 || slices.ContainsFunc(then, func(line string) bool { return !slices.Contains(now, line) }) {
		t.Errorf("a fingerprint of the engine has changed since the verdicts were made: %s", advice)
	}
}

func TestTheSavedVerdictsAreOfAFullRun(t *testing.T) {
	var ids []string
	runs := 0
	for _, o := range savedVerdicts(t) {
		ids, runs = append(ids, o.ID), runs+o.Runs
		lacksStanding := func(f papers.Finding) bool {
			return f.Verdict != papers.NotTestable && (f.OverRanges == nil || f.OverRanges.BestCase == nil)
		}
		if o.Provisional || len(o.Failures) > 0 || slices.ContainsFunc(o.AllClaims(), lacksStanding) {
			t.Errorf("%s: these are not the paper's claims, judged at full size", o.ID)
		}
	}
	page := string(check(os.ReadFile(verdictsPage)))
	if !slices.Equal(ids, papers.BuiltIn()) || !strings.Contains(page, fmt.Sprintf("%d,%03d runs", runs/1000, runs%1000)) {
		t.Errorf("the saved verdicts are of %v, with %d runs", ids, runs)
	}
}

// sideBySide returns left with the columns of right but its first, on the rows that start with the same claim.
func sideBySide(left, right tables.Table) tables.Table {
	left.Header = append(left.Header, right.Header[1:]...)
	for i, row := range left.Rows {
		more := slices.Repeat([]string{tables.Unknown}, len(right.Header))
		if found := slices.IndexFunc(right.Rows, func(other []string) bool { return strings.HasPrefix(row[0], other[0]+" ") }); found >= 0 {
			more = right.Rows[found]
		}
		left.Rows[i] = append(row, more[1:]...)
	}
	return left
}

func TestVerdictTablesInTheDocsAreThoseSaved(t *testing.T) {
	saved := savedVerdicts(t)
	shown := map[string][]tables.Table{"summary": {papers.Verdicts{Papers: saved}.Tally()}}
	for _, o := range saved {
		shown[o.ID] = []tables.Table{sideBySide(o.Standings(), o.Drivers()), sideBySide(o.Verdicts(), o.Robustness())}
	}
	block := regexp.MustCompile(`(?s)(<!-- verdicts: (\S+) -->\n).*?<!-- end -->`)
	for path, blocks := range map[string]int{verdictsPage: len(shown), "../../README.md": 1} {
		text := check(os.ReadFile(path))
		if found := len(block.FindAll(text, -1)); found != blocks {
			t.Errorf("%s has %d tables of verdicts, want %d", path, found, blocks)
		}
		keepCurrent(t, path, block.ReplaceAllFunc(text, func(old []byte) []byte {
			parts := block.FindSubmatch(old)
			return fmt.Appendf(nil, "%s\n%s\n<!-- end -->", parts[1], written(t, tables.Sheet{Tables: shown[string(parts[2])]}.In(tables.Markdown)))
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
	keep := func(name string, figure analyze.Figure) {
		drawing := check(plots.Lay(figure, plots.Auto))
		keepCurrent(t, filepath.Join(verdictsFolder, name), written(t, func(w io.Writer) error { return drawing.Write(w, plots.SVG) }))
	}
	keep("forest.svg", papers.Verdicts{Papers: savedVerdicts(t)}.Forest())
	for _, o := range savedVerdicts(t) {
		section := sectionOn(o.ID)
		linked := slices.DeleteFunc(o.Figures, func(f analyze.Figure) bool { return !strings.Contains(section, o.ID+"_"+f.Name+".svg") })
		if len(linked) == 0 || len(linked) != strings.Count(section, "![") {
			t.Errorf("%s: %d of the page's figures are among those saved", o.ID, len(linked))
		}
		for _, figure := range linked {
			keep(o.ID+"_"+figure.Name+".svg", figure)
		}
	}
}

// numbersOn returns all that the report says of one claim.
func numbersOn(o papers.Outcome, f papers.Finding) []string {
	o.Claims = []papers.Finding{f}
	text := fmt.Sprint(o.Tables(), o.Remarks(), f.Details())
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
