package slurm

import (
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Status is how a job's tasks stand.
type Status struct {
	Active    int // they wait or run
	Completed int
	// Cancelled were stopped by someone's scancel.
	Cancelled int
	// Lost ended in another way, such as at a time limit or with their node.
	Lost int
	// Waiting is Slurm's reason, if no task is running and some wait.
	Waiting string
}

const pending = "PENDING"

// isFinal reports a state from which, by squeue's manual, a task does not go on.
func isFinal(state string) bool {
	return slices.Contains([]string{
		"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
	}, state)
}

// Look asks squeue about j.
func (j *Job) Look(ctx context.Context) (Status, error) {
	// Without --states, a suspended task would look as if it had ended.
	words := []string{"squeue", "--noheader", "--array", "--states=all", "--format=%K|%T|%r", "--jobs=" + j.ID}
	listing, err := j.cluster.run(ctx, append(words, j.where...)...)
	if err != nil && !strings.Contains(err.Error(), "Invalid job id") { // as for a job that ended long ago
		return Status{}, err
	}
	if j.last == nil {
		j.last = map[int]string{}
		for _, task := range j.Tasks {
			j.last[task] = pending
		}
	}
	var status Status
	listed, running := map[int]bool{}, false
	for line := range strings.Lines(listing) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 3)
		if len(fields) < 3 {
			continue
		}
		task, _ := strconv.Atoi(fields[0]) // a single job has none
		state, reason := fields[1], fields[2]
		listed[task], j.last[task] = true, state
		if state == pending && reason != "None" {
			status.Waiting = reason
		}
		running = running || state != pending && !isFinal(state)
	}
	if running {
		status.Waiting = ""
	}
	for task, state := range j.last {
		switch {
		case state == "COMPLETED":
			status.Completed++
		case state == "CANCELLED", state == pending && !listed[task]: // a waiting task leaves no record when cancelled
			status.Cancelled++
		case isFinal(state), !listed[task]:
			status.Lost++
		default:
			status.Active++
		}
	}
	return status, nil
}

// hopeless are the reasons that waiting does not cure: the job asks for what it may not have.
var hopeless = regexp.MustCompile(`^(BadConstraints|DependencyNeverSatisfied|Invalid(Account|QOS)|(Account|QOS)NotAllowed|` +
	`Partition(Config|NodeLimit|TimeLimit)|(Assoc|QOS)(Max|Min)\w*(PerJob|PerNode)\w*|QOSMin\w*)$`)

// CannotStart reports whether the tasks wait for something that will not come.
func (s Status) CannotStart() bool { return hopeless.MatchString(s.Waiting) }
