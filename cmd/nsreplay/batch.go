package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/sweep"
)

// batchFlags are for the commands that keep their runs.
type batchFlags struct {
	Jobs      int       `placeholder:"N" help:"Runs at a time. Default: one for each processor. It changes no result."`
	Shard     shardFlag `placeholder:"I/N" help:"Do only share I of N, counted from 0 or from 1. Whichever ends last writes the results."`
	OnlyStore bool      `hidden:"" help:"Write no results, even if every run is there."`
	slurmFlags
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

// batch is the runs of one command.
type batch struct {
	name  string   // the command's
	args  []string // by which another process makes the same plans, in the same working folder
	out   string
	plans []*sweep.Plan
}

// complete does the runs that are missing, and then calls report, unless other shards have runs to go.
func (f *batchFlags) complete(ctx context.Context, c console, b batch, report func(*sweep.Store) error) error {
	store, err := sweep.OpenStore(b.out)
	if err != nil {
		return fmt.Errorf("%s: cannot be used: %w", b.out, err)
	}
	if store.Damaged > 0 {
		c.say("warning", fmt.Sprintf("%s: damaged results, which are done again if they are needed: %d", b.out, store.Damaged))
	}
	if err := f.runMissing(ctx, c, b, store); err != nil || f.OnlyStore {
		return err
	}
	if left := len(sweep.Missing(store, sweep.Shard{}, b.plans...)); left > 0 {
		c.say(b.name, fmt.Sprintf("this shard is done; the others have %s to go", plural(left, "run")))
		return nil
	}
	if err := report(store); err != nil || f.Shard.Count > 0 { // other shards may still be reading
		return err
	}
	return store.Mend()
}

func (f *batchFlags) runMissing(ctx context.Context, c console, b batch, store *sweep.Store) error {
	missing, all := sweep.Missing(store, f.Shard.Shard, b.plans...), 0
	for _, plan := range b.plans {
		_, distinct := plan.Runs()
		all += distinct
	}
	if c.say(b.name, fmt.Sprintf("%d of %s to do", len(missing), plural(all, "run"))); f.Slurm && len(missing) > 0 {
		return f.runOnSlurm(ctx, c, b, store, missing)
	}
	bar := newProgress(c.stderr, len(missing))
	defer bar.finish()
	return sweep.Do(ctx, store, missing, cmp.Or(f.Jobs, runtime.GOMAXPROCS(0)), bar.follow)
}
