package ns2

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// A blank before a line keeps it from the quick parsers.
func FuzzQuickParsersAgreeWithTheTolerantOnes(f *testing.F) {
	text, err := os.ReadFile("../../testdata/chain-old.tr")
	if err != nil {
		f.Fatal(err)
	}
	for _, line := range strings.Split(string(text), "\n")[:80] {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		var p parser
		var quick, tolerant trace.Event
		got, want := p.parse([]byte(line), &quick), p.parse([]byte(" "+line), &tolerant)
		if got != want || got <= openLine && !reflect.DeepEqual(quick, tolerant) {
			t.Errorf("got  %d %+v\nwant %d %+v", got, quick, want, tolerant)
		}
	})
}
