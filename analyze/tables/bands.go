package tables

import (
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
)

// Bands returns a table of how broadcasts fared by distance, if any group knows. One group has all the metrics of a
// band, and each of several has a column for its reception ratio. A band in which no node ever was has no row.
func Bands(groups []analyze.Group) []Table {
	var edges []analyze.Band
	var columns [][]analyze.Group
	for _, g := range groups {
		if own, bands := g.ByBand(); bands != nil {
			edges, columns = own, append(columns, bands)
		}
	}
	if columns == nil {
		return nil
	}
	table := Table{Header: []string{"Distance\n(m)"}, TextColumns: 1}
	var shown []int
	for i, band := range edges {
		if slices.ContainsFunc(columns, func(bands []analyze.Group) bool { return bands[i].Estimate(analyze.Expected).N > 0 }) {
			shown = append(shown, i)
			table.Rows = append(table.Rows, []string{strconv.Itoa(band.From) + " to " + strconv.Itoa(band.To)})
		}
	}
	add := func(bands []analyze.Group, d analyze.Definition) {
		var estimates []analyze.Estimate
		var runs []int
		for _, i := range shown {
			estimates, runs = append(estimates, bands[i].Estimate(d.Metric)), append(runs, len(bands[i].Results))
		}
		table.addColumn(d, estimates, runs)
	}
	if len(groups) == 1 {
		for _, metric := range analyze.BandMetrics() {
			add(columns[0], metric.Definition())
		}
		return []Table{table}
	}
	for _, bands := range columns {
		d := analyze.ReceptionRatio.Definition()
		d.Label, d.Unit = bands[0].Label, "%"
		add(bands, d)
		table.Header[len(table.Header)-1] = bands[0].Label + "\nreception (%)"
	}
	return []Table{table}
}
