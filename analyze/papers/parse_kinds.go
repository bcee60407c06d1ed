package papers

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/internal/form"
)

// Each function here reads one kind of claim. It is given the whole comparison, and returns the claim's parts and
// what it says if the file does not.

// usualMargin is how near "about" and "the same" are, in per cent, unless a claim says.
const usualMargin = 5

func (m measure) words() string { return strings.ToLower(m.definition().Label) }

func readDirection(t form.Table, mayBeSame bool) assertion {
	a := assertion{size: rising(t, "size", 0.01), untestable: t.Text("untestable")}
	switch direction := t.Text("direction"); {
	case direction == "higher":
		a.sign = +1
	case direction == "lower":
		a.sign = -1
	case direction == "same" && mayBeSame:
		return readMargin(t)
	case mayBeSame:
		t.Failf("direction", `direction must be "higher" or "lower", or "same"`)
	default:
		t.Failf("direction", `direction must be "higher" or "lower"`)
	}
	if len(a.size) > 2 || len(a.size) > 0 && slices.Max(a.size) == 0 {
		t.Failf("size", "size is in per cent and above 0: one figure, or a range such as [10, 20]")
	}
	refuse(t, "a claim with a direction", "within")
	return a
}

func readMargin(t form.Table) assertion {
	margin := float64(usualMargin)
	if t.Has("within") {
		margin = t.Number("within")
	}
	if margin <= 0 {
		t.Failf("within", "within is in per cent, and must be above 0")
	}
	refuse(t, "a claim that two things are about the same", "size")
	return assertion{margin: margin / 100, untestable: t.Text("untestable")}
}

func refuse(t form.Table, what string, keys ...string) {
	for _, key := range keys {
		if t.Has(key) {
			t.Failf(key, "%s takes no %s", what, key)
		}
	}
}

func checkDiffer(t form.Table, c comparison) {
	if c.baseline.Name == c.protocol.Name && c.protocol.Name != "" {
		t.Failf("baseline", "this compares %s with itself", c.protocol.Name)
	}
}

func (p *parser) readChange(t form.Table, whole part) (Kind, []part, string) {
	checkDiffer(t, whole.comparison)
	whole.assertion = readDirection(t, true)
	if whole.margin > 0 {
		return Same, []part{whole}, "about the same " + whole.measure.words()
	}
	return Change, []part{whole}, t.Text("direction") + " " + whole.measure.words()
}

var levelKeys = []string{"above", "below", "about"}

func (p *parser) readLevel(t form.Table, whole part) ([]part, string) {
	key := levelKeys[slices.IndexFunc(levelKeys, t.Has)]
	refuse(t, "a claim of a level", "direction", "size", "baseline", "relative_to")
	whole.baseline, whole.scale = whole.protocol, ofLevel
	whole.assertion = assertion{sign: +1, untestable: t.Text("untestable")}
	switch key {
	case "below":
		whole.sign = -1
	case "about":
		whole.assertion = readMargin(t)
	}
	if key != "about" {
		refuse(t, "a claim with "+key, "within")
	}

	levels, points := t.Numbers(key), whole.at.points()
	whole.levels = map[string]float64{}
	switch {
	case len(levels) != 1 && len(levels) != len(points):
		t.Failf(key, "%s has %d values, but takes one, or one for each of the claim's %d points", key, len(levels), len(points))
		return nil, ""
	case slices.Min(levels) <= 0:
		t.Failf(key, "%s must be above 0, since the effect is a share of it", key)
	case whole.measure.definition().Unit == "%" && slices.Max(levels) > 1:
		t.Failf(key, "%s is a share from 0 to 1, so write 95%% as 0.95", whole.measure.metric)
	}
	for i, at := range points {
		whole.levels[at.key()] = levels[i%len(levels)]
	}
	whole.level = key + " the given values"
	if d := whole.measure.definition(); len(levels) == 1 {
		whole.level = key + " " + withUnit(fmt.Sprintf("%.4g", levels[0]*d.Scale), d.Unit)
	}
	return []part{whole}, whole.measure.words() + " " + whole.level
}

// readCourse returns the values of the varied setting that key names. It needs at least two.
func (p *parser) readCourse(t form.Table, key string, at grid) *course {
	axis := p.axis(form.Leaf{In: t, Key: key}, t.Text(key))
	if axis < 0 {
		return nil
	}
	values := at[axis]
	if p.experiment.OneAtATime && len(values) == 1 {
		values = p.kept[axis]
	}
	if len(values) < 2 {
		t.Failf(key, "a %s needs at least two values of %s, and has only %s", key, t.Text(key), values[0])
		return nil
	}
	return &course{axis, inRisingOrder(values)}
}

func (p *parser) readTrend(t form.Table, whole part) ([]part, string) {
	refuse(t, "a trend", "baseline")
	whole.assertion, whole.baseline = readDirection(t, true), whole.protocol
	if whole.along = p.readCourse(t, "trend", whole.at); whole.along == nil {
		return nil, ""
	}
	whole.at = whole.at.with(whole.along.axis, whole.along.values[0])
	verb := map[float64]string{+1: "rises", -1: "falls", 0: "stays about the same"}[whole.sign]
	return []part{whole}, fmt.Sprintf("%s %s with %s", whole.measure.words(), verb, t.Text("trend"))
}

func (p *parser) readRanking(t form.Table, whole part) (parts []part, says string) {
	refuse(t, "a ranking", "protocol", "baseline", "size")
	whole.assertion = readDirection(t, false)
	names := t.Texts("ranking")
	if len(names) < 2 {
		t.Failf("ranking", "a ranking needs at least two protocols")
	}
	for i := 1; i < len(names); i++ {
		step := whole
		step.protocol, step.baseline = p.protocol(t, "ranking", names[i-1]), p.protocol(t, "ranking", names[i])
		step.name = step.protocol.Name + " against " + step.baseline.Name
		if slices.ContainsFunc(names[:i], func(earlier string) bool { return strings.EqualFold(earlier, names[i]) }) {
			t.Failf("ranking", "%s is in the ranking twice", names[i])
		}
		parts = append(parts, step)
	}
	order := " > "
	if whole.sign < 0 {
		order = " < "
	}
	return parts, whole.measure.words() + ": " + strings.Join(names, order)
}

// readCrossover takes the direction for that at the setting's last value. At its first, the opposite is claimed.
func (p *parser) readCrossover(t form.Table, whole part) ([]part, string) {
	refuse(t, "a crossover", "size")
	checkDiffer(t, whole.comparison)
	whole.assertion = readDirection(t, false)
	across := p.readCourse(t, "crossover", whole.at)
	if across == nil {
		return nil, ""
	}
	at := func(value string, sign float64) part {
		end := whole
		end.at, end.sign = whole.at.with(across.axis, value), sign
		end.name = fmt.Sprintf("at %s %s", t.Text("crossover"), value)
		return end
	}
	first, last := at(across.values[0], -whole.sign), at(across.values[len(across.values)-1], whole.sign)
	return []part{first, last}, fmt.Sprintf("%s turns from %s to %s with %s", whole.measure.words(), first.direction(), last.direction(), t.Text("crossover"))
}
