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

// assertion is what a claim says of its effect.
type assertion struct {
	sign       float64   // +1 or -1; 0 if it has a margin
	size       []float64 // none, one figure or a range, as positive shares
	margin     float64   // if above 0, the effect is claimed to be within it
	level      string    // in words, if the effect is measured from a level
	untestable string    // why, if it is
}

// claimedRange is signed, and nil if no size is claimed.
func (a assertion) claimedRange() *[2]float64 {
	if a.margin > 0 {
		return &[2]float64{-a.margin, a.margin}
	}
	if len(a.size) == 0 {
		return nil
	}
	low, high := a.size[0], a.size[len(a.size)-1]
	if len(a.size) == 1 {
		low, high = low*(1-leeway), high*(1+leeway)
	}
	return &[2]float64{min(a.sign*low, a.sign*high), max(a.sign*low, a.sign*high)}
}

// sameDirection is that of a claim that two things are about the same.
const sameDirection = "same"

func (a assertion) direction() string {
	return map[float64]string{+1: "higher", -1: "lower", 0: sameDirection}[a.sign]
}

func (a assertion) String() string {
	direction := a.direction()
	switch {
	case a.margin > 0:
		return fmt.Sprintf("%s, within %.4g%%", cmp.Or(a.level, "the same"), 100*a.margin)
	case a.level != "":
		return a.level
	case len(a.size) == 1:
		return fmt.Sprintf("%.4g%% %s", 100*a.size[0], direction)
	case len(a.size) == 2 && a.size[0] == 0:
		return fmt.Sprintf("up to %.4g%% %s", 100*a.size[1], direction)
	case len(a.size) == 2:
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
	case a.margin > 0:
		return a.judgeSameness(*e.CI95), ""
	case e.isNegligible() && a.level == "":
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

// judgeSameness needs the whole interval within the margin. That no difference shows is not enough.
func (a assertion) judgeSameness(interval [2]float64) Verdict {
	switch {
	case interval[0] >= -a.margin && interval[1] <= a.margin:
		return Reproduced
	case interval[1] < -a.margin || interval[0] > a.margin:
		return Contradicted
	}
	return Inconclusive
}

func (v Verdict) showsEffect() bool {
	return v == Contradicted || v == Reproduced || v == DirectionOnly
}

// applyHolm corrects over all the testable claims that have a direction. Only a verdict that rests on an effect can be lost by it.
func applyHolm(findings []Finding) {
	var tested []*Finding
	for i := range findings {
		if findings[i].Verdict != NotTestable && findings[i].Direction != sameDirection {
			tested = append(tested, &findings[i])
		}
	}
	slices.SortStableFunc(tested, func(a, b *Finding) int { return cmp.Compare(*a.P, *b.P) })
	holds := true
	for rank, f := range tested {
		holds = holds && *f.P <= alpha/float64(len(tested)-rank)
		if f.Verdict.showsEffect() {
			f.SurvivesHolm = new(holds)
		}
	}
}
