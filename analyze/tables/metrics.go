package tables

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
)

// Unknown stands in a table for a value that the input cannot tell.
const Unknown = "-"

var (
	headline = [][]analyze.Metric{
		{analyze.Sent, analyze.DeliveryRatio, analyze.DelayMean, analyze.HopsMean, analyze.RoutingLoad, analyze.EnergyConsumed, analyze.DeadNodes},
	}
	broadcasts = []analyze.Metric{analyze.BroadcastsSent, analyze.BroadcastsReceived}
	complete   = [][]analyze.Metric{
		{analyze.Sent, analyze.Offered, analyze.Received, analyze.DeliveryRatio, analyze.Throughput, analyze.HopsMean},
		{analyze.DelayMean, analyze.DelayP50, analyze.DelayP95, analyze.JitterMean},
		{analyze.ControlPackets, analyze.ControlBytes, analyze.RouteRequests, analyze.RoutingLoad, analyze.Collisions, analyze.FramesSent},
		{analyze.PacketsLost, analyze.LossRatio, analyze.RouteDiscoveries, analyze.OverheadBytes},
		{analyze.EnergyConsumed, analyze.EnergyActive, analyze.EnergyAboveIdle, analyze.EnergyUnbilled, analyze.DeadNodes, analyze.FirstDeath},
		{analyze.EnergyFairness, analyze.ForwardingFairness},
	}
)

// Headline returns a table of the main metrics, with a row for each group.
// Where idling takes most of the energy, the total says little, so a second table has the rest.
// Broadcasts have tables of their own.
func Headline(groups []analyze.Group) []Table {
	topics := headline
	if anyHas(groups, analyze.BroadcastsSent) && !anyHas(groups, analyze.Sent) {
		topics = [][]analyze.Metric{slices.Concat(broadcasts, []analyze.Metric{analyze.EnergyConsumed, analyze.DeadNodes})}
	} else if anyHas(groups, analyze.BroadcastsSent) {
		topics = append(slices.Clip(topics), broadcasts)
	}
	for _, g := range groups {
		if above := g.Estimate(analyze.EnergyAboveIdle); above.N > 0 && above.Mean < g.Estimate(analyze.EnergyConsumed).Mean/2 {
			topics = append(slices.Clip(topics), []analyze.Metric{analyze.EnergyActive, analyze.EnergyAboveIdle})
			break
		}
	}
	return append(summarize(groups, topics), Bands(groups)...)
}

// anyHas reports whether a count is above 0 in any of the groups.
func anyHas(groups []analyze.Group, count analyze.Metric) bool {
	return slices.ContainsFunc(groups, func(g analyze.Group) bool { return g.Estimate(count).Mean > 0 })
}

// Chosen returns a table of the given metrics, unless no group has any.
func Chosen(groups []analyze.Group, metrics []analyze.Metric) []Table {
	return summarize(groups, [][]analyze.Metric{metrics})
}

// Estimates has a row for each metric of each group, in full, for programs.
func Estimates(groups []analyze.Group) Table {
	table := Table{Header: []string{"protocol"}}
	for i, g := range groups {
		labels := []string{g.Label}
		for _, p := range g.Parameters {
			if labels = append(labels, p.Value); i == 0 {
				table.Header = append(table.Header, p.Name)
			}
		}
		for _, metric := range analyze.RunMetrics() {
			e := g.Estimate(metric)
			cells := []string{string(metric), strconv.Itoa(e.N), Exact(e.Mean), Exact(e.Mean - e.Margin), Exact(e.Mean + e.Margin)}
			if e.N < 2 {
				clear(cells[2+e.N:])
			}
			table.Rows = append(table.Rows, slices.Concat(labels, cells))
		}
	}
	table.Header = append(table.Header, "metric", "n", "mean", "ci95_low", "ci95_high")
	return table
}

// Complete returns every metric, in tables by topic that fit a terminal.
// A last table counts how often each mechanism acted, if the protocols have any.
func Complete(groups []analyze.Group) []Table {
	topics := complete
	if anyHas(groups, analyze.BroadcastsSent) {
		topics = append(slices.Clip(topics), broadcasts)
	}
	all := append(summarize(groups, topics), Bands(groups)...)
	if table := mechanisms(groups); len(table.Rows) > 0 {
		all = append(all, table)
	}
	return all
}

