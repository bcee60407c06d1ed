package reference

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// page is a file of the docs that shows tables of the report.
type page struct {
	path         string
	old, current []byte
}

// CheckDocs fails if the docs do not show the report.
func CheckDocs(root string, report []Section) error {
	pages, err := readPages(root, report)
	if err != nil {
		return err
	}
	for _, p := range pages {
		if !bytes.Equal(p.old, p.current) {
			return trace.Origin{File: p.path, Line: p.firstChangedLine()}.Errorf(
				"this is not the present result: run go run ./cmd/fidelity --docs write")
		}
	}
	return nil
}

// WriteDocs puts the report's tables into the docs.
func WriteDocs(root string, report []Section) error {
	pages, err := readPages(root, report)
	if err != nil {
		return err
	}
	for _, p := range pages {
		if err := outfile.Write(p.path, nil, outfile.Bytes(p.current)); err != nil {
			return err
		}
	}
	return nil
}

// readPages fills in the page on fidelity, which has every table, and the README, which has the summary.
func readPages(root string, report []Section) ([]page, error) {
	i := slices.IndexFunc(report, func(s Section) bool { return s.name == "summary" })
	readme, err := readPage(filepath.Join(root, "README.md"), report[i:i+1])
	if err != nil {
		return nil, err
	}
	details, err := readPage(filepath.Join(root, "docs", "fidelity.md"), report)
	return []page{details, readme}, err
}

func readPage(path string, sections []Section) (page, error) {
	old, err := os.ReadFile(path)
	if err != nil {
		return page{}, err
	}
	current := old
	for _, section := range sections {
		const end = "<!-- end -->"
		start := fmt.Sprintf("<!-- fidelity: %s -->", section.name)
		block := regexp.MustCompile("(?s)" + start + ".*?" + end).Find(current)
		if block == nil || bytes.Count(block, []byte("<!--")) != 2 {
			return page{}, trace.Origin{File: path}.Errorf("a table has no place: add %s and then %s", start, end)
		}
		filled := bytes.NewBufferString(start + "\n\n")
		if err := section.WriteMarkdown(filled); err != nil {
			return page{}, err
		}
		filled.WriteString("\n" + end)
		current = bytes.Replace(current, block, filled.Bytes(), 1)
	}
	return page{path: path, old: old, current: current}, nil
}

func (p page) firstChangedLine() int {
	same := 0
	for same < min(len(p.old), len(p.current)) && p.old[same] == p.current[same] {
		same++
	}
	return 1 + bytes.Count(p.old[:same], []byte("\n"))
}
