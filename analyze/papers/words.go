package papers

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// verdictText keeps of a remark what a table has room for.
func (f Finding) verdictText() string {
	if size := f.sizeRemark(); size != "" {
		return string(f.Verdict) + ", " + strings.Fields(size)[0]
	}
	return string(f.Verdict)
}

func (f Finding) sizeRemark() string {
	if remark, _, _ := strings.Cut(f.Remark, ";"); f.Verdict == DirectionOnly && strings.HasSuffix(remark, "than claimed") {
		return remark
	}
	return ""
}

// weakness says why a verdict that rests on an effect should not be counted as it stands, or nothing.
func (f Finding) weakness() string {
	switch {
	case !f.Verdict.showsEffect() || f.Direction == sameDirection:
		return ""
	case f.SurvivesHolm != nil && !*f.SurvivesHolm:
		return "lost under Holm's correction"
	case f.Kind != Level && math.Abs(*f.Measured) < negligible:
		return "with an effect under 1%"
	}
	return ""
}

// Tally counts the claims by their verdict at the assumed values, as in "2 reproduced, 1 inconclusive".
// A verdict that Holm's correction undoes, or whose effect is under 1%, is counted as that.
func (o Outcome) Tally() string {
	counts := map[string]int{}
	for _, f := range o.Claims {
		if weakness := f.weakness(); weakness != "" {
			counts[weakness]++
		} else {
			counts[string(f.Verdict)]++
		}
	}
	var parts []string
	for _, class := range []string{
		string(Reproduced), string(DirectionOnly), string(NoEffect), "with an effect under 1%", string(NotReproduced), string(Contradicted),
		"lost under Holm's correction", string(Inconclusive), string(NotTestable),
	} {
		if counts[class] > 0 {
			parts = append(parts, fmt.Sprint(counts[class], " ", class))
		}
	}
	if o.Provisional {
		return strings.Join(parts, ", ") + " (provisional)"
	}
	return strings.Join(parts, ", ")
}

// StandingTally counts the claims by standing, as in "2 hold, 1 depends". It is empty if no ranges were drawn from.
func (o Outcome) StandingTally() string {
	if o.Unstated == nil {
		return ""
	}
	counts := map[string]int{}
	for _, f := range o.Claims {
		counts[f.OverRanges.class()]++
	}
	var parts []string
	for _, words := range [][2]string{
		{"holds", "hold"}, {"holds at another size", "hold at another size"}, {"depends", "depend"}, {"fails", "fail"},
		{"negligible"}, {"with an effect under 1%"}, {"undecided"}, {"not testable"},
	} {
		count, word := counts[words[0]], words[0]
		if count > 1 && words[1] != "" {
			word = words[1]
		}
		if count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", word))
		}
	}
	return strings.Join(parts, ", ")
}

func (o *OverRanges) class() string {
	switch {
	case o == nil:
		return string(NotTestable)
	case o.Slight:
		return "with an effect under 1%"
	case o.Size == "smaller" || o.Size == "larger":
		return "holds at another size"
	}
	return string(o.Standing)
}

func (o *OverRanges) standingText() string {
	switch {
	case o == nil:
		return tables.Unknown
	case o.Slight:
		return string(o.Standing) + ", under 1%"
	case o.Size != "":
		return string(o.Standing) + ", " + o.Size
	}
	return string(o.Standing)
}

// signed returns the mean and its interval, and the spread, with the signs of a Finding's effect.
func (o *OverRanges) signed() (mean, spread Effect) {
	back := towards(o.Positive)
	return back.orient(Effect{Measured: o.Mean, CI95: o.CI95}), back.orient(Effect{CI95: o.Spread})
}

