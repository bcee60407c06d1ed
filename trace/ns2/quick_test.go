package ns2

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// seedWithPairs gives a fuzzer neighbouring lines, since the quick parsers remember the line before.
func seedWithPairs(f *testing.F) {
	text, err := os.ReadFile("../../testdata/chain-old.tr")
	if err != nil {
		f.Fatal(err)
	}
	lines := strings.Split(string(text), "\n")[:81]
	for i, line := range lines[1:] {
		f.Add(lines[i], line)
		f.Add(line, line)
		f.Add(line, strings.NewReplacer("MAC", "AGT", "RTR", "MAC").Replace(line))
	}
	f.Add("N -t 2.000435 -n 1 -e 99.994844", "N -t 2.000435 -n 123456789 -e 123456789.000001")
	f.Add("N -t 999999.000435 -n 1 -e 9.994844", "N -t 10000001.000435 -n 1 -e 9.994844")
	f.Add("N -t 2.000435 -n 1 -e 99.994844", "N -t 2.000435 -n 1 -e 99.9948445")
}

// tolerantly parses a line with a blank before it, which keeps it from the quick parsers.
func tolerantly(line string) (e trace.Event, kind lineKind) {
	var p parser
	kind = p.parse([]byte(" "+line), &e)
	return e, kind
}

func FuzzQuickParsersAgreeWithTheTolerantOnes(f *testing.F) {
	seedWithPairs(f)
	f.Fuzz(func(t *testing.T, first, second string) {
		var p parser
		for _, line := range []string{first, second, first} {
			var got trace.Event
			kind := p.parse([]byte(line), &got)
			if want, wantKind := tolerantly(line); kind != wantKind || kind <= openLine && !reflect.DeepEqual(got, want) {
				t.Errorf("got  %d %+v\nwant %d %+v", kind, got, wantKind, want)
			}
		}
	})
}

func FuzzReadingsAgreeWithTheTolerantParser(f *testing.F) {
	seedWithPairs(f)
	f.Fuzz(func(t *testing.T, first, second string) {
		var p readingParser
		for _, line := range []string{first, second} {
			var got trace.Reading
			text := line + "\n" + strings.Repeat("9", readingWindow)
			if length := p.parse([]byte(text), &got); length > 0 {
				want, kind := tolerantly(strings.TrimRight(text[:length], "\r\n"))
				if kind != eventLine || want.Kind != trace.Metered || got != (trace.Reading{Time: want.Time, Node: want.Node, Left: want.Energy.Left}) {
					t.Errorf("got %+v, want %d %+v", got, kind, want)
				}
			}
		}
	})
}
