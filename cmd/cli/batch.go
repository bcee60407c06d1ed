package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// batchFlags are for the commands that keep their runs.
type batchFlags struct {
	Jobs      int       `placeholder:"N" help:"Runs at a time. Default: one for each processor. It changes no result."`
	Shard     shardFlag `placeholder:"I/N" help:"Do only share I of N, counted from 0 or from 1. Whichever ends last writes the results."`
	OnlyStore bool      `hidden:"" help:"Write no results, even if every run is there."`

	Slurm      bool     `help:"Run the sweep as a Slurm job array, wait for it, and resubmit what is lost. The output folder must be shared with the nodes."`
	Sbatch     []string `placeholder:"OPTION" sep:"none" help:"An option for sbatch, as in --sbatch=--partition=short. May be repeated."`
	SlurmTasks int      `default:"100" placeholder:"N" help:"Most tasks in the array (default 100, or fewer if the cluster's limits are lower)."`
}

type shardFlag struct{ sweep.Shard }

func (f *shardFlag) UnmarshalText(text []byte) error {
	index, count, _ := strings.Cut(string(text), "/")
	var indexErr, countErr error
	f.Index, indexErr = strconv.Atoi(index)
	f.Count, countErr = strconv.Atoi(count)
	if indexErr != nil || countErr != nil || f.Count < 1 || f.Index < 0 || f.Index > f.Count {
		return fmt.Errorf("expected I/N with I from 0 to N, such as 2/8, but got %q", text)
	}
	return nil
}

// Validate is called by kong.
func (f *batchFlags) Validate() error {
	switch {
	case f.Jobs < 0 || f.SlurmTasks < 1:
		return errors.New("--jobs and --slurm-tasks must be above 0")
	case f.Slurm && f.Shard.Count > 0:
		return errors.New("--slurm makes its own shards, so it cannot go with --shard")
	case !f.Slurm && len(f.Sbatch) > 0:
		return errors.New("--sbatch needs --slurm")
	}
	return nil
}

// batchWork is what one command does with its runs.
type batchWork struct {
	command string
	args    []string // by which another process makes the same plans, in the same working folder
	out     string
	// run returns how many runs other shards have to go. If none, report follows.
	run    func(*sweep.Batch) (left int, err error)
	report func(*sweep.Store) error
}

func (f *batchFlags) complete(c console, work batchWork) error {
	store, err := sweep.OpenStore(work.out)
	if err != nil {
		return fmt.Errorf("%s: cannot be used: %w", work.out, err)
	}
	if store.Damaged > 0 {
		c.say("warning", fmt.Sprintf("%s: damaged results, which are done again if they are needed: %d", work.out, store.Damaged))
	}
	left, err := f.run(c, work, store)
	if err != nil || f.OnlyStore {
		return err
	}
	if left > 0 {
		c.say(work.command, fmt.Sprintf("this shard is done; the others have %s to go", tables.Plural(left, "run")))
		return nil
	}
	if err := work.report(store); err != nil || f.Shard.Count > 0 { // other shards may still be reading
		return err
	}
	return store.Mend()
}

func (f *batchFlags) run(c console, work batchWork, store *sweep.Store) (left int, err error) {
	batch := &sweep.Batch{Store: store, Jobs: f.Jobs, Shard: f.Shard.Shard, IsTask: f.OnlyStore, Watcher: c.watcher(work.command)}
	if f.Slurm {
		out, err := filepath.Abs(work.out)
		if err != nil {
			return 0, err
		}
		batch.Slurm = &sweep.Slurm{
			Command: []string{work.command, "--out", out, "--only-store"}, Args: work.args, Options: f.Sbatch, MostTasks: f.SlurmTasks,
		}
		defer c.interruption.allowForSlurm()()
	}
	return work.run(batch)
}
