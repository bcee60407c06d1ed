package tables

import (
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
)

// Row is some metrics, and the cells that say whose they are.
type Row struct {
	Labels  []string
	Metrics analyze.Metrics
}

// Rows lays out single values, such as those of flows or nodes. It leaves out a metric that no row has.
func Rows(labels []string, rows []Row, metrics []analyze.Metric) Table {
	table := Table{TextColumns: len(labels), Rows: make([][]string, len(rows))}
	for _, label := range labels {
		table.Header = append(table.Header, "\n"+label)
	}
	for i, row := range rows {
		table.Rows[i] = append(table.Rows[i], row.Labels...)
	}
	for _, metric := range metrics {
		estimates, runs := make([]analyze.Estimate, len(rows)), make([]int, len(rows))
		for i, row := range rows {
			if value, known := row.Metrics[metric]; known {
				estimates[i] = analyze.Estimate{N: 1, Mean: value}
			}
		}
		table.addColumn(metric.Definition(), estimates, runs)
	}
	return table
}

func (t *Table) addColumn(d analyze.Definition, estimates []analyze.Estimate, runs []int) {
	if cells := column(estimates, runs, d); cells != nil {
		t.Header = append(t.Header, twoLines(d))
		for i, cell := range cells {
			t.Rows[i] = append(t.Rows[i], cell)
		}
	}
}

// ExactRows is like Rows, but for programs: every metric by its name, in full, and an empty cell for what is unknown.
func ExactRows(keys []string, rows []Row, metrics []analyze.Metric) Table {
	table := Table{Header: slices.Clone(keys)}
	for _, metric := range metrics {
		table.Header = append(table.Header, string(metric))
	}
	for _, row := range rows {
		cells := slices.Clone(row.Labels)
		for _, metric := range metrics {
			cell := ""
			if value, known := row.Metrics[metric]; known {
				cell = Exact(value)
			}
			cells = append(cells, cell)
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}
