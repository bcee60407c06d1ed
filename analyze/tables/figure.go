package tables

import (
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
)

// Figure returns the numbers behind a figure, one row for each point.
func Figure(figure analyze.Figure) Table {
	table := Table{Header: []string{"quantity", "series", "x", "n", "mean", "ci95_low", "ci95_high"}, TextColumns: 2}
	for _, panel := range figure.Panels {
		for _, series := range panel.Series {
			for _, p := range series.Points {
				var x, mean, low, high string
				if panel.Kind != analyze.Bars {
					x = Exact(p.X)
				}
				if p.N > 0 {
					mean = Exact(p.Mean)
				}
				if p.N > 1 {
					low, high = Exact(p.Mean-p.Margin), Exact(p.Mean+p.Margin)
				}
				table.Rows = append(table.Rows, []string{panel.YLabel, series.Label, x, strconv.Itoa(p.N), mean, low, high})
			}
		}
	}
	return table
}
