package results

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols/registry"
)

const (
	largestMetric = 1e50
	// rounding is how far arithmetic may have taken a value past its bound.
	rounding = 1e-9
)

// isShare reports whether a metric lies between 0 and 1.
func isShare(d analyze.Definition) bool {
	return d.Unit == "%" || d.Metric == analyze.EnergyFairness || d.Metric == analyze.ForwardingFairness
}

// checkPossible refuses a value that no run can give a metric.
func checkPossible(metric analyze.Metric, value float64) error {
	d := metric.Definition()
	isDifference := metric == analyze.EnergyAboveIdle || metric == analyze.EnergyUnbilled
	switch {
	case !(math.Abs(value) <= largestMetric):
		return fmt.Errorf("%s cannot be %g", metric, value)
	case value < -rounding && !isDifference:
		return fmt.Errorf("%s is %g, but cannot be below 0: leave it empty if it is unknown", metric, value)
	case value > 1+rounding && isShare(d):
		return fmt.Errorf("%s is %g, but cannot be above 1: if it is in per cent, divide it by 100, "+
			"or add (%%) to its column's name", metric, value)
	case d.Count && value != math.Trunc(value):
		return fmt.Errorf("%s is %g, but is a whole number in any one run: give runs and not their means, "+
			"with no mark between the thousands", metric, value)
	}
	return nil
}

// spellProtocolsAlike makes names that differ only in case the same: as nsreplay spells it, or else as it first came.
func spellProtocolsAlike(runs []Run) {
	ours := registry.Set().Names()
	spellings := map[string]string{}
	for i, run := range runs {
		lower := strings.ToLower(run.Protocol)
		if _, seen := spellings[lower]; !seen {
			spellings[lower] = run.Protocol
			if slices.Contains(ours, lower) {
				spellings[lower] = lower
			}
		}
		runs[i].Protocol = spellings[lower]
	}
}
