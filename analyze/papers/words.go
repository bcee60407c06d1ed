package papers

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// percent shows more digits of what would otherwise look like 0.
func percent(share *float64) string {
	switch {
	case share == nil:
		return tables.Unknown
	case *share == 0:
		return "0%"
	case math.Abs(*share) < 0.00005:
		return fmt.Sprintf("%+.1g%%", 100**share)
	case math.Abs(*share) < 0.001:
		return fmt.Sprintf("%+.2f%%", 100**share)
	}
	return fmt.Sprintf("%+.1f%%", 100**share)
}

func (e Effect) interval() string {
	if e.CI95 == nil {
		return tables.Unknown
	}
	return strings.TrimSuffix(percent(&e.CI95[0]), "%") + " to " + strings.TrimSuffix(percent(&e.CI95[1]), "%")
}

func (e Effect) withInterval() string {
	if e.CI95 == nil {
		return percent(e.Measured)
	}
	return percent(e.Measured) + " (" + e.interval() + ")"
}

// verdictText keeps of a remark what a table has room for.
func (f Finding) verdictText() string {
	if f.Verdict == DirectionOnly {
		return string(f.Verdict) + ", " + strings.Fields(f.Remark)[0]
	}
	return string(f.Verdict)
}

// Tally counts the claims by verdict, as in "2 reproduced, 1 inconclusive".
func (o Outcome) Tally() string {
	var parts []string
	for _, verdict := range []Verdict{Reproduced, DirectionOnly, NoEffect, NotReproduced, Contradicted, Inconclusive, NotTestable} {
		others := len(slices.DeleteFunc(slices.Clone(o.Claims), func(f Finding) bool { return f.Verdict == verdict }))
		if count := len(o.Claims) - others; count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", verdict))
		}
	}
	if o.Provisional {
		return strings.Join(parts, ", ") + " (provisional)"
	}
	return strings.Join(parts, ", ")
}

var meanings = map[Verdict]string{
	Reproduced:    "It holds",
	DirectionOnly: "The direction holds, but not the size",
	NoEffect:      "There is no effect of even 1%",
	NotReproduced: "The claimed size is ruled out, and no effect shows",
	Contradicted:  "The opposite holds",
	Inconclusive:  "The runs cannot tell",
	NotTestable:   "It cannot be tested",
}

// Sentence gives the verdict in plain words.
func (f Finding) Sentence() string {
	claimed := ""
	if f.ClaimedRange != nil {
		claimed = " (" + f.Claimed + ")"
	}
	text := fmt.Sprintf("Claim %s, %s%s. %s", f.ID, f.Says, claimed, meanings[f.Verdict])
	if f.Verdict == NotTestable {
		return text + ": " + f.Remark + "."
	}
	change := percent(f.Measured) + map[scale]string{ofNodes: " of the nodes", inPoints: ", in points"}[scale(f.RelativeTo)]
	if f.isContrast() {
		return fmt.Sprintf("%s: the two changes from %s to %s differ by %s.", text, f.Baseline, f.Protocol, change)
	}
	return fmt.Sprintf("%s: the change from %s to %s is %s.", text, f.Baseline, f.Protocol, change)
}

func (f Finding) isContrast() bool {
	return slices.ContainsFunc(f.Points, func(p PointEffect) bool { return p.Subtracted })
}

// Remarks returns what the tables have no column for, a line for each claim that has any.
func (o Outcome) Remarks() (lines []string) {
	for _, f := range o.Claims {
		if parts := slices.Concat(f.onTheMeasure(), f.onOtherReadings()); len(parts) > 0 {
			lines = append(lines, fmt.Sprintf("Claim %s: %s.", f.ID, strings.Join(parts, "; ")))
		}
	}
	return lines
}

func (f Finding) onTheMeasure() (parts []string) {
	if remark := strings.TrimPrefix(f.Remark, f.sizeRemark()); remark != "" {
		parts = append(parts, strings.TrimPrefix(remark, "; "))
	}
	if text := map[scale]string{ofNodes: "the change is a share of the nodes", inPoints: "the change is in points"}[scale(f.RelativeTo)]; text != "" {
		parts = append(parts, text)
	}
	if f.isContrast() {
		parts = append(parts, "one change is subtracted from another")
	}
	for _, p := range f.Points {
		if f.Verdict == NotTestable && p.ProtocolMean != nil && len(f.Points) <= 3 {
			parts = append(parts, fmt.Sprintf("%s is %s under %s", f.Metric, mean(p.ProtocolMean), strings.TrimSuffix(f.Protocol+" with "+p.At, " with ")))
		}
	}
	for _, metric := range slices.Sorted(maps.Keys(f.Also)) {
		a := f.Also[metric]
		parts = append(parts, fmt.Sprintf("%s changes by %s, with means of %s and %s", metric, a.withInterval(), mean(a.BaselineMean), mean(a.ProtocolMean)))
	}
	if f.Outlived != nil {
		parts = append(parts, fmt.Sprintf("%.0f%% of these lives are cut short by the end of the run", 100**f.Outlived))
	}
	if f.Undefined > 0 {
		parts = append(parts, fmt.Sprintf("%d of its %d runs failed or lack the metric, and are left out with their pairs", f.Undefined, f.Runs))
	}
	return parts
}

func (f Finding) onOtherReadings() (parts []string) {
	if f.Sensitivity == nil {
		return nil
	}
	for _, a := range f.Sensitivity.Alts {
		if a.Differs {
			parts = append(parts, fmt.Sprintf("the reading %q gives %s (%s; delivered %s)", a.Name, percent(a.Measured), a.Verdict, percent(a.Delivered.Measured)))
		}
	}
	return parts
}

func (f Finding) sizeRemark() string {
	if remark, _, _ := strings.Cut(f.Remark, ";"); f.Verdict == DirectionOnly {
		return remark
	}
	return ""
}

// mean shows at least three digits, and no exponent.
func mean(value *float64) string {
	if value == nil {
		return tables.Unknown
	}
	if math.Abs(*value) >= 100 || *value == 0 {
		return fmt.Sprintf("%.0f", *value)
	}
	return fmt.Sprintf("%.*f", 2-int(math.Floor(math.Log10(math.Abs(*value)))), *value)
}

func withUnit(number, unit string) string {
	if unit == "%" || unit == "" {
		return number + unit
	}
	return number + " " + unit
}

// effectLabel names the effect on an axis.
func (f Finding) effectLabel() string { return "Change (" + f.effectUnit() + ")" }

func (f Finding) effectUnit() string { return "%" }