func mechanisms(groups []analyze.Group) Table {
	table := Table{Header: []string{"Mechanism", "Times fired"}, TextColumns: 1}
	var estimates []analyze.Estimate
	var runs []int
	for _, g := range groups {
		if len(g.Results) == 0 {
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(g.Results[0].Mechanisms)) {
			table.Rows = append(table.Rows, []string{name})
			estimates, runs = append(estimates, g.Fired(name)), append(runs, len(g.Results))
		}
	}
	for i, cell := range column(estimates, runs, analyze.Definition{Scale: 1, Count: true}) {
		table.Rows[i] = append(table.Rows[i], cell)
	}
	return table
}

// summarize leaves out a metric that no group has.
func summarize(groups []analyze.Group, topics [][]analyze.Metric) []Table {
	var all []Table
	for _, metrics := range topics {
		table := labelled(groups)
		for _, metric := range metrics {
			estimates, runs := make([]analyze.Estimate, len(groups)), make([]int, len(groups))
			for i, g := range groups {
				estimates[i], runs[i] = g.Estimate(metric), len(g.Results)
			}
			table.addColumn(metric.Definition(), estimates, runs)
		}
		if len(table.Header) > table.TextColumns {
			all = append(all, table)
		}
	}
	return all
}

// labelled starts a table with the columns that say which group each row is.
func labelled(groups []analyze.Group) Table {
	table := Table{Header: []string{runHead}}
	for _, g := range groups {
		row := []string{g.Label}
		for i, p := range g.Parameters {
			if row = append(row, p.Value); i+1 == len(table.Header) {
				table.Header = append(table.Header, "\n"+Printable(p.Name))
			}
		}
		table.Rows = append(table.Rows, row)
	}
	table.TextColumns = len(table.Header)
	for i, row := range table.Rows {
		table.Rows[i] = append(row, make([]string, table.TextColumns-len(row))...)
	}
	return table.WithNames(nil)
}

func twoLines(d analyze.Definition) string {
	if d.Unit != "" {
		return d.Label + "\n(" + d.Unit + ")"
	}
	if first, second, spaced := strings.Cut(d.Label, " "); spaced {
		return first + "\n" + second
	}
	return "\n" + d.Label
}

// column gives all its cells the decimals that show three digits of the smallest, but at most five of the largest.
func column(estimates []analyze.Estimate, runs []int, d analyze.Definition) []string {
	decimals, most, known := 0, 6, false
	for _, e := range estimates {
		known = known || e.N > 0
		if size := math.Abs(e.Mean * d.Scale); size > 0 && (!d.Count || e.Margin > 0) {
			needed := 2 - int(math.Floor(math.Log10(size)))
			decimals, most = max(decimals, needed), min(most, needed+2)
		}
	}
	if !known {
		return nil
	}
	if decimals = max(0, min(decimals, most)); d.Count {
		decimals = min(decimals, 1)
	}
	if d.Unit == "%" {
		decimals = 1
	}
	cells, tails, widest := make([]string, len(estimates)), make([]string, len(estimates)), 0
	for i, e := range estimates {
		if cells[i] = Unknown; e.N > 0 {
			cells[i], tails[i] = rounded(e.Mean*d.Scale, e.Margin*d.Scale, decimals)
		}
		if e.N > 0 && e.N < runs[i] {
			tails[i] += fmt.Sprintf(" (%d of %d)", e.N, runs[i])
		}
		widest = max(widest, len([]rune(tails[i])))
	}
	for i := range cells {
		cells[i] += fmt.Sprintf("%-*s", widest, tails[i]) // so that the means line up
	}
	return cells
}

// rounded shows at most the given decimals, and no place beyond the margin's second digit. The mean is padded to those decimals.
func rounded(mean, margin float64, decimals int) (text, tail string) {
	places := decimals
	if margin > 0 {
		places = min(places, 1-int(math.Floor(math.Log10(margin))))
	}
	number := func(value float64) string {
		if unit := math.Pow10(-places); places < 0 {
			value = math.Round(value/unit) * unit
		}
		return strconv.FormatFloat(value, 'f', max(0, places), 64)
	}
	text = number(mean)
	text += strings.Repeat(" ", decimals-max(0, places))
	if places <= 0 && decimals > 0 {
		text += " " // for the point
	}
	if margin > 0 {
		tail = " ± " + number(margin)
	}
	return text, tail
}
