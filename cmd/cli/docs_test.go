package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// example matches a console block that holds one command and its standard output.
var example = regexp.MustCompile("(?s)```console\n\\$ (?:go run \\./cmd/)?nsreplay ([^\n]*)\n(.*?)```")

func TestExamplesInTheDocsShowRealOutput(t *testing.T) {
	root, err := filepath.Abs("../..")
	pages, globErr := filepath.Glob(root + "/docs/*.md")
	if err != nil || globErr != nil {
		t.Fatal(err, globErr)
	}
	folder := t.TempDir()
	if err := os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS(testdata)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	checked := 0
	for _, page := range append([]string{root + "/README.md"}, pages...) { // the README's demo leaves the trace that others use
		if filepath.Base(page) == tutorialPage { // which has its own folder, and its own test
			continue
		}
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		current := example.ReplaceAllStringFunc(string(text), func(block string) string {
			checked++
			parts := example.FindStringSubmatch(block)
			return strings.TrimSuffix(block, parts[2]+"```") + succeed(t, strings.Fields(parts[1])...) + "```"
		})
		if *update {
			err = os.WriteFile(page, []byte(current), 0o600)
		}
		if err != nil || !*update && current != string(text) {
			t.Errorf("%s is out of date: run go test ./cmd/cli -update (%v)", page, err)
		}
	}
	keepCurrent(t, root+"/docs/comparison.png", check(os.ReadFile("nsreplay-demo/comparison.png")))
	keepCurrent(t, root+"/docs/small-panels.svg", check(os.ReadFile("nsreplay-demo/delivery-over-time.svg")))
	if checked == 0 {
		t.Error("no example was found")
	}
}