func (o *OverRanges) driverText() string {
	switch {
	case o.Driver == nil:
		return tables.Unknown
	case !o.DriverIsClear:
		return "perhaps " + sweep.Varied{Key: *o.Driver}.Name()
	}
	return sweep.Varied{Key: *o.Driver}.Name()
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

// Sentence gives the standing, if there is one, and the verdict in plain words.
func (f Finding) Sentence() string {
	text := fmt.Sprintf("Claim %s, %s", f.ID, f.Says)
	if f.ClaimedRange != nil {
		text += " (" + f.Claimed + ")"
	}
	verdict := f.verdictSentence()
	if f.OverRanges == nil {
		return text + ". " + verdict
	}
	return fmt.Sprintf("%s. %s At the assumed values, %s%s", text, f.standingSentence(), strings.ToLower(verdict[:1]), verdict[1:])
}

func (f Finding) standingSentence() string {
	o := f.OverRanges
	mean, spread := o.signed()
	found := fmt.Sprintf("the mean effect is %s, and the draws spread from %s", f.change(mean.Measured), spread.interval())
	switch o.Standing {
	case Holds:
		size := map[string]string{"smaller": ", but is smaller than claimed", "larger": ", and is larger than claimed"}[o.Size]
		return fmt.Sprintf("Over the ranges it holds%s: %s.", size, found)
	case Fails:
		return fmt.Sprintf("Over the ranges it fails: %s.", found)
	case Negligible:
		return fmt.Sprintf("Over the ranges it is negligible: %s.", found)
	case Depends:
		return fmt.Sprintf("It depends on %s: %s.", f.dependence(), found)
	default:
		if o.Mean == nil {
			return "Over the ranges it is undecided: " + o.whatWouldDecide() + "."
		}
		return fmt.Sprintf("Over the ranges it is undecided: %s; %s.", found, o.whatWouldDecide())
	}
}

func (f Finding) dependence() string {
	switch o := f.OverRanges; {
	case o.Driver == nil:
		return "the draw"
	case !o.DriverIsClear:
		return "the draw, and " + o.driverText() + " matters most"
	case o.Turn == "":
		return o.driverText() + ", though no one value of it turns the sign"
	default:
		return o.driverText() + ", and its direction mostly holds " + o.Turn
	}
}

func (o *OverRanges) whatWouldDecide() string {
	switch {
	case o.Draws < 2:
		return "too few draws define its effect"
	case o.MoreDraws == nil:
		return "its seeds are so noisy that no likely number of draws would decide it"
	}
	return fmt.Sprintf("about %s would probably decide it", tables.Plural(*o.MoreDraws, "more draw"))
}

func (f Finding) verdictSentence() string {
	meaning, change := meanings[f.Verdict], f.change(f.Measured)
	if f.Verdict == Contradicted && (f.Kind == Level || f.Direction == sameDirection) {
		meaning = "It does not hold"
	}
	var text string
	switch {
	case f.Verdict == NotTestable:
		return meaning + ": " + f.Remark + "."
	case f.Kind == Level:
		text = fmt.Sprintf("%s: %s gives %s", meaning, f.Protocol, f.amount(f.ProtocolMean))
	case f.Kind == Trend:
		text = fmt.Sprintf("%s: under %s, the fitted change from the first value to the last is %s", meaning, f.Protocol, change)
	case f.isContrast():
		text = fmt.Sprintf("%s: the two changes from %s to %s differ by %s", meaning, f.Baseline, f.Protocol, change)
	case f.Parts != nil:
		text = fmt.Sprintf("%s: in its weakest part, the change from %s to %s is %s", meaning, f.Baseline, f.Protocol, change)
	default:
		text = fmt.Sprintf("%s: the change from %s to %s is %s", meaning, f.Baseline, f.Protocol, change)
	}
	if f.SurvivesHolm != nil && !*f.SurvivesHolm {
		text += ", though that is " + f.weakness()
	}
	return text + "."
}

func (f Finding) isContrast() bool {
	return slices.ContainsFunc(f.Points, func(p PointEffect) bool { return p.Subtracted })
}

// Remarks returns what the tables have no column for: a line on the draws, and one for each claim that has any.
func (o Outcome) Remarks() (lines []string) {
	if o.Unstated != nil {
		lines = o.Unstated.remarks()
	}
	for _, f := range o.AllClaims() {
		if parts := slices.Concat(f.onTheRanges(), f.onTheMeasure(), f.onOtherReadings()); len(parts) > 0 {
			lines = append(lines, fmt.Sprintf("Claim %s: %s.", f.ID, strings.Join(parts, "; ")))
		}
	}
	return lines
}

func (u *Unstated) remarks() []string {
	lines := []string{fmt.Sprintf("The standings rest on %d draws, each on two seeds.", u.Draws)}
	for _, f := range u.Facts {
		if f.Between != nil && len(lines) == 1 {
			lines[0] += fmt.Sprintf(" Of %d draws tried, %s fit the facts.", u.Tried, wholePercent(&u.Kept))
			break
		}
	}
	for _, f := range u.Facts {
		if f.Printed != nil && f.Found != nil {
			lines = append(lines, fmt.Sprintf("The paper prints %s for the baseline's %s. The draws give %s to %s, with a median of %s.",
				mean(f.Printed), f.Metric, mean(&f.Found[0]), mean(&f.Found[2]), mean(&f.Found[1])))
		}
	}
	return lines
}

func (f Finding) onTheRanges() (parts []string) {
	o := f.OverRanges
	if o == nil {
		return nil
	}
	if o.Standing == Undecided {
		parts = append(parts, o.whatWouldDecide())
	}
	if o.Undefined > 0 {
		parts = append(parts, fmt.Sprintf("its effect is undefined under %s, which the standing leaves out", tables.Plural(o.Undefined, "draw")))
	}
	if best := o.BestCase; best != nil && best.LosesTraffic {
		parts = append(parts, fmt.Sprintf("its best case loses traffic (delivered %s)", percent(best.Delivered.Measured)))
	}
	return parts
}

func (f Finding) onTheMeasure() (parts []string) {
	if remark := strings.TrimPrefix(f.Remark, f.sizeRemark()); remark != "" {
		parts = append(parts, strings.TrimPrefix(remark, "; "))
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
		if a := f.Also[metric]; f.Kind == Level {
			parts = append(parts, fmt.Sprintf("%s is %s", metric, mean(a.ProtocolMean)))
		} else {
			parts = append(parts, fmt.Sprintf("%s changes by %s, with means of %s and %s", metric, a.withInterval(), mean(a.BaselineMean), mean(a.ProtocolMean)))
		}
	}
	if f.Undefined > 0 {
		parts = append(parts, fmt.Sprintf("%d of its %d runs failed or lack the metric, and are left out with their pairs", f.Undefined, f.Runs))
	}
	return parts
}

// onOtherReadings names each reading that differs, and each reading or ablation that loses much traffic.
func (f Finding) onOtherReadings() (parts []string) {
	s := f.Sensitivity
	if s == nil {
		return nil
	}
	outcome := func(t Trial) string {
		if t.LosesTraffic {
			return fmt.Sprintf("%s (%s), but loses traffic (delivered %s)", f.change(t.Measured), t.Verdict, percent(t.Delivered.Measured))
		}
		return fmt.Sprintf("%s (%s)", f.change(t.Measured), t.Verdict)
	}
	for _, a := range s.Alts {
		if a.Differs || a.LosesTraffic && !s.LosesTraffic {
			parts = append(parts, fmt.Sprintf("the reading %q gives %s", a.Name, outcome(a)))
		}
	}
	for _, w := range s.Switches {
		if w.LosesTraffic && !s.LosesTraffic {
			parts = append(parts, fmt.Sprintf("without %s it is %s", strings.TrimPrefix(w.Name, f.Protocol+"."), outcome(w.Trial)))
		}
	}
	return parts
}
