package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nsreplay/nsreplay/analyze/sweep/internal/slurm"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// Slurm says how a batch is done as job arrays. The store's folder must be shared with the cluster's nodes.
type Slurm struct {
	// Command and Args are the words with which this program makes the same plans, in the same working folder.
	// Between the two, each task is given --shard and --jobs.
	Command, Args []string
	Options       []string // for sbatch
	MostTasks     int      // in one array

	run    slurm.Command // in place of the real commands, for tests
	timing *slurmTiming
}

type slurmTiming struct {
	// The queue is looked at ever more rarely, since a cluster's controller serves many users.
	firstPoll, longestPoll time.Duration
	// lateLines is how long another machine's writes may take to show. NFS caches a file's size for up to a minute.
	lateLines time.Duration
}

const (
	// fruitlessRounds is how many submissions in a row may add no run before the sweep is given up.
	fruitlessRounds = 3
	// deafPolls is how many looks in a row may fail, as they do while a controller restarts.
	deafPolls = 20
)

// slurmBatch is a batch on its way through Slurm.
type slurmBatch struct {
	*Batch
	slurmTiming
	cluster  *slurm.Cluster
	progress Progress
	folder   string // for the program, its scripts and their logs
	launch   string // a script, up to the shard
	missing  []Run
}

func (s *Slurm) do(ctx context.Context, b *Batch, missing []Run, progress Progress) error {
	run, timing := slurm.Exec, slurmTiming{500 * time.Millisecond, 30 * time.Second, 90 * time.Second}
	if s.run != nil {
		run, timing = s.run, *s.timing
	}
	j := &slurmBatch{Batch: b, slurmTiming: timing, cluster: slurm.New(run, s.Options), progress: progress, missing: missing}
	largest, err := j.cluster.LargestArray(ctx)
	if err != nil {
		return err
	}
	if err := j.prepareFolder(); err != nil {
		return err
	}
	if err := j.adoptQueued(ctx); err != nil {
		return err
	}
	for fruitless := 0; len(j.missing) > 0; {
		if fruitless == fruitlessRounds {
			return fmt.Errorf("%s still missing after %d job arrays that added none: see the logs in %s", j.runsAre(), fruitless, j.folder)
		}
		before := len(j.missing)
		job, err := j.submit(ctx, &largest)
		if err != nil {
			return err
		}
		if err := j.await(ctx, job); err != nil {
			return err
		}
		fruitless++
		if len(j.missing) < before {
			fruitless = 0
		}
	}
	return nil
}

func (j *slurmBatch) runsAre() string {
	if len(j.missing) == 1 {
		return "1 run is"
	}
	return fmt.Sprintf("%d runs are", len(j.missing))
}

// prepareFolder copies this program there. The nodes may not see the original, as under "go run", and it may be
// rebuilt while tasks wait.
func (j *slurmBatch) prepareFolder() error {
	original, originalErr := os.Executable()
	readable, readableErr := ownProgram()
	working, workingErr := os.Getwd()
	out, outErr := filepath.Abs(filepath.Dir(j.Store.folder))
	if err := errors.Join(originalErr, readableErr, workingErr, outErr); err != nil {
		return err
	}
	j.folder = filepath.Join(out, "slurm")
	copied := filepath.Join(j.folder, "build-"+string(j.Store.build.short()), filepath.Base(original))
	j.launch = fmt.Sprintf("#!/bin/sh\nprogram=%s\n[ -x \"$program\" ] || program=%s\ncd %s && exec \"$program\" %s",
		ShellWords(copied), ShellWords(original), ShellWords(working), ShellWords(j.Slurm.Command...))
	if !exists(copied) {
		err := outfile.Write(copied, nil, func(w io.Writer) error {
			program, err := os.ReadFile(readable)
			if err == nil {
				_, err = w.Write(program)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return os.Chmod(copied, 0o755)
}

// scriptPrefix starts the path of every script that does the same work as ours.
func (j *slurmBatch) scriptPrefix() string {
	return filepath.Join(j.folder, "job-"+string(digestOf(j.Store.build, j.Slurm.Command, j.Slurm.Args).short())+"-")
}

// adoptQueued waits for the jobs that an earlier call has left in the queue, so that their runs are not done twice.
func (j *slurmBatch) adoptQueued(ctx context.Context) error {
	jobs, err := j.cluster.Queued(ctx, j.folder+string(filepath.Separator))
	if err != nil {
		return err
	}
	var ours []*slurm.Job
	for _, job := range jobs {
		if strings.HasPrefix(job.Script, j.scriptPrefix()) {
			ours = append(ours, job)
			j.sayf("job %s of an earlier call is still in the queue, so it is waited for", job.ID)
		} else {
			j.sayf("job %s also writes to this folder, but with another build or experiment; %s stops it", job.ID, job.CancelCommand())
		}
	}
	for i, job := range ours {
		if err := j.await(ctx, job); err != nil {
			for _, other := range ours[i+1:] {
				err = errors.Join(err, j.cancel(ctx, other))
			}
			return err
		}
	}
	return nil
}

// submit starts a task for each shard that has missing runs. It lowers largest until the cluster takes the array.
func (j *slurmBatch) submit(ctx context.Context, largest *int) (*slurm.Job, error) {
	for {
		shards := max(1, min(j.Slurm.MostTasks, *largest, len(j.missing)))
		var tasks []int
		if *largest > 0 {
			for _, run := range j.missing {
				tasks = append(tasks, run.Shard(shards))
			}
			tasks = slices.Compact(slices.Sorted(slices.Values(tasks)))
		}
		script, err := j.writeScript(shards)
		if err != nil {
			return nil, err
		}
		job, err := j.cluster.Submit(ctx, script, tasks)
		switch {
		case err == nil:
			j.sayf("Slurm job %s has %s for %s", job.ID, tables.Plural(len(job.Tasks), "task"), tables.Plural(len(j.missing), "run"))
			return job, nil
		case !errors.Is(err, slurm.ErrTooLarge):
			return nil, err
		case shards == 1:
			return nil, fmt.Errorf("the cluster does not take even one task. If you are at its limit of queued jobs, "+
				"run the same command once some have ended; if not, check the --sbatch options\n%w", err)
		}
		*largest = shards / 2
		j.sayf("the cluster's limits refuse an array of %s, so the runs go into %d", tables.Plural(len(tasks), "task"), *largest)
	}
}

func (j *slurmBatch) writeScript(shards int) (path string, err error) {
	file, err := os.CreateTemp(j.folder, filepath.Base(j.scriptPrefix())+"*.sh")
	if err != nil {
		return "", err
	}
	_, err = fmt.Fprintf(file, "%s --shard \"${SLURM_ARRAY_TASK_ID:-0}/%d\" --jobs \"${SLURM_CPUS_PER_TASK:-1}\" %s\n",
		j.launch, shards, ShellWords(j.Slurm.Args...))
	return file.Name(), errors.Join(err, file.Close())
}
