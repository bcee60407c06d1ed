package papers

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/papers/internal/standing"
	"github.com/nsreplay/nsreplay/analyze/sweep"
)

// candidate is a setting that differs between draws: a range, or what tells a claim's points apart.
type candidate struct {
	key, unit string
	axis      analyze.Axis
	listed    []string // its values, unless it takes any between two
	standing.Factor
}

func (j *judge) candidates(p part, tried []trialDraw) (all []candidate) {
	add := func(key string, listed []string, log bool, valueOf func(trialDraw) string) {
		c := candidate{key: key, unit: j.unitOf(key), listed: listed}
		label := analyze.Definition{Label: sweep.Varied{Key: key}.Name(), Unit: c.unit}
		if !allNumbers(listed) { // such values have their own units
			c.unit, label.Unit = "", ""
		}
		var place func(string) float64
		c.axis, place = sweep.AxisOf(label.Title(), listed, log)
		c.Unordered = c.axis.Categories != nil
		for _, t := range tried {
			c.Values = append(c.Values, place(valueOf(t)))
		}
		all = append(all, c)
	}
	for _, r := range j.experiment.Ranges {
		if r.IsDrawn() {
			add(r.Key, r.Values, r.Log, func(t trialDraw) string { return t.settings[r.Key].Value })
		}
	}
	for axis, v := range j.experiment.Varied {
		add(v.Key, p.at[axis], false, func(t trialDraw) string { return t.situation.at[axis][0] })
	}
	if len(p.measure.times) > 1 {
		add(timeKey, nil, false, func(t trialDraw) string { return fmt.Sprint(t.situation.measure.times[0]) })
	}
	return all
}

// timeKey stands among the settings for the time at which nodes are counted.
const timeKey = "time"

// findDriver names the setting that best explains how the draws differ. For a claim that depends on the draw it is
// always named, and marked if it is not clear. For any other it is named only if it is clear.
func (j *judge) findDriver(o *OverRanges, p part, summary standing.Summary, tried []trialDraw) {
	candidates := j.candidates(p, tried)
	factors := make([]standing.Factor, len(candidates))
	for i, c := range candidates {
		factors[i] = c.Factor
	}
	i, isClear := summary.Driver(factors)
	if i < 0 || !isClear && o.Standing != Depends {
		return
	}
	driver := candidates[i]
	o.Driver, o.DriverIsClear = &driver.key, isClear
	if o.Standing != Depends {
		return
	}
	if turn, found := summary.Turn(driver.Factor, p.rule()); found && isClear {
		o.Turn = driver.describe(turn)
	}
	o.against = &analyze.Panel{Kind: analyze.Dots, X: driver.axis, Series: []analyze.Series{{Label: p.protocol.Name, Protocol: p.protocol.Name}}}
	for k, t := range tried {
		effect := analyze.Estimate{N: effectSeeds, Mean: 100 * p.oriented(t.found.Effect)} // signed again, as in the tables
		o.against.Series[0].Points = append(o.against.Series[0].Points, analyze.Point{X: driver.Values[k], Estimate: effect})
	}
}

// describe says where a claim is mostly right, as in "above about 35 J".
func (c candidate) describe(turn standing.Turn) string {
	if c.Unordered {
		var names []string
		for _, place := range turn.Right {
			names = append(names, c.axis.Categories[int(place)])
		}
		return "at " + strings.Join(names, " or ")
	}
	number := func(value float64) string { return withUnit(strconv.FormatFloat(value, 'f', -1, 64), c.unit) }
	switch {
	case c.listed != nil && turn.RightAbove:
		return "from " + number(turn.Above) + " up"
	case c.listed != nil:
		return "up to " + number(turn.Below)
	}
	between := (turn.Below + turn.Above) / 2
	if c.axis.Log {
		between = math.Sqrt(turn.Below * turn.Above)
	}
	between, _ = strconv.ParseFloat(strconv.FormatFloat(between, 'g', 2, 64), 64)
	if turn.RightAbove {
		return "above about " + number(between)
	}
	return "below about " + number(between)
}

// driverFigures has, for each claim that depends on a setting, the effect under each draw against that setting.
func driverFigures(findings []Finding) (figures []analyze.Figure) {
	for i, f := range findings {
		o := f.OverRanges
		if o == nil || o.against == nil {
			continue
		}
		panel := *o.against
		panel.Y = analyze.Axis{Label: f.effectLabel(), Signed: true}
		name := "claim-" + f.ID + "-over-ranges"
		if !fileName.MatchString(name) || slices.ContainsFunc(figures, func(earlier analyze.Figure) bool { return strings.EqualFold(earlier.Name, name) }) {
			name = fmt.Sprintf("row-%d-over-ranges", i+1)
		}
		figures = append(figures, analyze.Figure{Name: name, Panels: []analyze.Panel{panel}, Caption: fmt.Sprintf(
			"Claim %s, %s, against %s. Each dot is one draw of all the unstated values, on two seeds. The claim is: %s.",
			f.ID, f.Says, sweep.Varied{Key: *o.Driver}.Name(), f.Claimed)})
	}
	return figures
}
