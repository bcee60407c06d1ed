package papers

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func (p *parser) metric(key, name string) analyze.Metric {
	if name == "" {
		p.failf(key, "%s is missing", key)
	} else if !slices.Contains(metricNames(), name) {
		p.failf(key, "unknown metric %q; the nearest is %s", name, setting.Nearest(name, metricNames()))
	}
	return analyze.Metric(name)
}

func (p *parser) readMeasure(keys measureKeys) measure {
	m := measure{metric: p.metric("metric", keys.Metric), first: keys.First, averaged: keys.Time == "mean"}
	if m.origin = p.of("first"); keys.Time != nil {
		m.origin = p.of("time")
	}
	if keys.Per != "" {
		m.per = p.metric("per", keys.Per)
	}
	if !m.averaged {
		m.times = p.numbers("time", keys.Time, 1)
	}
	if keys.Time != nil && (!m.countsNodes() || m.per != "") {
		p.failf("time", "only %s and %s are followed over time; for another metric, vary the duration", analyze.DeadNodes, analyze.Alive)
	}
	if m.first < 0 || (m.first > 0) != (m.metric == life) || m.per == life {
		p.failf("first", "first = K, from 1 up, goes with the metric %s, which is the mean life of the first K dead", life)
	}
	return m
}

func (p *parser) readScale(name string, m measure) scale {
	switch s := scale(name); {
	case !slices.Contains([]scale{"", ofBaseline, ofNodes, inPoints}, s):
		p.failf("relative_to", "relative_to is %q; it must be %q, %q or %q", name, ofBaseline, ofNodes, inPoints)
	case s == ofNodes && !m.countsNodes(), s == inPoints && m.definition().Unit != "%":
		p.failf("relative_to", "a change in %s cannot be relative to %s", m.definition().Metric, s)
	}
	return scale(name)
}

func (p *parser) readClaim(table claimTable) claim {
	c := claim{id: cmp.Or(strings.Join(p.texts("id", table.ID), ""), strconv.Itoa(p.index+1)), place: table.Place}
	if slices.ContainsFunc(p.claims, func(earlier claim) bool { return earlier.id == c.id }) {
		p.failf("id", "two claims have the id %s", c.id)
	}
	c.assertion = assertion{map[string]float64{"higher": +1, "lower": -1}[table.Direction], p.numbers("size", table.Size, 0.01), table.Untestable}
	if c.sign == 0 {
		p.failf("direction", `direction must be "higher" or "lower"`)
	}
	if len(c.size) > 2 || slices.Contains(c.size, 0) {
		p.failf("size", "size is in per cent and above 0: one figure, or a range such as [10, 20]")
	}
	c.measure, c.at = p.readMeasure(table.measureKeys), p.points(table.At)
	if c.says = cmp.Or(table.Says, table.Direction+" "+strings.ToLower(c.measure.definition().Label)); table.Versus != nil {
		c.versus = p.narrow("versus", c.at, table.Versus)
	}
	usual := ofBaseline
	if c.measure.metric == analyze.DeadNodes && c.measure.per == "" && c.size == nil { // the baseline may well have none
		usual = ofNodes
	}
	c.scale = cmp.Or(p.readScale(table.RelativeTo, c.measure), usual)
	c.protocol = p.protocol("protocol", cmp.Or(table.Protocol, p.about.Protocol, p.experiment.Baseline))
	if c.baseline = p.protocol("baseline", cmp.Or(table.Baseline, p.experiment.Baseline)); c.baseline.Name == c.protocol.Name && c.protocol.Name != "" {
		p.failf("baseline", "this compares %s with itself", c.protocol.Name)
	}
	for _, name := range table.Also {
		c.also = append(c.also, measure{metric: p.metric("also", name)})
	}
	return c
}

func (p *parser) readAlt(table altTable) alt {
	a := alt{name: table.Name, claims: p.texts("claims", table.Claims), changes: p.settings("set", table.Set), scale: scale(table.RelativeTo)}
	if a.name == "" || len(a.changes) == 0 && table.pairKeys == (pairKeys{}) {
		p.failf("name", "an alt needs a name, and something to change")
	}
	if table.Protocol != "" {
		a.protocol = new(p.protocol("protocol", table.Protocol))
	}
	if table.Baseline != "" {
		a.baseline = new(p.protocol("baseline", table.Baseline))
	}
	for _, id := range a.claims {
		if !slices.ContainsFunc(p.claims, func(c claim) bool { return c.id == id }) {
			p.failf("claims", "there is no claim %s", id)
		}
	}
	for _, c := range p.claims {
		if a.claims == nil || slices.Contains(a.claims, c.id) {
			p.readScale(table.RelativeTo, c.measure)
		}
	}
	return a
}

func (p *parser) readFigure(table figureTable) figure {
	f := figure{Figure: analyze.Figure{Name: table.Name, Caption: table.Caption}, measure: p.readMeasure(table.measureKeys), at: p.points(table.At), x: overTime, panels: onePanel}
	if !fileName.MatchString(f.Name) || slices.ContainsFunc(p.figures, func(earlier figure) bool { return strings.EqualFold(earlier.Name, f.Name) }) {
		p.failf("name", "a figure needs a name of its own, of letters, digits, - and _")
	}
	if table.X != "time" {
		f.x = p.axis("x", table.X)
	}
	if table.Panels != "" {
		f.panels = p.axis("panels", table.Panels)
	}
	switch {
	case table.X == "time" && (!f.measure.countsNodes() || f.measure.averaged):
		p.failf("x", `only %s and %s are followed over time; for another metric, vary the duration and write x = "duration"`, analyze.DeadNodes, analyze.Alive)
	case table.X != "time" && len(f.measure.times) > 1:
		p.failf("time", `several times need x = "time"`)
	case f.x == f.panels && f.x >= 0:
		p.failf("panels", "x and panels must differ")
	}
	for axis, v := range p.experiment.Varied {
		if shown := axis == f.x || axis == f.panels; shown && p.experiment.OneAtATime && len(f.at[axis]) == 1 {
			f.at[axis] = p.kept[axis]
		} else if !shown && len(f.at[axis]) > 1 && (f.x >= 0 || table.X == "time") {
			p.failf("at", "the figure needs one value of %s: write at = { %[1]s = %s }", v.Name(), v.Values[0])
		}
	}
	for _, name := range p.experiment.Protocols {
		f.protocols = append(f.protocols, p.protocol("", name))
	}
	for _, mark := range table.Marks {
		reference := analyze.Reference{Label: cmp.Or(mark.Label, "in the paper"), X: mark.X, Y: mark.Y * f.measure.definition().Scale}
		if mark.Protocol != "" {
			reference.Series = p.protocol("marks", mark.Protocol).Name
		}
		f.marks = append(f.marks, reference)
	}
	return f
}
