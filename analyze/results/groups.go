package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/words"
	"github.com/nsreplay/nsreplay/trace"
)

// RecordedLabel is what tables and figures call the run that others replay.
func RecordedLabel(protocol string) string { return strings.TrimSpace(recordedSource + " " + protocol) }

// Groups groups runs that were read back, as the command that saved them did. It refuses a run that is there twice.
func Groups(runs []Run) (groups []analyze.Group, warnings []string, err error) {
	type runName struct {
		group, input string
		seed         Seed
	}
	hasReplays := slices.ContainsFunc(runs, func(r Run) bool { return !r.Recorded })
	byFile := !hasReplays && !differInSeedAlone(runs)
	var firstInputs []string
	places, seen := map[string]int{}, map[runName]trace.Origin{}
	for _, run := range runs {
		g := analyze.Group{Protocol: run.Protocol, Recorded: run.Recorded, Parameters: run.Parameters}
		switch {
		case byFile:
			g.Label = run.Input
		case run.Recorded && hasReplays:
			g.Label = RecordedLabel(run.Protocol)
		default:
			g.Label = cmp.Or(run.Protocol, "unknown")
		}

		name := runName{fmt.Sprintf("%q %q", g.Label, g.Parameters), run.Input, run.Seed}
		if earlier, repeated := seen[name]; repeated && (run.Input != "" || run.Seed != "") {
			return nil, nil, run.Origin.Errorf("this repeats the run on line %d, which would make the intervals too narrow: "+
				"remove one, or add a column for what differs", earlier.Line)
		}
		seen[name] = run.Origin

		place, known := places[name.group]
		if !known {
			place = len(groups)
			places[name.group] = place
			groups = append(groups, g)
			firstInputs = append(firstInputs, run.Input)
		}
		groups[place].Results = append(groups[place].Results, analyze.Result{Metrics: run.Metrics})
		if run.Input != firstInputs[place] && run.Parameters == nil {
			warnings = words.AppendNew(warnings, fmt.Sprintf("%s: the runs of %s have different inputs, "+
				"and are pooled as if they differed only in their seed", run.Origin.File, g.Label))
		}
	}
	if !hasReplays && !byFile {
		groups = analyze.Pool(groups) // for its order
	}
	return groups, warnings, nil
}

// differInSeedAlone tells whether recorded runs were grouped: they have parameters, or each has a seed that is its
// own within its protocol.
func differInSeedAlone(runs []Run) bool {
	seen := map[[2]string]bool{}
	for _, run := range runs {
		key := [2]string{run.Protocol, string(run.Seed)}
		if run.Parameters == nil && (run.Seed == "" || seen[key]) {
			return false
		}
		seen[key] = true
	}
	return true
}
