package papers

import (
	"cmp"
	"fmt"
	"slices"
)

// Verdict is what the runs say of a claim.
type Verdict string

// The verdicts. The first that fits decides.
const (
	NotTestable   Verdict = "not testable"   // marked so, or the runs give no interval
	NoEffect      Verdict = "no effect"      // the interval lies within 1% of 0
	Contradicted  Verdict = "contradicted"   // it excludes 0, on the wrong side
	Reproduced    Verdict = "reproduced"     // it excludes 0, and the estimate is in the claimed range, if there is one
	DirectionOnly Verdict = "direction only" // it excludes 0
	NotReproduced Verdict = "not reproduced" // it includes 0 and excludes the claimed range
	Inconclusive  Verdict = "inconclusive"
)

const (
	negligible = 0.01
	// A single claimed figure is met within this share of it.
	leeway = 0.25
	alpha  = 0.05
)

// claimedRange is signed, and nil if no size is claimed.
func (a assertion) claimedRange() *[2]float64 {
	if len(a.size) == 0 {
		return nil
	}
	low, high := a.size[0], a.size[len(a.size)-1]
	if len(a.size) == 1 {
		low, high = low*(1-leeway), high*(1+leeway)
	}
	return &[2]float64{min(a.sign*low, a.sign*high), max(a.sign*low, a.sign*high)}
}

func (a assertion) String() string {
	direction := map[bool]string{true: "higher", false: "lower"}[a.sign > 0]
	switch len(a.size) {
	case 1:
		return fmt.Sprintf("%.4g%% %s", 100*a.size[0], direction)
	case 2:
		return fmt.Sprintf("%.4g-%.4g%% %s", 100*a.size[0], 100*a.size[1], direction)
	}
	return direction
}

func (a assertion) judge(e Effect) (verdict Verdict, remark string) {
	claimed := a.claimedRange()
	switch {
	case a.untestable != "":
		return NotTestable, a.untestable
	case e.Measured == nil:
		return NotTestable, "the runs do not define the effect"
	case e.CI95 == nil:
		return NotTestable, "too few runs define the effect for an interval"
	case e.CI95[0] >= -negligible && e.CI95[1] <= negligible:
		return NoEffect, ""
	case !e.excludesZero() && claimed != nil && (e.CI95[1] < claimed[0] || e.CI95[0] > claimed[1]):
		return NotReproduced, ""
	case !e.excludesZero():
		return Inconclusive, ""
	case a.sign**e.Measured < 0:
		return Contradicted, ""
	case claimed == nil || *e.Measured >= claimed[0] && *e.Measured <= claimed[1]:
		return Reproduced, ""
	case a.sign**e.Measured < a.size[0]:
		return DirectionOnly, "smaller than claimed"
	}
	return DirectionOnly, "larger than claimed"
}

func (v Verdict) showsEffect() bool {
	return v == Contradicted || v == Reproduced || v == DirectionOnly
}

// applyHolm corrects over all the testable claims. Only a verdict that rests on an effect can be lost by it.
func applyHolm(findings []Finding) {
	var tested []*Finding
	for i := range findings {
		if findings[i].Verdict != NotTestable {
			tested = append(tested, &findings[i])
		}
	}
	slices.SortStableFunc(tested, func(a, b *Finding) int { return cmp.Compare(*a.P, *b.P) })
	holds := true
	for rank, f := range tested {
		if holds = holds && *f.P <= alpha/float64(len(tested)-rank); f.Verdict.showsEffect() {
			f.SurvivesHolm = new(holds)
		}
	}
}
