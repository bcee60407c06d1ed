//go:build !race

package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze/papers"
)

// inModule runs the go command, and returns its two outputs.
func inModule(t *testing.T, folder string, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	command := exec.CommandContext(t.Context(), "go", args...)
	command.Dir, command.Stdout, command.Stderr = folder, &out, &errs
	command.Env = append(os.Environ(), "GOWORK=off", "GOFLAGS=-ldflags=-w") // which links in half the time
	if err := command.Run(); err != nil {
		t.Fatalf("go %q: %v\n%s%s", args, err, &out, &errs)
	}
	return out.String(), errs.String()
}

func TestANewModuleRunsAndFollowsItsCode(t *testing.T) {
	for _, base := range []string{"aodv", "aomdv", "none"} {
		t.Run(base, func(t *testing.T) {
			t.Parallel()
			folder := filepath.Join(t.TempDir(), "my module")
			next := succeed(t, "new", "my-own", "--base", base, "--out", folder, "--source", "../..")
			if !strings.Contains(next, "\n  go test\n  go run . verify paper.toml --out verdicts\n") {
				t.Errorf("the next commands are %s", next)
			}
			inModule(t, folder, "test")

			verify := func() (measured float64, stderr string) {
				stdout, stderr := inModule(t, folder, "run", ".", "verify", "paper.toml", "--out", "verdicts", "--quick", "--format", "json")
				var got papers.Verdicts
				if err := json.Unmarshal([]byte(stdout), &got); err != nil || len(got.Papers[0].Figures) != 2 {
					t.Fatalf("%v: %s", err, stderr)
				}
				return *got.Papers[0].Claims[1].Measured, stderr
			}
			before, _ := verify()
			path := filepath.Join(folder, "protocol.go")
			edited := regexp.MustCompile(`(const default\w+ = )".*"`).ReplaceAll(check(os.ReadFile(path)), []byte(`$1"0.6"`))
			if err := os.WriteFile(path, edited, 0o600); err != nil {
				t.Fatal(err)
			}
			if after, stderr := verify(); after == before || !strings.Contains(stderr, "to be done again: another build") {
				t.Errorf("the change in delivery was %g, and is %g\n%s", before, after, stderr)
			}
		})
	}
}
