package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// fakeCluster answers Slurm's commands as their manuals say. Its tasks run when squeue is asked about them.
type fakeCluster struct {
	t      *testing.T
	folder string
	plan   *Plan

	config    string
	mostTasks int                        // by a limit that scontrol does not show
	silent    bool                       // sbatch prints no id
	deaf      bool                       // squeue and scancel fail, once there is a job
	stateOf   func(job, task int) string // STATE|REASON, or nothing for a task that has left no record
	cancelled []string
	jobs      []fakeJob
}

type fakeJob struct {
	script, array string
	tasks         []int
}

func (f *fakeCluster) run(ctx context.Context, words ...string) (string, error) {
	last := words[len(words)-1]
	switch {
	case words[0] == "scontrol":
		return f.config, nil
	case words[0] == "sbatch":
		return f.submit(words)
	case f.deaf && f.jobs != nil:
		return "", errors.New("Unable to contact slurm controller")
	case words[0] == "scancel":
		f.cancelled = append(f.cancelled, last)
		return "", nil
	case strings.HasPrefix(last, "--jobs="):
		return f.look(ctx, must(strconv.Atoi(strings.TrimPrefix(last, "--jobs=")))), nil
	}
	listing := ""
	for id, job := range f.jobs {
		listing += fmt.Sprintf("%d|PENDING|%s\n", id, job.script)
	}
	return listing, nil
}

func (f *fakeCluster) submit(words []string) (string, error) {
	job := fakeJob{script: words[len(words)-1], array: strings.TrimPrefix(words[len(words)-2], "--array=")}
	indexes, _, _ := strings.Cut(job.array, "%")
	for part := range strings.SplitSeq(indexes, ",") {
		ends := strings.Split(part, "-")
		for task := must(strconv.Atoi(ends[0])); task <= must(strconv.Atoi(ends[len(ends)-1])); task++ {
			job.tasks = append(job.tasks, task)
		}
	}
	if f.mostTasks != 0 && len(job.tasks) > f.mostTasks {
		return "", errors.New("sbatch: error: QOSMaxSubmitJobPerUserLimit")
	}
	f.jobs = append(f.jobs, job)
	if f.silent {
		return "", nil
	}
	return fmt.Sprintln(len(f.jobs) - 1), nil
}

func (f *fakeCluster) look(ctx context.Context, id int) (listing string) {
	job := f.jobs[id]
	shards := must(strconv.Atoi(regexp.MustCompile(`:-0}/(\d+)`).FindStringSubmatch(string(must(os.ReadFile(job.script))))[1]))
	for _, task := range job.tasks {
		state := "COMPLETED|None"
		if f.stateOf != nil {
			state = f.stateOf(id, task)
		}
		if state == "COMPLETED|None" {
			store := must(OpenStore(f.folder))
			if err := Do(ctx, store, Missing(store, Shard{task, shards}, f.plan), 1, unwatched{}.Follow); err != nil {
				f.t.Error(err)
			}
		}
		if state != "" {
			listing += fmt.Sprintf("%d|%s\n", task, state)
		}
	}
	return listing
}

// sweep returns what was said, and then the error.
func (f *fakeCluster) sweep(ctx context.Context, folder string, options ...string) string {
	var said []string
	batch := Batch{
		Store:   must(OpenStore(folder)),
		Slurm:   &Slurm{Options: options, MostTasks: 4, run: f.run, timing: &slurmTiming{time.Millisecond, time.Millisecond, 20 * time.Millisecond}},
		Watcher: Watcher{Say: func(message string) { said = append(said, message) }},
	}
	left, err := batch.Complete(ctx, f.plan)
	return fmt.Sprintf("%s; left %d, %v", strings.Join(said[1:], "; "), left, err)
}

func newFakeCluster(t *testing.T) *fakeCluster {
	return &fakeCluster{t: t, folder: t.TempDir(), plan: must(planOf(t, head+tiny))}
}

func only(job, task int, state string) func(int, int) string {
	return func(j, t int) string {
		if j == job && t == task {
			return state
		}
		return "COMPLETED|None"
	}
}

