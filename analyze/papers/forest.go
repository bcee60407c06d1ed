package papers

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
)

// Forest returns one figure of every claim: what is claimed, what was found, and how that varies over the draws.
func (v Verdicts) Forest() analyze.Figure {
	panel := analyze.Panel{Kind: analyze.Forest, Y: analyze.Axis{Label: "Effect in the claimed direction (%)", Signed: true}}
	var ofNodes, inPoints, hasRanges bool
	var names analyze.Names
	for _, o := range v.Papers {
		names = names.With(o.Names)
		for _, f := range o.AllClaims() {
			row := f.forestRow()
			row.Group = o.ID
			names = names.With(analyze.Names{row.Label: f.numbered(row.Label)})
			panel.Rows = append(panel.Rows, row)
			ofNodes = ofNodes || f.RelativeTo == "nodes"
			inPoints = inPoints || f.RelativeTo == "points"
			hasRanges = hasRanges || f.OverRanges != nil
		}
	}
	caption := "Each claim's effect, as a change from the baseline or from a claimed level. What lies right of 0 is as claimed."
	if slices.ContainsFunc(v.Papers, func(o Outcome) bool {
		return slices.ContainsFunc(o.AllClaims(), func(f Finding) bool { return f.Direction == sameDirection })
	}) {
		caption += " For a claim that two things are about the same, what lies in the claimed range is."
	}
	if hasRanges {
		caption += " The mean is over draws of the values that the paper leaves out, and the spread runs from their 10th to their 90th percentile."
	}
	if ofNodes {
		caption += " * A share of the nodes."
		panel.Y.Label = strings.TrimSuffix(panel.Y.Label, ")") + "; * of all nodes)"
	}
	if inPoints {
		caption += " † In percentage points."
		panel.Y.Label = strings.TrimSuffix(panel.Y.Label, ")") + "; † in points)"
	}
	return analyze.Figure{Name: "forest", Caption: caption, Panels: []analyze.Panel{panel}, Names: names}
}

// numbered puts a full stop after the claim's id at the start of label. "3 fewer collisions" would read as a count.
func (f Finding) numbered(label string) string { return f.ID + "." + strings.TrimPrefix(label, f.ID) }

func (f Finding) forestRow() analyze.Row {
	row := analyze.Row{Label: f.ID + " " + f.Says + map[string]string{"nodes": " *", "points": " †"}[f.RelativeTo], Note: string(f.Verdict)}
	if f.Verdict == NotTestable && f.OverRanges == nil {
		return row
	}
	claimed := f.asClaimed()
	assumed := claimed.orient(f.Effect)
	row.Claimed = inPerCent(claimed.orient(Effect{CI95: f.ClaimedRange}).CI95)
	row.Mean, row.Interval = timesHundred(assumed.Measured), inPerCent(assumed.CI95)
	if o := f.OverRanges; o != nil {
		row.Note, row.Beside = o.standingText(), row.Mean
		row.Mean, row.Interval, row.Spread = timesHundred(o.Mean), inPerCent(o.CI95), inPerCent(o.Spread)
	}
	return row
}

// asClaimed returns what turns f's signed effects into those that count the claimed direction as positive, and back.
func (f Finding) asClaimed() assertion { return towards(f.Direction) }

func towards(direction string) assertion {
	if direction == "lower" {
		return assertion{sign: -1}
	}
	return assertion{sign: +1}
}

func timesHundred(share *float64) *float64 {
	if share == nil {
		return nil
	}
	return new(100 * *share)
}

func inPerCent(shares *[2]float64) *[2]float64 {
	if shares == nil {
		return nil
	}
	return &[2]float64{100 * shares[0], 100 * shares[1]}
}
