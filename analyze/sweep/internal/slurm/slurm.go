// Package slurm submits, watches and cancels job arrays, through Slurm's own commands.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Command runs one of Slurm's commands, and returns what it printed.
type Command func(ctx context.Context, words ...string) (string, error)

// Exec is the Command that runs the real one.
func Exec(ctx context.Context, words ...string) (string, error) {
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	var stderr bytes.Buffer
	command.Stderr = &stderr
	command.Env = slices.DeleteFunc(os.Environ(), misleading.MatchString)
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

// misleading are the user's variables that would hide a job from squeue or scancel, or keep sbatch from returning.
var misleading = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SCONTROL_|SBATCH_WAIT=|SBATCH_ARRAY_INX=)`)

// Cluster is a Slurm cluster, and the user's wishes for jobs on it.
type Cluster struct {
	run      Command
	options  []string // for sbatch
	throttle string   // such as %4, or empty
	where    []string // the option by which the other commands find a cluster that is not the local one
}

// New returns the cluster to which sbatch would submit with the user's options.
func New(run Command, options []string) *Cluster {
	c := &Cluster{run: run}
	c.keepThrottle(os.Getenv("SBATCH_ARRAY_INX"))
	if clusters := os.Getenv("SBATCH_CLUSTERS"); clusters != "" {
		c.where = []string{"--clusters=" + clusters}
	}
	for i := 0; i < len(options); i++ {
		indexes, taken := valueOf(options[i:], "-a", "--array")
		if taken > 0 { // the indexes are ours to choose
			c.keepThrottle(indexes)
			i += taken - 1
			continue
		}
		if clusters, taken := valueOf(options[i:], "-M", "--clusters"); taken > 0 {
			c.where = []string{"--clusters=" + clusters}
		}
		if !slices.Contains([]string{"-W", "--wait", "-Q", "--quiet"}, options[i]) { // they would hold back the job's id
			c.options = append(c.options, options[i])
		}
	}
	return c
}

// valueOf returns the value of the option with which words start, and how many words it takes; 0 for another option.
func valueOf(words []string, short, long string) (value string, taken int) {
	if (words[0] == short || words[0] == long) && len(words) > 1 {
		return words[1], 2
	}
	for _, prefix := range []string{long + "=", short} {
		if value, found := strings.CutPrefix(words[0], prefix); found {
			return strings.TrimSpace(value), 1
		}
	}
	return "", 0
}

func (c *Cluster) keepThrottle(indexes string) {
	if _, most, found := strings.Cut(indexes, "%"); found {
		c.throttle = "%" + most
	}
}

var (
	maxArraySize  = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)
	maxArrayTasks = regexp.MustCompile(`(?m)^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)`)
	maxJobCount   = regexp.MustCompile(`(?m)^MaxJobCount\s*=\s*(\d+)`)
)

// LargestArray returns how many tasks one array may have, or 0 if the cluster has no arrays.
func (c *Cluster) LargestArray(ctx context.Context) (int, error) {
	words := []string{"scontrol", "show", "config"}
	if c.where != nil && !strings.Contains(c.where[0], ",") { // scontrol takes only one cluster
		words = slices.Insert(words, 1, c.where...)
	}
	config, err := c.run(ctx, words...)
	limit := func(setting *regexp.Regexp, usual int) int {
		if found := setting.FindStringSubmatch(config); found != nil {
			usual, _ = strconv.Atoi(found[1])
		}
		return usual
	}
	size := limit(maxArraySize, 1001)
	// Ended jobs count toward MaxJobCount for some minutes, and at that limit sbatch sleeps. So room is left.
	return min(size, limit(maxArrayTasks, size), max(1, limit(maxJobCount, 10000)/2)), err
}
