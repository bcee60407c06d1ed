package load_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

const testdata = "../../testdata/"

func readFile(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(testdata + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// loadTexts loads files named a, b, c, ... with the given contents.
func loadTexts(t *testing.T, options load.Options, texts ...string) (*trace.Scenario, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	var paths []string
	for i, text := range texts {
		paths = append(paths, string(rune('a'+i)))
		if err := os.WriteFile(filepath.Clean(paths[i]), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, _, err := load.Scenario(paths, options)
	return s, err
}

func mustLoad(t *testing.T, texts ...string) *trace.Scenario {
	t.Helper()
	s, err := loadTexts(t, load.Options{}, texts...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantWarning(t *testing.T, s *trace.Scenario, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(s.Warnings, "\n"), part) {
		t.Errorf("no warning has %q: %q", part, s.Warnings)
	}
}

func withoutLines(text string, drop func(line string) bool) string {
	var kept strings.Builder
	for line := range strings.Lines(text) {
		if !drop(line) {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
