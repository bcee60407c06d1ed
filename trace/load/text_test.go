package load_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace/load"
)

func TestOnlyCommentsMayBeInACodePage(t *testing.T) {
	for text, want := range map[string]string{
		"a = 1\r\nb = 'x' # caf\xe9\r\n": "a = 1\nb = 'x' # caf?\n",
		"a = 1\nb = 'caf\xe9'\n":         "e.toml:2: this line is in an unknown code page",
		"a = \"#1 caf\xe9\"\n":           "e.toml:1: this line is in an unknown code page",
	} {
		path := filepath.Join(t.TempDir(), "e.toml")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := load.Text(path)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
