package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

const (
	scriptResults = "testdata/fidelity/scripts/ns2-results.tsv"
	notModelled   = "testdata/fidelity/not-modelled.tsv"
	// quickCase is a trace of one packet.
	quickCase = "trace-tcp-syn-only"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// checkout is a copy of the files that the command reads, which a test may change.
type checkout struct {
	t    *testing.T
	root string
}

func newCheckout(t *testing.T) checkout {
	c := checkout{t, t.TempDir()}
	for _, folder := range []string{"testdata/fidelity", "testdata/glomosim/seeds"} {
		must(t, os.CopyFS(filepath.Join(c.root, folder), os.DirFS("../../"+folder)))
	}
	return c
}

func (c checkout) read(path string) string {
	text, err := os.ReadFile(filepath.Join(c.root, path))
	must(c.t, err)
	return string(text)
}

func (c checkout) write(path, text string) {
	must(c.t, os.WriteFile(filepath.Join(c.root, path), []byte(text), 0o600))
}

func (c checkout) replace(path, pattern, with string) {
	c.t.Helper()
	old := c.read(path)
	changed := regexp.MustCompile(pattern).ReplaceAllString(old, with)
	if changed == old {
		c.t.Fatalf("%s has no %s", path, pattern)
	}
	c.write(path, changed)
}

// keepOnlyQuickCase makes the whole comparison short.
func (c checkout) keepOnlyQuickCase() {
	c.replace("testdata/fidelity/scenarios/cases.tsv", `(?s)\n.*`, "\n")
	c.replace("testdata/fidelity/scenarios/ns2-results.tsv", `(?s)\n.*`, "\n")
	c.write(notModelled, "case\tneeds\trefusal\n")
	header, _, _ := strings.Cut(c.read(scriptResults), "\n")
	own := regexp.MustCompile(quickCase+".*\n").FindAllString(c.read(scriptResults), -1)
	c.write(scriptResults, header+"\n"+strings.Join(own, ""))
	for _, pattern := range []string{"testdata/fidelity/scripts/*.tcl", "testdata/glomosim/seeds/*"} {
		paths, err := filepath.Glob(filepath.Join(c.root, pattern))
		must(c.t, err)
		for _, path := range paths {
			if filepath.Base(path) != quickCase+".tcl" {
				must(c.t, os.RemoveAll(path))
			}
		}
	}
}

// run returns what the command prints, with single spaces.
func (c checkout) run(args string) (string, error) {
	var parsed command
	if _, err := kong.Must(&parsed).Parse(append([]string{"--root", c.root}, strings.Fields(args)...)); err != nil {
		return "", err
	}
	var printed strings.Builder
	err := parsed.run(c.t.Context(), &printed, io.Discard)
	return strings.Join(strings.Fields(printed.String()), " "), err
}

func (c checkout) prints(args, want string) {
	c.t.Helper()
	if printed, err := c.run(args); err != nil || !strings.Contains(printed, want) {
		c.t.Errorf("%s: got %q and error %v, want %q", args, printed, err, want)
	}
}

func (c checkout) fails(args, want string) {
	c.t.Helper()
	if _, err := c.run(args); err == nil || !strings.Contains(err.Error(), want) {
		c.t.Errorf("%s: got error %v, want %q", args, err, want)
	}
}

func TestAPlantedMissFails(t *testing.T) {
	c := newCheckout(t)
	c.prints("--only "+quickCase, "1 of 1 3 of 3 0")

	c.replace(scriptResults, `(`+quickCase+`\t\d+\t1)\t1\t`, "$1\t2\t")
	c.fails("--only "+quickCase, "received is 2.0000 in ns-2 and 1.0000 in nsreplay, but may differ by only 0.0800")
	if printed, _ := c.run("--all-metrics --only " + quickCase); !strings.Contains(printed, "0.0800 MISS") {
		t.Errorf("the table does not show the miss: %s", printed)
	}
}

func TestAScenarioGetsItsSettings(t *testing.T) {
	c := newCheckout(t)
	c.prints("--only drain --protocol aomdv --seeds 2 --all-metrics", "drain-20 aomdv first_death_s")

	c.replace("testdata/fidelity/scenarios/cases.tsv", `2Mb\t25\t`, "2Mb\t5\t")
	c.fails("--only drain --protocol aomdv --seeds 2", "drain-20 aomdv: energy_consumed_j is")
}

func TestTheListOfWhatIsNotModelledMustBeTrue(t *testing.T) {
	c := newCheckout(t)
	list := func(rows string) { c.write(notModelled, "case\tneeds\trefusal\n"+rows) }
	c.write("testdata/fidelity/scripts/"+quickCase+".tr.zst", "")

	list("")
	c.fails("--only "+quickCase, "is refused, but is not in not-modelled.tsv")
	list(quickCase + "\tmagic\tother words\n")
	c.fails("--only "+quickCase, `is refused, but not with "other words"`)
	list(quickCase + "\tmagic\tempty\n")
	c.prints("--only "+quickCase, "magic "+quickCase)
	c.prints("--only "+quickCase, "0 of 1 0 of 0 1")
	list("still100-floods\tmagic\tempty\n")
	c.fails("--only still100 --seeds 1", "still100-floods is replayed, so it must not be in not-modelled.tsv")
	list("gone\tmagic\tempty\n")
	c.fails("--only "+quickCase, `not-modelled.tsv:2: there is no case "gone"`)
	list(quickCase + "\tmagic\t\n")
	c.fails("--only "+quickCase, "not-modelled.tsv:2: say what the case needs")
}

func TestStaleDocsFail(t *testing.T) {
	c := newCheckout(t)
	c.keepOnlyQuickCase()
	place := func(name string) string { return "Text.\n<!-- fidelity: " + name + " -->\n<!-- end -->\n" }
	must(t, os.Mkdir(filepath.Join(c.root, "docs"), 0o700))
	c.write("README.md", place("summary"))
	c.write("docs/fidelity.md",
		place("summary")+place("scenarios")+place("scripts")+place("glomosim")+place("not-modelled"))

	c.fails("--docs check", "fidelity.md:3:")
	c.prints("--docs write", quickCase)
	c.prints("--docs check", quickCase)
	page := c.read("docs/fidelity.md")
	if !strings.Contains(page, "| "+quickCase+" | 1.00 / 1.00 |") || strings.Count(page, "Text.") != 5 {
		t.Errorf("the page lacks the case, or some of its text:\n%s", page)
	}

	c.replace("README.md", "3 of 3", "4 of 4")
	c.fails("--docs check", "README.md:")
	c.write("docs/fidelity.md", strings.Replace(page, "<!-- end -->", "", 1))
	c.fails("--docs write", "a table has no place")
}

func TestBadInput(t *testing.T) {
	c := newCheckout(t)
	c.fails("--only trace,cutof-x", `--only: no case matches "cutof-x"`)
	c.fails("--only drain --protocol dsr", `--protocol: no case matches "dsr"`)
	c.fails("--seeds 0", "--seeds must be from 1")
	c.fails("--docs write --only scripts", "--docs takes no other flag")
	c.fails("--root "+t.TempDir(), "run this from the root of a checkout")

	c.write("testdata/fidelity/scripts/new.tcl", "")
	c.fails("--only new", "new needs at least 2 recorded runs, but has 0")
	c.replace(scriptResults, `(`+quickCase+`\t\d+\t1)\t.*`, "$1\tNA\tNA\tNA\tNA\tNA")
	c.fails("--only "+quickCase, "has no metric with a value in every recorded run")
	c.replace(scriptResults, `(`+quickCase+`\t\d+\t1)\tNA`, "$1\tNaN")
	c.fails("--only "+quickCase, `received must be a number, but is "NaN"`)
	c.replace(scriptResults, quickCase+"\t2\t", "gone\t2\t")
	c.fails("--only "+quickCase, `this is a run of "gone", but there is no such case`)
	c.replace(scriptResults, "collisions", "crashes")
	c.fails("--only "+quickCase, `ns2-results.tsv:1: there is no column "collisions"`)
}

func TestRecordingGivesTheStoredResultsAgain(t *testing.T) {
	if _, err := exec.LookPath("ns"); err != nil {
		t.Skip("needs ns-2")
	}
	c := newCheckout(t)
	c.replace(scriptResults, `(?m)^`+quickCase+`\t([3-9]|\d\d)\t.*\n`, "")
	want := c.read(scriptResults)
	c.replace(scriptResults, `(`+quickCase+`\t\d+)\t1\t`, "$1\t99\t")
	c.write("testdata/fidelity/scripts/"+quickCase+".tr.zst", "")

	c.prints("--record --seeds 2 --only "+quickCase, "")
	if c.read(scriptResults) != want {
		t.Error("the recorded table differs from the stored one")
	}
	c.prints("--only "+quickCase, "1 of 1 3 of 3 0")

	c.write("testdata/fidelity/scripts/"+quickCase+".tcl", "error broken")
	c.fails("--record --seeds 2 --only "+quickCase, "at least 2 runs must succeed, but 0 did")
	if c.read(scriptResults) != want {
		t.Error("a failed recording changed the table")
	}
}
