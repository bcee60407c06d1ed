package papers

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Exact is for programs: a row for each claim, with shares in full and an empty cell for what is unknown.
// The columns over the ranges count the claimed direction as positive, as the JSON does.
func Exact(outcomes ...Outcome) tables.Table {
	t := tables.Table{Header: []string{
		"paper", "claim", "says", "verdict", "provisional", "claimed", "measured", "ci95_low", "ci95_high", "n", "runs",
		"undefined_runs", "delivered", "survives_holm", "survives_alts", "carrier", "remark",
		"relative_to", "baseline_mean", "protocol_mean", "lives_cut_short",
		"standing", "ranges_mean", "ranges_ci95_low", "ranges_ci95_high", "spread_low", "spread_high", "draws", "driver", "best_case", "one_study",
	}}
	for _, o := range outcomes {
		for _, f := range o.Claims {
			var alts, carrier string
			if s := f.Sensitivity; s != nil {
				alts, carrier = orEmpty(s.SurvivesAlts, strconv.FormatBool), orEmpty(s.Carrier, strings.Clone)
			}
			row := slices.Concat(
				[]string{o.ID, f.ID, f.Says, string(f.Verdict), strconv.FormatBool(o.Provisional), f.Claimed, exact(f.Measured)},
				ends(f.CI95),
				[]string{strconv.Itoa(f.N), strconv.Itoa(f.Runs), strconv.Itoa(f.Undefined), exact(f.Delivered.Measured)},
				[]string{orEmpty(f.SurvivesHolm, strconv.FormatBool), alts, carrier, f.Remark},
				[]string{f.RelativeTo, exact(f.BaselineMean), exact(f.ProtocolMean), exact(f.Outlived)},
				f.OverRanges.cells())
			t.Rows = append(t.Rows, append(row, make([]string, len(t.Header)-len(row))...))
		}
	}
	return t
}

func (o *OverRanges) cells() []string {
	if o == nil {
		return nil
	}
	best := ""
	if o.BestCase != nil {
		best = exact(o.BestCase.Measured)
	}
	return slices.Concat([]string{string(o.Standing), exact(o.Mean)}, ends(o.CI95), ends(o.Spread),
		[]string{strconv.Itoa(o.Draws), orEmpty(o.Driver, strings.Clone), best, exact(o.OneStudy)})
}

func exact(value *float64) string { return orEmpty(value, tables.Exact) }

func ends(span *[2]float64) []string {
	if span == nil {
		return []string{"", ""}
	}
	return []string{tables.Exact(span[0]), tables.Exact(span[1])}
}

func orEmpty[T any](value *T, format func(T) string) string {
	if value == nil {
		return ""
	}
	return format(*value)
}
