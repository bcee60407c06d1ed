package main

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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

// The cluster must be one that is thrown away afterwards, so this does not just look for sbatch.
func TestSlurmResubmitsACancelledTask(t *testing.T) {
	if os.Getenv("NSREPLAY_TEST_SLURM") == "" {
		t.Skip("set NSREPLAY_TEST_SLURM=1 to submit to this machine's Slurm")
	}
	plain := prepareSweep(t)
	var stderr bytes.Buffer
	child := exec.Command("nsreplay", "sweep", "e.toml", "--out", "on slurm", "--slurm", "--slurm-tasks", "4",
		"--sbatch=--begin=now+3", "--sbatch=--job-name=cancelled-test")
	if child.Stderr = &stderr; child.Start() != nil {
		t.Fatal("cannot start")
	}
	var id string
	waitFor(t, "the job was queued", func() bool {
		queued, _ := slurm(t.Context(), "", "squeue", "--noheader", "--format=%F", "--name=cancelled-test")
		id = strings.TrimSpace(queued)
		return id != ""
	})
	if _, err := slurm(t.Context(), "", "scancel", strings.Fields(id)[0]+"_2"); err != nil {
		t.Error(err)
	}
	submissions := regexp.MustCompile(`has 4 tasks for 24 runs\n.*has 1 task for 6 runs\n`)
	if err := child.Wait(); err != nil || !submissions.Match(stderr.Bytes()) || !bytes.Equal(resultsIn(t, "on slurm"), plain) {
		t.Errorf("%v\n%s", err, &stderr)
	}
}

func TestIndexList(t *testing.T) {
	if got := indexList([]int{0, 1, 2, 5, 7, 8}); got != "0-2,5,7-8" {
		t.Error(got)
	}
}

func TestAJobHasEndedOnlyIfEveryTaskHas(t *testing.T) {
	for states, want := range map[string]bool{
		"": true, "COMPLETED\nTIMEOUT\n": true, "CLUSTER: far\nCANCELLED\n": true,
		"COMPLETED\nSUSPENDED\n": false, "STAGE_OUT\n": false, "CLUSTER: far\nPENDING\n": false,
	} {
		if allEnded(states) != want {
			t.Errorf("%q: want %v", states, want)
		}
	}
}
