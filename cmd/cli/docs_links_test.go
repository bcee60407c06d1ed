package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const readme = "../../README.md"

var (
	fencedBlock  = regexp.MustCompile("(?ms)^```.*?^```")
	markdownLink = regexp.MustCompile(`\]\(([^)#]*)#?([^)]*)\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchors = regexp.MustCompile(`[^\pL\pN _-]`)
)

func manualPages() []string { return check(filepath.Glob("../../docs/*.md")) }

// proseOf returns a page without its blocks of code.
func proseOf(page string) string {
	return fencedBlock.ReplaceAllString(string(check(os.ReadFile(page))), "")
}

// anchorsOf names a page's headings as GitHub does.
func anchorsOf(page string) (anchors []string) {
	for _, found := range heading.FindAllStringSubmatch(proseOf(page), -1) {
		words := notInAnchors.ReplaceAllString(strings.ToLower(found[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestEveryLinkInTheManualLeadsSomewhere(t *testing.T) {
	checked := 0
	for _, page := range append(manualPages(), readme) {
		for _, link := range markdownLink.FindAllStringSubmatch(proseOf(page), -1) {
			file, anchor := link[1], link[2]
			if strings.Contains(file, "://") {
				continue
			}
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchorsOf(target), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
			checked++
		}
	}
	if checked == 0 {
		t.Error("no link was found")
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	_, table, _ := strings.Cut(proseOf(readme), "\n## Manual\n")
	for _, page := range manualPages() {
		if !strings.Contains(table, "](docs/"+filepath.Base(page)+")") {
			t.Errorf("the README's table of pages lacks %s", page)
		}
	}
}
