package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nsreplay/nsreplay/analyze/sweep"
)

const (
	// fruitlessRounds is how many submissions in a row may add no run before the sweep is given up.
	fruitlessRounds = 3
	// The queue is looked at ever more rarely, since a cluster's controller serves many users.
	firstPoll, longestPoll = 500 * time.Millisecond, 30 * time.Second
	// deafPolls is how many looks in a row may fail, as they do while a controller restarts.
	deafPolls = 20
)

type slurmFlags struct {
	Slurm      bool     `help:"Run the sweep as a Slurm job array, wait for it, and resubmit what is lost. The output folder must be shared with the nodes."`
	Sbatch     []string `placeholder:"OPTION" sep:"none" help:"An option for sbatch, as in --sbatch=--partition=short. May be repeated."`
	SlurmTasks int      `default:"100" placeholder:"N" help:"Most tasks in the array (default 100, or the cluster's MaxArraySize if that is less)."`
}

// slurmSweep is a sweep on its way through Slurm.
type slurmSweep struct {
	*slurmFlags
	batch
	store  *sweep.Store
	shards int
	arrays bool // false where MaxArraySize is 0

	onCluster []string // the option that finds a job which the user has sent to another cluster
}

func slurm(ctx context.Context, stdin string, words ...string) (string, error) {
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	var stderr bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(stdin), &stderr
	output, err := command.Output()
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("--slurm needs %s, which is not on this machine's PATH: run the sweep on a login node", words[0])
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", words[0], err, strings.TrimSpace(stderr.String()))
	}
	return string(output), nil
}

var maxArraySize = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)

func (f *slurmFlags) runOnSlurm(ctx context.Context, c console, b batch, store *sweep.Store, missing []sweep.Run) error {
	config, err := slurm(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return err
	}
	limit := 1001 // Slurm's default. Indexes run from 0 to one less than it.
	if m := maxArraySize.FindStringSubmatch(config); m != nil {
		limit, _ = strconv.Atoi(m[1])
	}
	job := slurmSweep{slurmFlags: f, batch: b, store: store, shards: max(1, min(f.SlurmTasks, limit, len(missing))), arrays: limit > 0}
	bar := newProgress(c.stderr, len(missing))
	defer bar.finish()
	for fruitless := 0; len(missing) > 0; {
		if fruitless == fruitlessRounds {
			return fmt.Errorf("%s are still missing after %d job arrays that added none: see the logs in %s",
				plural(len(missing), "run"), fruitless, job.logFolder())
		}
		before := len(missing)
		id, tasks, err := job.submit(ctx, missing)
		if err != nil {
			return err
		}
		c.say("slurm", fmt.Sprintf("job %s has %s for %s", id, plural(tasks, "task"), plural(before, "run")))
		if missing, err = job.await(ctx, id, missing, bar); err != nil {
			_, _ = slurm(context.WithoutCancel(ctx), "", slices.Concat([]string{"scancel"}, job.onCluster, []string{id})...) // the first error is the one to report
			return err
		}
		if fruitless++; len(missing) < before {
			fruitless = 0
		}
	}
	return nil
}

func (j *slurmSweep) logFolder() string { return filepath.Join(j.out, "slurm") }

// submit starts a task for each shard that has missing runs.
func (j *slurmSweep) submit(ctx context.Context, missing []sweep.Run) (id string, tasks int, err error) {
	var shards []int
	for _, run := range missing {
		shards = append(shards, run.Shard(j.shards))
	}
	slices.Sort(shards)
	shards = slices.Compact(shards)

	program, programErr := os.Executable()
	folder, folderErr := os.Getwd()
	out, outErr := filepath.Abs(j.out)
	if err := errors.Join(programErr, folderErr, outErr, os.MkdirAll(j.logFolder(), 0o777)); err != nil {
		return "", 0, err
	}
	script := fmt.Sprintf("#!/bin/sh\ncd %s && exec %s --shard \"${SLURM_ARRAY_TASK_ID:-0}/%d\" --jobs \"${SLURM_CPUS_PER_TASK:-1}\" %s\n",
		sweep.ShellWords(folder), sweep.ShellWords(program, j.name, "--out", out, "--only-store"), j.shards, sweep.ShellWords(j.args...))
	// The user's options come after our defaults, so that theirs win, and before what must hold.
	words := slices.Concat([]string{"sbatch", "--job-name=nsreplay", "--output=" + filepath.Join(strings.ReplaceAll(out, "%", "%%"), "slurm", "%j.log")},
		j.Sbatch, []string{"--parsable"})
	if j.arrays {
		words = append(words, "--array="+indexList(shards))
	}
	answer, err := slurm(ctx, script, words...)
	id, cluster, elsewhere := strings.Cut(strings.TrimSpace(answer), ";")
	if elsewhere {
		j.onCluster = []string{"--clusters=" + cluster}
	}
	if _, notNumber := strconv.Atoi(id); err == nil && notNumber != nil {
		err = fmt.Errorf("sbatch gave %.80q, and no job id", answer)
	}
	return id, len(shards), err
}

// indexList writes rising numbers as sbatch takes them: 0-3,7.
func indexList(indexes []int) string {
	var ranges []string
	for len(indexes) > 0 {
		last := 0
		for last+1 < len(indexes) && indexes[last+1] == indexes[last]+1 {
			last++
		}
		if ranges = append(ranges, strconv.Itoa(indexes[0])); last > 0 {
			ranges[len(ranges)-1] += "-" + strconv.Itoa(indexes[last])
		}
		indexes = indexes[last+1:]
	}
	return strings.Join(ranges, ",")
}

// await returns the runs that are still missing once the job has left the queue.
func (j *slurmSweep) await(ctx context.Context, id string, missing []sweep.Run, bar progress) ([]sweep.Run, error) {
	for wait, deaf := firstPoll, 0; ; wait = min(wait+wait/5, longestPoll) {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(wait):
		}
		// Without --states, a suspended task would look as if it had ended. A job that ended long ago is an error.
		states, err := slurm(ctx, "", append([]string{"squeue", "--noheader", "--format=%T", "--states=all", "--jobs=" + id}, j.onCluster...)...)
		if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
			if deaf++; deaf == deafPolls {
				return nil, err
			}
			continue
		}
		if deaf, err = 0, j.store.Refresh(); err != nil {
			return nil, err
		}
		now := sweep.Missing(j.store, sweep.Shard{}, j.plans...)
		for range len(missing) - len(now) {
			bar.follow()(1)
		}
		if missing = now; allEnded(states) {
			return missing, nil
		}
	}
}

// finalStates are those in squeue's manual from which a task does not go on.
var finalStates = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}

func allEnded(states string) bool {
	for line := range strings.Lines(states) {
		if state := strings.TrimSpace(line); state != "" && !strings.HasPrefix(state, "CLUSTER:") && !slices.Contains(finalStates, state) {
			return false
		}
	}
	return true
}
