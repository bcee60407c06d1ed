package reference

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Section is one table of the report.
type Section struct {
	tables.Table
	Heading string
	name    string // in the marker that places it in the docs
}

// Report returns a table for each part, the cases that are not modelled, and a summary. With allMetrics, a part's
// table has a row for each comparison in place of each case.
func Report(outcomes []Outcome, allMetrics bool) []Section {
	var sections []Section
	for _, p := range parts {
		section := Section{name: p.name, Heading: fmt.Sprintf("%s: %s / nsreplay", p.title, p.simulator)}
		section.Table = byCase(p, replayedIn(p, outcomes))
		if allMetrics {
			section.Table = byMetric(p, replayedIn(p, outcomes))
		}
		sections = append(sections, section)
	}
	return append(sections,
		Section{name: "not-modelled", Heading: "Not modelled, and refused", Table: notModelled(outcomes)},
		Section{name: "summary", Heading: "Summary", Table: summary(outcomes)})
}

func replayedIn(p *part, outcomes []Outcome) []Outcome {
	return slices.DeleteFunc(slices.Clone(outcomes), func(o Outcome) bool {
		return o.part != p || len(o.comparisons) == 0
	})
}

func byCase(p *part, outcomes []Outcome) tables.Table {
	table := tables.Table{Header: []string{"Case"}, TextColumns: 1}
	for _, metric := range p.shown {
		table.Header = append(table.Header, metric.Definition().Title())
	}
	table.Header = append(table.Header, "Agree", "Nearest its limit")
	for _, o := range outcomes {
		cells := []string{o.String()}
		for _, metric := range p.shown {
			cells = append(cells, bothMeans(o.comparisons, metric))
		}
		cells = append(cells, outOf(o.agreeing(), len(o.comparisons)), nearestLimit(o.comparisons))
		table.Rows = append(table.Rows, cells)
	}
	return table
}

func bothMeans(comparisons []comparison, metric analyze.Metric) string {
	i := slices.IndexFunc(comparisons, func(c comparison) bool { return c.metric == metric })
	if i < 0 {
		return tables.Unknown
	}
	scale := metric.Definition().Scale
	return digits(comparisons[i].recorded*scale, 3) + " / " + digits(comparisons[i].replayed*scale, 3)
}

// nearestLimit names the metric that uses most of its allowed difference, and says how much.
func nearestLimit(comparisons []comparison) string {
	nearest := slices.MaxFunc(comparisons, func(a, b comparison) int { return cmp.Compare(a.used(), b.used()) })
	label, percent := strings.ToLower(nearest.metric.Definition().Label), math.Round(100*nearest.used())
	switch {
	case percent == 0:
		return "all 0%"
	case math.IsInf(percent, 0):
		return label
	}
	return fmt.Sprintf("%s %.0f%%", label, percent)
}

func byMetric(p *part, outcomes []Outcome) tables.Table {
	header := []string{"Case", "Metric", p.simulator, "nsreplay", "Allowed", "Agrees"}
	table := tables.Table{Header: header, TextColumns: 2}
	for _, o := range outcomes {
		for _, c := range o.comparisons {
			verdict := "yes"
			if !c.agrees() {
				verdict = "MISS"
			}
			table.Rows = append(table.Rows, []string{
				o.String(), string(c.metric), digits(c.recorded, 5), digits(c.replayed, 5), digits(c.allowed, 3), verdict,
			})
		}
	}
	return table
}

// notModelled lists the refused cases by what they need.
func notModelled(outcomes []Outcome) tables.Table {
	var needs []string
	cases := map[string][]string{}
	for _, o := range outcomes {
		if !o.refusedAsListed() {
			continue
		}
		if cases[o.unmodelled.needs] == nil {
			needs = append(needs, o.unmodelled.needs)
		}
		cases[o.unmodelled.needs] = append(cases[o.unmodelled.needs], o.String())
	}
	table := tables.Table{Header: []string{"Needs", "Cases"}, TextColumns: 2}
	for _, need := range needs {
		const perRow = 3
		for some := range slices.Chunk(cases[need], perRow) {
			table.Rows = append(table.Rows, []string{need, strings.Join(some, ", ")})
			need = ""
		}
	}
	return table
}

func summary(outcomes []Outcome) tables.Table {
	table := tables.Table{
		Header:      []string{"Simulator", "Inputs", "Cases replayed", "Means that agree", "Cases not modelled"},
		TextColumns: 2,
	}
	for _, p := range parts {
		var cases, replayed, refused, means, agreeing int
		for _, o := range outcomes {
			if o.part != p {
				continue
			}
			cases++
			means += len(o.comparisons)
			agreeing += o.agreeing()
			if o.refusal == nil {
				replayed++
			}
			if o.refusedAsListed() {
				refused++
			}
		}
		if cases > 0 {
			table.Rows = append(table.Rows, []string{
				p.simulator, strings.ToLower(p.title),
				outOf(replayed, cases), outOf(agreeing, means), strconv.Itoa(refused),
			})
		}
	}
	return table
}

func outOf(some, all int) string { return fmt.Sprintf("%d of %d", some, all) }

// digits writes a value with at least that many significant digits, and with no exponent.
func digits(value float64, significant int) string {
	switch {
	case math.IsNaN(value):
		return "unknown"
	case value == 0:
		return "0"
	}
	beforePoint := int(math.Floor(math.Log10(math.Abs(value)))) + 1
	return strconv.FormatFloat(value, 'f', max(0, significant-beforePoint), 64)
}
