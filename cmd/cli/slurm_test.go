//go:build unix

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// onSlurm is a sweep in a process of its own.
type onSlurm struct {
	*exec.Cmd
	t      *testing.T
	stderr bytes.Buffer
}

// The cluster must be one that is thrown away afterwards, so this does not just look for sbatch.
func needSlurm(t *testing.T) (plain []byte) {
	if os.Getenv("NSREPLAY_TEST_SLURM") == "" {
		t.Skip("set NSREPLAY_TEST_SLURM=1 to submit to this machine's Slurm")
	}
	return prepareSweep(t)
}

func startOnSlurm(t *testing.T, env []string, options ...string) *onSlurm {
	args := []string{"sweep", "e.toml", "--out", "on slurm", "--slurm", "--slurm-tasks", "4"}
	for _, option := range options {
		args = append(args, "--sbatch="+option)
	}
	s := &onSlurm{Cmd: exec.Command("nsreplay", args...), t: t}
	s.Stderr, s.Env = &s.stderr, append(os.Environ(), env...)
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	return s
}

// expect waits for the end, after which nothing may be left in the queue.
func (s *onSlurm) expect(succeeds bool, said string) {
	s.t.Helper()
	if err := s.Wait(); (err == nil) != succeeds || !regexp.MustCompile(said).Match(s.stderr.Bytes()) {
		s.t.Errorf("%v: want %s, got\n%s", err, said, &s.stderr)
	}
	if left := ask("squeue", "--noheader", "--states=PENDING"); left != "" {
		s.t.Errorf("left in the queue: %s", left)
	}
}

func ask(words ...string) string {
	return strings.TrimSpace(string(check(exec.Command(words[0], words[1:]...).Output())))
}

// heldJob waits until a job is in the queue.
func heldJob(t *testing.T) (id string) {
	waitFor(t, "the job was queued", func() bool {
		id = ask("squeue", "--noheader", "--format=%F", "--states=PENDING")
		return id != ""
	})
	return strings.Fields(id)[0]
}

func TestSlurmIgnoresWhatWouldHideItsJob(t *testing.T) {
	plain := needSlurm(t)
	hiding := []string{"SQUEUE_PARTITION=other", "SQUEUE_USERS=nobody", "SQUEUE_NAMES=other", "SQUEUE_FORMAT2=name", "SBATCH_WAIT=1"}
	s := startOnSlurm(t, hiding, "--quiet", "--hold", "--array=0-99%1")
	id := heldJob(t)
	if shown := ask("scontrol", "show", "job", id); !strings.Contains(shown, "ArrayTaskId=0-3%1") {
		t.Errorf("the throttle is lost: %s", shown)
	}
	ask("scontrol", "release", id)
	s.expect(true, `job \d+ has 4 tasks for 24 runs`)
	if strings.Count(s.stderr.String(), " has ") != 1 || !bytes.Equal(resultsIn(t, "on slurm"), plain) {
		t.Errorf("it was submitted again, or the results differ:\n%s", &s.stderr)
	}
}

func TestSlurmHeedsTheUsersScancel(t *testing.T) {
	plain := needSlurm(t)
	s := startOnSlurm(t, nil, "--hold")
	id := heldJob(t)
	ask("scancel", id+"_2")
	ask("scontrol", "release", id)
	s.expect(false, `1 task of job \d+ left the queue as after scancel, so nothing is resubmitted. 6 runs are missing`)
	startOnSlurm(t, nil).expect(true, `for 6 runs`)
	if !bytes.Equal(resultsIn(t, "on slurm"), plain) {
		t.Error("the results differ")
	}
}

func TestSlurmSaysWhyAJobCannotStart(t *testing.T) {
	needSlurm(t)
	startOnSlurm(t, nil, "--nodes=3").expect(false, `job \d+ cannot start as it is; Slurm's reason is Partition`)
}

func TestSlurmLeavesNoJobAfterAHangUp(t *testing.T) {
	needSlurm(t)
	s := startOnSlurm(t, nil, "--hold")
	id := heldJob(t)
	if err := s.Process.Signal(syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	s.expect(false, "cancelling job "+id)
}

func TestSlurmWaitsForTheJobOfAKilledSweep(t *testing.T) {
	plain := needSlurm(t)
	killed := startOnSlurm(t, nil, "--begin=now+5")
	id := heldJob(t)
	_ = killed.Process.Kill()
	_ = killed.Wait()
	s := startOnSlurm(t, nil)
	s.expect(true, "job "+id+" of an earlier call is still in the queue")
	if strings.Contains(s.stderr.String(), " has ") || !bytes.Equal(resultsIn(t, "on slurm"), plain) {
		t.Errorf("it was submitted again, or the results differ:\n%s", &s.stderr)
	}
}

func TestSlurmDoesEachRoundOfAPaper(t *testing.T) {
	needSlurm(t)
	const paper = experiment + "[unstated]\ndraws = 6\ngenerate.flows = { from = 1, to = 9 }\n" +
		"[[fact]]\nmetric = 'sent'\nbetween = [0, 700]\n[[claim]]\nmetric = 'control_packets'\ndirection = 'lower'\n"
	if err := os.WriteFile("p.toml", []byte(paper), 0o600); err != nil {
		t.Fatal(err)
	}
	here := succeed(t, "verify", "p.toml", "--out", "here", "--format", "json")
	if there := ask("nsreplay", "verify", "p.toml", "--out", "there", "--format", "json", "--slurm", "--slurm-tasks", "2"); there != strings.TrimSpace(here) {
		t.Error("the verdicts differ")
	}
}
