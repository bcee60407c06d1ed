package papers

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/trace"
)

// Recorded is a run that was made elsewhere, such as in ns-2.
//
// Deprecated: use [results.Run].
type Recorded struct {
	Origin     trace.Origin
	Protocol   string
	Seed       string // empty if unknown
	Parameters []analyze.Parameter
	Metrics    analyze.Metrics
	Deaths     []float64 // in seconds and in order; nil if unknown
}

// JudgeRecorded gives the verdicts on the given runs.
//
// Deprecated: use [Study.JudgeRuns].
func (s *Study) JudgeRecorded(all []Recorded) (Outcome, error) {
	runs := make([]results.Run, len(all))
	for i, r := range all {
		runs[i] = results.Run{
			Origin: r.Origin, Protocol: r.Protocol, Seed: results.Seed(r.Seed), Parameters: r.Parameters, Metrics: r.Metrics, Deaths: r.Deaths,
		}
	}
	return s.JudgeRuns(runs)
}

// JudgeRuns gives the verdicts on runs that were made elsewhere. A run is at a point if it has, as parameters, each
// value that the paper varies. It fails if no run is at any point of any claim.
func (s *Study) JudgeRuns(all []results.Run) (Outcome, error) {
	used, unpaired := map[int]bool{}, false
	var repeated error
	outcome := (&judge{Study: s, runsOf: func(_ *sweep.Case, protocol string, at point) (runs []run, lacking bool) {
		origins := map[results.Seed]trace.Origin{}
		for i, recorded := range all {
			if !strings.EqualFold(recorded.Protocol, protocol) || !s.isAt(recorded, at) {
				continue
			}
			r := recorded
			if first, died := r.Metrics[analyze.FirstDeath]; died && r.Deaths == nil {
				r.Deaths = []float64{first}
			}
			if r.Seed == "" {
				r.Seed, unpaired = results.Seed(recorded.Origin.String()), true
			}
			if earlier, seen := origins[r.Seed]; seen && repeated == nil {
				repeated = recorded.Origin.Errorf("this run and that of %v have one protocol, seed and point of %s: keep one of them", earlier, s.ID)
			}
			used[i], origins[r.Seed], runs = true, recorded.Origin, append(runs, r)
		}
		return runs, false
	}}).outcome()
	if outcome.Runs = len(used); repeated != nil {
		return outcome, repeated
	}
	if !slices.ContainsFunc(outcome.Claims, func(f Finding) bool { return f.Runs > 0 }) {
		return outcome, &NoRunsError{s.ID, s.experiment.Protocols, s.namePattern()}
	}
	outcome.Provisional = false
	outcome.Warnings = append(outcome.Warnings, "the runs are taken to have the experiment's nodes, duration and settings, which nothing here can check; "+
		"other readings, switches and ranges are not tried")
	if unpaired {
		outcome.Warnings = append(outcome.Warnings, "some runs have no seed, so they are not paired: use analyze --group '"+s.namePattern()+"'")
	}
	if len(used) < len(all) {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf("%d of the %d runs are of another protocol or point, and are not used", len(all)-len(used), len(all)))
	}
	if slices.ContainsFunc(outcome.Claims, func(f Finding) bool { return f.Runs > 0 && f.Undefined == f.Runs }) {
		outcome.Warnings = append(outcome.Warnings, "some claims need what the runs do not tell. For times of death, give the CSV of analyze --by node as well")
	}
	return outcome, nil
}

// NoRunsError says that none of the recorded runs bears on a paper.
type NoRunsError struct {
	paper     string
	protocols []string
	pattern   string
}

func (e *NoRunsError) Error() string {
	return fmt.Sprintf("no run fits a claim of %s: they must be of %s, with the columns that analyze --group '%s' gives, and with the paper's values",
		e.paper, strings.Join(e.protocols, " and "), e.pattern)
}

func (s *Study) namePattern() string {
	pattern := "{protocol}"
	for _, v := range s.experiment.Varied {
		pattern += "-{" + v.Name() + "}"
	}
	return pattern + "-{seed}.tr"
}

// isAt lets a run go without a parameter if all the claims are at one value of it.
func (s *Study) isAt(r run, at point) bool {
	for axis, v := range s.experiment.Varied {
		i := slices.IndexFunc(r.Parameters, func(p analyze.Parameter) bool {
			name := strings.ReplaceAll(p.Name, " ", "_")
			return strings.EqualFold(name, v.Name()) || strings.EqualFold(name, v.Key)
		})
		elsewhere := func(c claim) bool {
			return slices.ContainsFunc(c.parts, func(p part) bool {
				return !slices.Equal(p.at[axis], at[axis:][:1]) || p.versus != nil && !slices.Equal(p.versus[axis], p.at[axis]) ||
					p.along != nil && p.along.axis == axis
			})
		}
		if i >= 0 && !sameValue(r.Parameters[i].Value, at[axis]) || i < 0 && slices.ContainsFunc(s.claims, elsewhere) {
			return false
		}
	}
	return true
}
