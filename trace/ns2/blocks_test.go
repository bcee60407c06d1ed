package ns2

import (
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/nsreplay/nsreplay/trace"
)

// longTrace is longer than all the blocks that are read ahead, and each line has a time of its own.
func longTrace() []string {
	var lines []string
	for i := range 50_000 {
		format := "N -t %d.000435 -n %d -e 99.994844"
		switch {
		case i%7 == 0:
			format = "r %d.085305414 _%d_ MAC  --- 0 AODV 48 [0 ffffffff f 800] [energy 99.851839 ei 0.000 es 0.000 et 0.002 er 0.146] " +
				"------- [8:255 -1:255 30 0] [0x2 1 1 [5 0] [8 4]] (REQUEST)"
		case i%1000 == 1:
			format = "# remark %d %d"
		case i%7000 == 6998:
			format = "N -t %d.000435 -n %d -e lost"
		}
		lines = append(lines, fmt.Sprintf(format, i, i%120))
	}
	return lines
}

func TestLongTextsAreReadAsTheirLinesAre(t *testing.T) {
	plain := longTrace()
	with := func(at int, line string) []string { return slices.Insert(slices.Clone(plain), at, line) }
	for name, c := range map[string]struct {
		lines []string
		end   string
	}{
		"LF":                        {plain, "\n"},
		"CRLF":                      {plain, "\r\n"},
		"CR":                        {plain, "\r"},
		"a line longer than blocks": {with(15_000, "#"+strings.Repeat("N -t 1.000000 -n 1 -e 1.000000", 12_000)), "\n"},
		"a late second pass":        {with(15_000, "N -t 15000.000000 -n 5000 -e 1.000000"), "\n"},
	} {
		t.Run(name, func(t *testing.T) {
			r := NewReader(iotest.HalfReader(strings.NewReader(strings.Join(c.lines, c.end)+c.end)), "t.tr")
			var damaged []int
			for i, line := range c.lines {
				switch want, kind := tolerantly(line); {
				case kind == damagedLine:
					damaged = append(damaged, i+1)
				case kind == remarkLine:
				case !r.Scan() || r.Origin().Line != i+1 || !reflect.DeepEqual(*r.Event(), want):
					t.Fatalf("line %d is read as %v: %+v (%v)", i+1, r.Origin(), r.Event(), r.Err())
				}
			}
			if r.Scan() || r.Err() != nil || r.Skipped() != len(damaged) || !strings.Contains(strings.Join(r.Warnings(), " "), fmt.Sprintf("t.tr:%d: ", damaged[2])) {
				t.Errorf("error %v, warnings %q; want lines %v skipped", r.Err(), r.Warnings(), damaged)
			}
			if surveyed := r.survey != nil; surveyed != strings.Contains(name, "second pass") {
				t.Errorf("a second pass: %v", surveyed)
			}
		})
	}
}

func TestALongTextGivesAllThatCameBeforeAFault(t *testing.T) {
	text := strings.Join(longTrace(), "\n") + "\n"
	r := NewReader(io.MultiReader(strings.NewReader(text), iotest.ErrReader(io.ErrNoProgress)), "t.tr")
	var last trace.Time
	for r.Scan() {
		last = r.Event().Time
	}
	if last/trace.Second != 49_999 || r.Err() == nil || !strings.HasPrefix(r.Err().Error(), "t.tr:50000: cannot be read further") {
		t.Errorf("read to %v, error %v", last, r.Err())
	}
}

func TestAClosedReaderLeavesItsSourceAlone(t *testing.T) {
	source := strings.NewReader(strings.Join(longTrace(), "\n"))
	r := NewReader(source, "t.tr")
	if !r.Scan() {
		t.Fatal(r.Err())
	}
	r.Close()
	if source.Len() == 0 || r.Scan() { // the race detector sees a read that goes on
		t.Errorf("%d bytes are left, and the reader is at %v", source.Len(), r.Origin())
	}
}

func TestReadingsInBulkAreThoseThatScanGives(t *testing.T) {
	lines := longTrace()
	lines[20_003], lines[30_003] = "N -t 5.000000 -n 1 -e 1.000000", "N -t 30001.500000 -n 1 -e 1.000000" // too early, and just in time
	text := strings.Join(lines, "\n") + "\n"
	read := func(inBulk bool) (readings []trace.Reading, warnings []string, taken int) {
		r := NewReader(strings.NewReader(text), "t.tr")
		for r.Scan() {
			if e := r.Event(); e.Kind == trace.Metered {
				readings = append(readings, trace.Reading{Time: e.Time, Node: e.Node, Left: e.Energy.Left})
			}
			if inBulk {
				more := r.ScanReadings()
				readings, taken = append(readings, more...), taken+len(more)
			}
		}
		return readings, r.Warnings(), taken
	}
	want, wantWarnings, _ := read(false)
	got, warnings, taken := read(true)
	if !slices.Equal(got, want) || !slices.Equal(warnings, wantWarnings) || taken < len(want)/2 {
		t.Errorf("%d readings, %d in bulk, and %q; want %d and %q", len(got), taken, warnings, len(want), wantWarnings)
	}
}
