package tomldoc_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace/tomldoc"
)

func Example() {
	top, _ := tomldoc.Parse("e.toml", []byte("[vary]\nmac.data_rate = ['1Mb', 2e6]\n\n'queue.length' = [0x10, 1_000, 5.0]\n"))
	for key, value := range top.Get("vary").Leaves() {
		texts, _ := value.Texts()
		fmt.Println(value.Origin(), key, texts)
	}
	// Output:
	// e.toml:2 mac.data_rate [1Mb 2e+06]
	// e.toml:4 queue.length [16 1000 5]
}

func TestANoBreakSpaceIsKeptOnlyWithinQuotes(t *testing.T) {
	top, err := tomldoc.Parse("f", []byte("\uFEFF# it's\rname\u00a0=\u00a0\"a\\\"\u00a0b\"\u00a0\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	if name := top.Get("name"); name.Text != "a\"\u00a0b" || name.Origin().Line != 2 {
		t.Errorf("got %+v", name)
	}
}

func TestACharacterThatCannotStandIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"a = 1\nb = \u201cx\u201d\n": "f:2: not valid TOML: U+201C",
		"a = \u22121\n":              "f:1: not valid TOML: U+2212",
		"a\u2009= 1\n":               "f:1: not valid TOML: U+2009",
		"a = 1\na = 2\n":             "f:2: not valid TOML: ",
		"a = [":                      "f:1: not valid TOML: ",
	} {
		if _, err := tomldoc.Parse("f", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
