package sweep

import (
	"slices"

	"github.com/nsreplay/nsreplay/analyze/internal/words"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/trace"
)

// quirkWarnings adds up the counts of runs, so that each protocol has one warning for a quirk, however many runs it has.
func quirkWarnings(runs []results.Run) (warnings []string) {
	type total struct {
		trace.QuirkCount
		protocol string
		runs     int
	}
	var totals []total
	for _, run := range runs {
		for _, quirk := range run.Quirks {
			i := slices.IndexFunc(totals, func(t total) bool { return t.protocol == run.Protocol && t.Name == quirk.Name })
			if i < 0 {
				totals = append(totals, total{quirk, run.Protocol, 1})
				continue
			}
			totals[i].Count += quirk.Count
			totals[i].runs++
		}
	}
	for _, t := range totals {
		warnings = append(warnings, t.protocol+": "+words.Quirk(t.QuirkCount, t.runs))
	}
	return warnings
}

// otherWarnings returns the warnings of run that quirkWarnings does not stand for, each with the protocol's name.
func otherWarnings(run results.Run) []string {
	isOfQuirk := func(warning string) bool {
		return slices.ContainsFunc(run.Quirks, func(q trace.QuirkCount) bool { return words.Quirk(q, 1) == warning })
	}
	return words.About(run.Protocol, slices.DeleteFunc(slices.Clone(run.Warnings), isOfQuirk))
}
