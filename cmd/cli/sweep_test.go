package cli

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const experiment = "protocols = ['aodv', 'dsr']\nseeds = 12\nduration = 30\nmetrics = ['sent']\n[generate]\nnodes = 20\nwidth = 600\n"

// prepareSweep works in a new folder, and returns the results of a sweep that nothing disturbed.
func prepareSweep(t *testing.T) (plain []byte) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("e.toml", []byte(experiment), 0o600); err != nil {
		t.Fatal(err)
	}
	succeed(t, "sweep", "e.toml", "--out", "plain")
	return resultsIn(t, "plain")
}

func resultsIn(t *testing.T, folder string) []byte {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, "results.csv"))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// waitFor gives up only on what would otherwise hang.
func waitFor(t *testing.T, what string, holds func() bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	for !holds() {
		if time.Sleep(2 * time.Millisecond); ctx.Err() != nil {
			t.Fatal("never happened:", what)
		}
	}
}

func TestAKilledSweepGoesOnWhereItWas(t *testing.T) {
	plain := prepareSweep(t)
	for i, signal := range []os.Signal{os.Kill, os.Interrupt} {
		child := exec.Command("nsreplay", "sweep", "e.toml", "--out", "killed", "--jobs", "1") // TestMain has put it on the PATH
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		waitFor(t, "a run was stored", func() bool {
			logs, _ := filepath.Glob("killed/runs/*.log")
			for _, log := range logs {
				if text, _ := os.ReadFile(log); !bytes.Contains(text, []byte("\n")) {
					return false
				}
			}
			return len(logs) > i
		})
		if child.Process.Signal(signal) != nil { // Windows has only one
			_ = child.Process.Kill()
		}
		_ = child.Wait()
	}
	_, stderr, _ := invoke(t, "sweep", "e.toml", "--out", "killed")
	if strings.Contains(stderr, "sweep: 24 of") || strings.Contains(stderr, "sweep: 23 of") || !bytes.Equal(resultsIn(t, "killed"), plain) {
		t.Errorf("the results differ, or runs were lost: %s", stderr)
	}
}
