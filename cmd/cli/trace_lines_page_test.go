package cli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

const traceLinesPage = "../../docs/trace-lines.md"

// quotableLines returns the lines of the traces that the page quotes, without the blank that ends some of them.
func quotableLines(t *testing.T) (lines []string) {
	t.Helper()
	olsr := filepath.Join(t.TempDir(), "olsr.tr.zst") // which stock ns-2 cannot record
	succeed(t, "replay", testdata+"olsr/chain.tcl", "--trace", olsr)
	recorded := check(filepath.Glob(testdata + "trace-lines/*.tr.zst"))
	for _, path := range append(recorded, testdata+"ns2-formats/wired-old.tr.zst", olsr) {
		reader := check(zstd.NewReader(bytes.NewReader(check(os.ReadFile(path)))))
		for line := range strings.Lines(string(check(io.ReadAll(reader)))) {
			lines = append(lines, strings.TrimSpace(line))
		}
		reader.Close()
	}
	return lines
}

func TestTheTraceLinesOnThePageAreReal(t *testing.T) {
	page, written := string(check(os.ReadFile(traceLinesPage))), quotableLines(t)
	blocks := regexp.MustCompile("(?s)```trace\n(.*?)\n```").FindAllStringSubmatch(page, -1)
	for _, block := range blocks {
		for line := range strings.SplitSeq(block[1], "\n") {
			if !slices.Contains(written, line) {
				t.Errorf("no trace has the line %q", line)
			}
		}
	}
	tails := regexp.MustCompile("`(-Pn? [a-z]+ -P[^`]*)`").FindAllStringSubmatch(page, -1)
	for _, tail := range tails {
		if !slices.ContainsFunc(written, func(line string) bool { return strings.HasSuffix(line, tail[1]) }) {
			t.Errorf("no line ends in %q", tail[1])
		}
	}
	if len(blocks) == 0 || len(tails) == 0 {
		t.Error("no example was found")
	}
}

// A row such as "| 4-5 | `-Hs 1` |" is about the last line that the page has quoted.
func TestTheColumnsOnThePageAreThoseOfTheQuotedLines(t *testing.T) {
	row := regexp.MustCompile("^\\| (\\d+)(?:-(\\d+))? \\| `([^`]*)` \\|")
	var columns []string
	quoting, checked := false, 0
	for line := range strings.Lines(string(check(os.ReadFile(traceLinesPage)))) {
		switch cells := row.FindStringSubmatch(line); {
		case strings.HasPrefix(line, "```"):
			quoting = line == "```trace\n"
		case quoting:
			columns = strings.Fields(line)
		case cells != nil:
			first := check(strconv.Atoi(cells[1]))
			last := first
			if cells[2] != "" {
				last = check(strconv.Atoi(cells[2]))
			}
			if last > len(columns) || strings.Join(columns[first-1:last], " ") != cells[3] {
				t.Errorf("columns %d to %d of %q are not %q", first, last, columns, cells[3])
			}
			checked++
		}
	}
	if checked == 0 {
		t.Error("no column was found")
	}
}
