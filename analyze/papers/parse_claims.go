package papers

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/form"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The keys of a claim: its own, those that it shares with figures and facts, and those that it shares with alts.
var (
	claimKeys   = []string{"says", "place", "versus", "direction", "size", "within", "trend", "ranking", "crossover", "also", "untestable"}
	measureKeys = []string{"metric", "per", "first", "time", "at"}
	pairKeys    = []string{"protocol", "baseline", "relative_to"}
)

func (p *parser) readMetric(t form.Table, key, name string) analyze.Metric {
	if name == "" {
		t.Failf(key, "%s is missing", key)
	} else if !slices.Contains(metricNames(), name) {
		t.Failf(key, "unknown metric %q; the nearest is %s", name, setting.Nearest(name, metricNames()))
	}
	metric, e := analyze.Metric(name), p.experiment
	if slices.Contains(analyze.ExtraMetrics(), metric) && !slices.Contains(e.Extras, metric) {
		e.Extras = append(e.Extras, metric)
	}
	return metric
}

func (p *parser) readMeasure(t form.Table) measure {
	m := measure{
		metric: p.readMetric(t, "metric", t.Text("metric")),
		first:  int(t.Whole("first", 0, 0, math.MaxInt32)),
		origin: t.Origin("first"),
	}
	if t.Has("per") {
		m.per = p.readMetric(t, "per", t.Text("per"))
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
	if (m.first > 0) != (m.metric == life || m.metric == deathSpan) || m.per == life || m.per == deathSpan {
		t.Failf("first", "first = K, from 1 up, goes with the metrics %s, the mean life of the first K dead, "+
			"and %s, the time from the first death to the Kth", life, deathSpan)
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

func (p *parser) readClaim(t form.Table, otherKeys ...string) claim {
	t.Allow(slices.Concat(claimKeys, levelKeys, measureKeys, pairKeys, otherKeys)...)
	c := claim{id: cmp.Or(t.Text("id"), strconv.Itoa(len(p.claims)+1)), place: t.Text("place")}
	whole := part{comparison: p.readComparison(t)}
	forms := slices.DeleteFunc(append([]string{"trend", "ranking", "crossover", "versus"}, levelKeys...), func(key string) bool { return !t.Has(key) })
	if len(forms) > 1 {
		t.Failf(forms[1], "a claim takes only one of %s", strings.Join(forms, " and "))
	}
	var says string
	switch {
	case slices.ContainsFunc(levelKeys, t.Has):
		c.kind = Level
		c.parts, says = p.readLevel(t, whole)
	case t.Has("trend"):
		c.kind = Trend
		c.parts, says = p.readTrend(t, whole)
	case t.Has("ranking"):
		c.kind = Ranking
		c.parts, says = p.readRanking(t, whole)
	case t.Has("crossover"):
		c.kind = Crossover
		c.parts, says = p.readCrossover(t, whole)
	default:
		c.kind, c.parts, says = p.readChange(t, whole)
	}
	c.says = cmp.Or(t.Text("says"), says)
	for _, name := range t.Texts("also") {
		c.also = append(c.also, measure{metric: p.readMetric(t, "also", name)})
	}
	return c
}

func (p *parser) readComparison(t form.Table) comparison {
	c := comparison{measure: p.readMeasure(t), at: p.points(t)}
	if t.Has("versus") {
		c.versus = p.narrow(c.at, t.Table("versus"))
	}
	usual := ofBaseline
	if c.measure.metric == analyze.DeadNodes && c.measure.per == "" && !t.Has("size") { // the baseline may well have none
		usual = ofNodes
	}
	c.scale = cmp.Or(readScale(t, c.measure), usual)
	c.protocol = p.protocol(t, "protocol", cmp.Or(t.Text("protocol"), p.about.protocol, p.experiment.Baseline))
	c.baseline = p.protocol(t, "baseline", cmp.Or(t.Text("baseline"), p.experiment.Baseline))
	return c
}

func (p *parser) addClaim(t form.Table) {
	c := p.readClaim(t, "id")
	if slices.ContainsFunc(p.claims, func(earlier claim) bool { return earlier.id == c.id }) {
		t.Failf("id", "two claims have the id %s", c.id)
	}
	p.claims = append(p.claims, c)
}

// addReading gives a claim a further reading. That of claim 2 is called 2b.
func (p *parser) addReading(t form.Table) {
	reading := p.readClaim(t, "of")
	i := slices.IndexFunc(p.claims, func(c claim) bool { return c.id == t.Text("of") })
	if i < 0 {
		t.Failf("of", "a reading needs of = the id of a claim, and there is no claim %q", t.Text("of"))
		return
	}
	main := &p.claims[i]
	reading.id = fmt.Sprintf("%s%c", main.id, 'b'+len(main.readings)%25)
	reading.place = cmp.Or(reading.place, main.place)
	main.readings = append(main.readings, reading)
}

// readAlt reads an [[alt]] or a [[placebo]].
func (p *parser) readAlt(t form.Table, what string) alt {
	t.Allow(append([]string{"name", "claims", "set"}, pairKeys...)...)
	a := alt{name: t.Text("name"), claims: t.Texts("claims"), changes: p.settings(t.Table("set"))}
	if a.name == "" || len(a.changes) == 0 && !slices.ContainsFunc(pairKeys, t.Has) {
		t.Failf("name", "%s needs a name, and something to change", what)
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
		if a.bearsOn(c.id) && len(c.parts) > 0 {
			a.scale = readScale(t, c.parts[0].measure)
		}
	}
	return a
}

func (p *parser) readFact(t form.Table) fact {
	t.Allow(append([]string{"says", "between", "printed"}, measureKeys...)...)
	f := fact{measure: p.readMeasure(t), at: p.points(t), between: t.Numbers("between"), origin: t.Origin("between")}
	f.says = cmp.Or(t.Text("says"), string(f.measure.definition().Metric))
	if t.Has("printed") {
		f.printed = new(t.Number("printed"))
	}
	switch {
	case len(p.experiment.Ranges) == 0:
		t.Failf("", "a fact screens the draws from [unstated], and there are no ranges there")
	case !t.Has("between") && f.printed != nil:
	case len(f.between) != 2:
		t.Failf("between", "a fact needs between = [LOW, HIGH] to screen the draws, or printed = VALUE to be shown beside them")
	case f.between[0] > f.between[1]:
		t.Failf("between", "between is reversed: it runs from %g down to %g", f.between[0], f.between[1])
	}
	return f
}
