package reference

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/nsreplay/nsreplay/analyze"
)

const (
	// traceName is the file that ns-2 must write, in its working folder.
	traceName = "out.tr"
	// longestRun ends the runs on which ns-2 hangs.
	longestRun = 2 * time.Minute
	// fewestCollisions leaves out a script's smaller counts, which are too noisy to compare.
	fewestCollisions = 200
)

// ns2Arguments returns the arguments with which ns runs the case. The paths hold in any working folder.
func (c *Case) ns2Arguments(root string, seed int) ([]string, error) {
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	absolute := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(here, path)
	}
	drivers := absolute(filepath.Join(root, dataFolder))
	if c.part == scripts {
		return []string{filepath.Join(drivers, "seeded.tcl"), strconv.Itoa(seed), absolute(c.script)}, nil
	}
	return append([]string{
		filepath.Join(drivers, "run.tcl"), "-movement", absolute(c.inputs[0]), "-traffic", absolute(c.inputs[1]),
		"-protocol", strings.ToUpper(c.protocol), "-duration", fmt.Sprint(c.duration.Seconds()),
		"-seed", strconv.Itoa(seed), "-out", traceName, "-mac", "ON",
	}, c.options...), nil
}

// runNS2 runs real ns-2 in the folder scratch, and returns what it printed.
func runNS2(ctx context.Context, scratch string, arguments []string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, longestRun)
	defer cancel()
	var complaints bytes.Buffer
	command := exec.CommandContext(ctx, "ns", arguments...)
	command.Dir, command.Stderr = scratch, &complaints
	printed, err := command.Output()
	switch {
	case ctx.Err() != nil:
		return "", fmt.Errorf("ns did not end within %v", longestRun)
	case err != nil:
		const longest = 300
		said := strings.TrimSpace(complaints.String())
		return "", fmt.Errorf("ns failed (%w): %s", err, said[max(0, len(said)-longest):])
	}
	return string(printed), nil
}

// measure returns the metrics of a run of ns-2, from its trace and from what it printed.
func (c *Case) measure(scratch, printed string) (analyze.Metrics, error) {
	file, err := os.Open(filepath.Join(scratch, traceName))
	if err != nil {
		return nil, fmt.Errorf("the run must write its trace to %s: %w", traceName, err)
	}
	defer func() { _ = file.Close() }()
	run, err := countTrace(file)
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(printed) {
		if joules, isEnergy := strings.CutPrefix(strings.TrimSpace(line), "used "); isEnergy {
			used, err := strconv.ParseFloat(joules, 64)
			if err != nil {
				return nil, fmt.Errorf("the energy that a node used: %w", err)
			}
			run[analyze.EnergyConsumed] += used
		}
	}
	if _, hasBatteries := run[analyze.EnergyConsumed]; !hasBatteries {
		delete(run, analyze.DeadNodes)
	}
	if c.part == scripts && run[analyze.Collisions] < fewestCollisions {
		delete(run, analyze.Collisions)
	}
	return run, nil
}
