package sweep

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nsreplay/nsreplay/analyze/sweep/internal/slurm"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// await returns once job has left the queue, or has been cancelled. With no error, what is missing may be resubmitted.
func (j *slurmBatch) await(ctx context.Context, job *slurm.Job) error {
	status, err := j.watch(ctx, job)
	if err != nil {
		return errors.Join(err, j.cancel(ctx, job))
	}
	if status.Cancelled == 0 && status.Lost == 0 && job.Tasks != nil {
		return j.awaitLateLines(ctx, job)
	}
	switch {
	case len(j.missing) == 0:
	case status.Cancelled > 0:
		return fmt.Errorf("%s of job %s left the queue as after scancel, so nothing is resubmitted. "+
			"%s missing, and the same command goes on from there", tables.Plural(status.Cancelled, "task"), job.ID, j.runsAre())
	case status.Lost > 0:
		j.sayf("%s of job %s ended early", tables.Plural(status.Lost, "task"), job.ID)
	}
	return nil
}

// cancel names the job first, in case this process is killed before scancel ends.
func (j *slurmBatch) cancel(ctx context.Context, job *slurm.Job) error {
	j.sayf("cancelling job %s", job.ID)
	err := job.Cancel(ctx)
	if err != nil { // the caller may report no more than an interruption
		j.sayf("%v", err)
	}
	return err
}

// watch returns the status in which a job ends.
func (j *slurmBatch) watch(ctx context.Context, job *slurm.Job) (slurm.Status, error) {
	deaf, shown := 0, ""
	for wait := j.firstPoll; ; wait = min(wait+wait/5, j.longestPoll) {
		if err := sleep(ctx, wait); err != nil {
			return slurm.Status{}, err
		}
		status, err := job.Look(ctx)
		if err != nil {
			deaf++
			if deaf == deafPolls {
				return status, err
			}
			continue
		}
		deaf = 0
		if err := j.takeInRuns(); err != nil || status.Active == 0 {
			return status, err
		}
		if status.CannotStart() {
			return status, fmt.Errorf("job %s cannot start as it is; Slurm's reason is %s. Check the --sbatch options", job.ID, status.Waiting)
		}
		if status.Waiting != "" && status.Waiting != shown {
			shown = status.Waiting
			j.sayf("job %s waits; Slurm's reason is %s", job.ID, shown)
		}
	}
}

func (j *slurmBatch) takeInRuns() error {
	err := j.Store.Refresh()
	before := len(j.missing)
	j.missing = slices.DeleteFunc(j.missing, j.Store.has)
	for range before - len(j.missing) {
		j.progress.Follow()(1)
	}
	return err
}

// awaitLateLines is for a job whose tasks all ended well, and so have written every run.
func (j *slurmBatch) awaitLateLines(ctx context.Context, job *slurm.Job) error {
	if len(j.missing) > 0 {
		j.sayf("job %s has ended; waiting for its last runs to show in the shared folder", job.ID)
	}
	for waited := time.Duration(0); len(j.missing) > 0; waited += j.firstPoll {
		if waited >= j.lateLines {
			return fmt.Errorf("job %s ended well, but %s not in the store. The folder may not be shared with the nodes, "+
				"or the experiment changed meanwhile: see the logs in %s", job.ID, j.runsAre(), j.folder)
		}
		if err := errors.Join(sleep(ctx, j.firstPoll), j.takeInRuns()); err != nil {
			return err
		}
	}
	return nil
}

func sleep(ctx context.Context, wait time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(wait):
		return nil
	}
}
