package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Job is an array, or a single job, that has been submitted.
type Job struct {
	ID     string
	Script string
	// Tasks are the indexes that were submitted. They are unknown for a job that was found in the queue.
	Tasks []int

	cluster *Cluster
	where   []string
	last    map[int]string // each task's state, when it was last seen
}

// ErrTooLarge is in the error for an array that the cluster might take if it were smaller.
var ErrTooLarge = errors.New("the array is too large")

var tooLarge = regexp.MustCompile(`(?i)MaxSubmit|GrpSubmit|submit limit|Invalid job array specification|temporarily unavailable`)

// patience is how long a command may take that must end even after Ctrl-C.
const patience = 20 * time.Second

// Submit starts a script, as an array of the given tasks or with none as a single job. Its logs go beside the
// script, whose path must be absolute and its own. Even with an error, a job may be returned that is in the queue.
func (c *Cluster) Submit(ctx context.Context, script string, tasks []int) (*Job, error) {
	logs := filepath.Join(strings.ReplaceAll(filepath.Dir(script), "%", "%%"), "%j.log")
	// The user's options come after our defaults, so that theirs win, and before what must hold.
	words := slices.Concat([]string{"sbatch", "--job-name=nsreplay", "--output=" + logs}, c.options, []string{"--parsable"})
	if tasks != nil {
		words = append(words, "--array="+indexList(tasks)+c.throttle)
	} else {
		tasks = []int{0}
	}
	answer, err := c.run(ctx, append(words, script)...)
	if found := jobID.FindStringSubmatch(answer); err == nil && found != nil {
		job := &Job{ID: found[1], Script: script, Tasks: tasks, cluster: c, where: c.where}
		if found[2] != "" {
			job.where = []string{"--clusters=" + found[2]}
		}
		return job, nil
	}
	return c.lookFor(ctx, script, tasks, answer, err)
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*\z`)

// lookFor looks in the queue for a job that the controller took, though sbatch did not say so.
func (c *Cluster) lookFor(ctx context.Context, script string, tasks []int, answer string, failure error) (*Job, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	jobs, err := c.find(ctx, script, true)
	switch {
	case len(jobs) > 0:
		jobs[0].Tasks = tasks
		return jobs[0], nil
	case failure == nil:
		failure = fmt.Errorf("sbatch gave %.80q, and no job id", answer)
	case tooLarge.MatchString(failure.Error()):
		return nil, fmt.Errorf("%w: %w", ErrTooLarge, failure)
	}
	if err != nil {
		return nil, errors.Join(failure, fmt.Errorf("squeue cannot tell whether a job that runs %s was queued all the same", script))
	}
	return nil, failure
}

// Queued returns the user's jobs that have not ended, and whose script's path starts with prefix.
func (c *Cluster) Queued(ctx context.Context, prefix string) ([]*Job, error) {
	return c.find(ctx, prefix, false)
}

func (c *Cluster) find(ctx context.Context, prefix string, evenIfEnded bool) (jobs []*Job, err error) {
	words := []string{"squeue", "--noheader", "--all", "--states=all", "--user=" + strconv.Itoa(os.Getuid()), "--format=%F|%T|%o"}
	listing, err := c.run(ctx, append(words, c.where...)...)
	where := c.where
	for line := range strings.Lines(listing) {
		line = strings.TrimSpace(line)
		if name, isHeading := strings.CutPrefix(line, "CLUSTER: "); isHeading {
			where = []string{"--clusters=" + name}
		}
		fields := strings.SplitN(line, "|", 3)
		if len(fields) < 3 || !strings.HasPrefix(fields[2], prefix) || !evenIfEnded && isFinal(fields[1]) {
			continue
		}
		if !slices.ContainsFunc(jobs, func(j *Job) bool { return j.ID == fields[0] }) {
			jobs = append(jobs, &Job{ID: fields[0], Script: fields[2], cluster: c, where: where})
		}
	}
	return jobs, err
}

// Cancel takes j out of the queue, even once ctx has ended. An error says how to do that by hand.
func (j *Job) Cancel(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	if _, err := j.cluster.run(ctx, j.cancelWords()...); err != nil {
		return fmt.Errorf("job %s may still be queued: stop it with %s (%v)", j.ID, j.CancelCommand(), err) //nolint:errorlint // it is no interruption
	}
	return nil
}

func (j *Job) cancelWords() []string {
	return slices.Concat([]string{"scancel"}, j.where, []string{j.ID})
}

// CancelCommand returns what a user would type to cancel j.
func (j *Job) CancelCommand() string { return strings.Join(j.cancelWords(), " ") }

// indexList writes rising numbers as sbatch takes them: 0-3,7.
func indexList(indexes []int) string {
	var ranges []string
	for len(indexes) > 0 {
		last := 0
		for last+1 < len(indexes) && indexes[last+1] == indexes[last]+1 {
			last++
		}
		text := strconv.Itoa(indexes[0])
		if last > 0 {
			text += "-" + strconv.Itoa(indexes[last])
		}
		ranges = append(ranges, text)
		indexes = indexes[last+1:]
	}
	return strings.Join(ranges, ",")
}
