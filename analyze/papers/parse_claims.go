package papers

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/form"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The keys that claims share with figures, and with alts.
var (
	measureKeys = []string{"metric", "per", "first", "time", "at"}
	pairKeys    = []string{"protocol", "baseline", "relative_to"}
)

func readMetric(t form.Table, key, name string) analyze.Metric {
	if name == "" {
		t.Failf(key, "%s is missing", key)
	} else if !slices.Contains(metricNames(), name) {
		t.Failf(key, "unknown metric %q; the nearest is %s", name, setting.Nearest(name, metricNames()))
	}
	return analyze.Metric(name)
}

func readMeasure(t form.Table) measure {
	m := measure{
		metric: readMetric(t, "metric", t.Text("metric")),
		first:  int(t.Whole("first", 0, 0, math.MaxInt32)),
		origin: t.Origin("first"),
	}
	if t.Has("per") {
		m.per = readMetric(t, "per", t.Text("per"))
	}
	if t.Has("time") {
		m.origin = t.Origin("time")
		m.averaged = slices.Equal(t.Texts("time"), []string{"mean"})
		if !m.averaged {
			m.times = rising(t, "time", 1)
		}
		if !m.countsNodes() || m.per != "" {
			t.Failf("time", "only %s and %s are followed over time; for another metric, vary the duration", analyze.DeadNodes, analyze.Alive)
		}
	}
	if (m.first > 0) != (m.metric == life) || m.per == life {
		t.Failf("first", "first = K, from 1 up, goes with the metric %s, which is the mean life of the first K dead", life)
	}
	return m
}

func readScale(t form.Table, m measure) scale {
	s := scale(t.Text("relative_to"))
	switch {
	case !slices.Contains([]scale{"", ofBaseline, ofNodes, inPoints}, s):
		t.Failf("relative_to", "relative_to is %q; it must be %q, %q or %q", s, ofBaseline, ofNodes, inPoints)
	case s == ofNodes && !m.countsNodes(), s == inPoints && m.definition().Unit != "%":
		t.Failf("relative_to", "a change in %s cannot be relative to %s", m.definition().Metric, s)
	}
	return s
}

func readAssertion(t form.Table) assertion {
	a := assertion{size: rising(t, "size", 0.01), untestable: t.Text("untestable")}
	switch t.Text("direction") {
	case "higher":
		a.sign = +1
	case "lower":
		a.sign = -1
	default:
		t.Failf("direction", `direction must be "higher" or "lower"`)
	}
	if len(a.size) > 2 || slices.Contains(a.size, 0) {
		t.Failf("size", "size is in per cent and above 0: one figure, or a range such as [10, 20]")
	}
	return a
}

func (p *parser) readClaim(t form.Table) claim {
	t.Allow(slices.Concat([]string{"id", "says", "place", "versus", "direction", "size", "also", "untestable"}, measureKeys, pairKeys)...)
	c := claim{id: cmp.Or(t.Text("id"), strconv.Itoa(len(p.claims)+1)), place: t.Text("place"), assertion: readAssertion(t)}
	if slices.ContainsFunc(p.claims, func(earlier claim) bool { return earlier.id == c.id }) {
		t.Failf("id", "two claims have the id %s", c.id)
	}
	c.measure, c.at = readMeasure(t), p.points(t)
	c.says = cmp.Or(t.Text("says"), t.Text("direction")+" "+strings.ToLower(c.measure.definition().Label))
	if t.Has("versus") {
		c.versus = p.narrow(c.at, t.Table("versus"))
	}
	usual := ofBaseline
	if c.measure.metric == analyze.DeadNodes && c.measure.per == "" && c.size == nil { // the baseline may well have none
		usual = ofNodes
	}
	c.scale = cmp.Or(readScale(t, c.measure), usual)
	c.protocol = p.protocol(t, "protocol", cmp.Or(t.Text("protocol"), p.about.protocol, p.experiment.Baseline))
	c.baseline = p.protocol(t, "baseline", cmp.Or(t.Text("baseline"), p.experiment.Baseline))
	if c.baseline.Name == c.protocol.Name && c.protocol.Name != "" {
		t.Failf("baseline", "this compares %s with itself", c.protocol.Name)
	}
	for _, name := range t.Texts("also") {
		c.also = append(c.also, measure{metric: readMetric(t, "also", name)})
	}
	return c
}

func (p *parser) readAlt(t form.Table) alt {
	t.Allow(append([]string{"name", "claims", "set"}, pairKeys...)...)
	a := alt{name: t.Text("name"), claims: t.Texts("claims"), changes: p.settings(t.Table("set"))}
	if a.name == "" || len(a.changes) == 0 && !slices.ContainsFunc(pairKeys, t.Has) {
		t.Failf("name", "an alt needs a name, and something to change")
	}
	if t.Has("protocol") {
		a.protocol = new(p.protocol(t, "protocol", t.Text("protocol")))
	}
	if t.Has("baseline") {
		a.baseline = new(p.protocol(t, "baseline", t.Text("baseline")))
	}
	for _, id := range a.claims {
		if !slices.ContainsFunc(p.claims, func(c claim) bool { return c.id == id }) {
			t.Failf("claims", "there is no claim %s", id)
		}
	}
	for _, c := range p.claims {
		if a.claims == nil || slices.Contains(a.claims, c.id) {
			a.scale = readScale(t, c.measure)
		}
	}
	return a
}