func TestSlurmEndsEachWayWithItsJobNamed(t *testing.T) {
	const first = "Slurm job 0 has 4 tasks for 4 runs; "
	for name, c := range map[string]struct {
		prepare func(*fakeCluster)
		want    string
	}{
		"plain":           {func(*fakeCluster) {}, first + "left 0, <nil>"},
		"no id":           {func(f *fakeCluster) { f.silent = true }, first + "left 0, <nil>"},
		"max_array_tasks": {func(f *fakeCluster) { f.config = "SchedulerParameters = x,max_array_tasks=3\n" }, "Slurm job 0 has 3 tasks for 4 runs; left 0, <nil>"},
		"a submit limit":  {func(f *fakeCluster) { f.mostTasks = 3 }, "the cluster's limits refuse an array of 4 tasks, so the runs go into 2; Slurm job 0 has 2 tasks"},
		"no room at all":  {func(f *fakeCluster) { f.mostTasks = -1 }, "the cluster does not take even one task"},
		"a time limit":    {func(f *fakeCluster) { f.stateOf = only(0, 2, "TIMEOUT|TimeLimit") }, "1 task of job 0 ended early; Slurm job 1 has 1 task for 1 run; left 0, <nil>"},
		"always failing":  {func(f *fakeCluster) { f.stateOf = func(int, int) string { return "FAILED|x" } }, "4 runs are still missing after 3 job arrays"},
		"scancel":         {func(f *fakeCluster) { f.stateOf = only(0, 2, "CANCELLED|None") }, first + "left 0, 1 task of job 0 left the queue as after scancel"},
		"early scancel":   {func(f *fakeCluster) { f.stateOf = only(0, 2, "") }, first + "left 0, 1 task of job 0 left the queue as after scancel"},
		"hopeless": {func(f *fakeCluster) { f.stateOf = func(int, int) string { return "PENDING|PartitionTimeLimit" } },
			first + "cancelling job 0; left 0, job 0 cannot start as it is; Slurm's reason is PartitionTimeLimit"},
		"no controller": {func(f *fakeCluster) { f.deaf = true }, "job 0 may still be queued: stop it with scancel 0"},
	} {
		f := newFakeCluster(t)
		c.prepare(f)
		if got := f.sweep(t.Context(), f.folder); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestSlurmKeepsAThrottle(t *testing.T) {
	for _, options := range [][]string{{"--array=%2"}, {"--array=0-99%2"}, {"-a", "1-5%2"}, {"-a%2"}} {
		f := newFakeCluster(t)
		if f.sweep(t.Context(), f.folder, options...); f.jobs[0].array != "0-3%2" {
			t.Errorf("%q: got %s", options, f.jobs[0].array)
		}
	}
}

func TestAnInterruptedSweepCancelsItsJob(t *testing.T) {
	f := newFakeCluster(t)
	ctx, interrupt := context.WithCancel(t.Context())
	f.stateOf = func(int, int) string {
		interrupt()
		return "PENDING|Priority"
	}
	if got := f.sweep(ctx, f.folder); !slices.Equal(f.cancelled, []string{"0"}) || !strings.Contains(got, "job 0 waits; Slurm's reason is Priority; cancelling job 0") {
		t.Errorf("got %s", got)
	}
}

func TestARerunWaitsForTheJobThatWasLeft(t *testing.T) {
	f := newFakeCluster(t)
	f.deaf = true
	f.sweep(t.Context(), f.folder)
	f.deaf = false
	if got := f.sweep(t.Context(), f.folder); len(f.jobs) != 1 || got != "job 0 of an earlier call is still in the queue, so it is waited for; left 0, <nil>" {
		t.Errorf("%d jobs: %s", len(f.jobs), got)
	}
}

func TestRunsThatShowLateAreWaitedFor(t *testing.T) {
	f, ours := newFakeCluster(t), t.TempDir()
	if got := f.sweep(t.Context(), ours); len(f.jobs) != 1 || !strings.Contains(got, "job 0 ended well, but 4 runs are not in the store") {
		t.Errorf("a folder that is not shared: %d jobs: %s", len(f.jobs), got)
	}

	f, ours = newFakeCluster(t), t.TempDir()
	batch := Batch{Store: must(OpenStore(ours)), Slurm: &Slurm{MostTasks: 4, run: f.run, timing: &slurmTiming{time.Millisecond, time.Millisecond, time.Hour}}}
	batch.Say = func(message string) {
		if strings.Contains(message, "waiting for its last runs") {
			if err := os.CopyFS(ours+"/runs", os.DirFS(f.folder+"/runs")); err != nil {
				t.Error(err)
			}
		}
	}
	if left, err := batch.Complete(t.Context(), f.plan); left != 0 || err != nil || len(f.jobs) != 1 {
		t.Errorf("%d jobs leave %d runs: %v", len(f.jobs), left, err)
	}
}
