package tables

import (
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
)

// Figure returns the numbers behind a figure: a row for each point, or for each node of a map.
func Figure(figure analyze.Figure) Table {
	if len(figure.Panels) > 0 && figure.Panels[0].Field != nil {
		return field(figure.Panels[0].Field)
	}
	if len(figure.Panels) > 0 && figure.Panels[0].Kind == analyze.Forest {
		return forest(figure.Panels[0].Rows)
	}
	table := Table{Header: []string{"quantity", "series", "x", "n", "mean", "ci95_low", "ci95_high", "panel", "reference"}, TextColumns: 2}
	for _, panel := range figure.Panels {
		xText := func(x float64) string {
			switch panel.Kind {
			case analyze.Bars:
				return ""
			case analyze.Dots:
				if panel.X.Categories != nil {
					return panel.X.Categories[int(x)]
				}
			case analyze.StackedBars, analyze.GroupedBars:
				return panel.X.Categories[int(x)]
			}
			return Exact(x)
		}
		add := func(series, x string, e analyze.Estimate) {
			var mean, low, high string
			if e.N > 0 {
				mean = Exact(e.Mean)
			}
			if e.N > 1 && panel.Kind != analyze.Dots { // a dot has no interval
				low, high = Exact(e.Mean-e.Margin), Exact(e.Mean+e.Margin)
			}
			table.Rows = append(table.Rows, []string{panel.Y.Label, series, x, strconv.Itoa(e.N), mean, low, high, panel.Title, ""})
		}
		for _, series := range panel.Series {
			for _, p := range series.Points {
				add(series.Label, xText(p.X), p.Estimate)
			}
			if series.Total.N > 0 {
				add(series.Label, "total", series.Total)
			}
		}
		for _, r := range panel.References {
			table.Rows = append(table.Rows, []string{panel.Y.Label, r.Series, xText(r.X), "", Exact(r.Y), "", "", panel.Title, r.Label})
		}
	}
	return table
}

func forest(rows []analyze.Row) Table {
	table := Table{TextColumns: 3, Header: []string{
		"group", "label", "note", "mean", "at_assumed", "ci95_low", "ci95_high", "spread_low", "spread_high", "claimed_low", "claimed_high",
	}}
	for _, row := range rows {
		cells := []string{row.Group, row.Label, row.Note, "", ""}
		for i, value := range []*float64{row.Mean, row.Beside} {
			if value != nil {
				cells[3+i] = Exact(*value)
			}
		}
		for _, span := range []*[2]float64{row.Interval, row.Spread, row.Claimed} {
			if span == nil {
				cells = append(cells, "", "")
			} else {
				cells = append(cells, Exact(span[0]), Exact(span[1]))
			}
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

func field(f *analyze.Field) Table {
	table := Table{Header: []string{"node", "x", "y", "energy_consumed_j", "dead", "neighbors"}, TextColumns: 1}
	neighbors := make([]string, len(f.Nodes))
	for _, link := range f.Links {
		for end, node := range link {
			if neighbors[node] != "" {
				neighbors[node] += " "
			}
			neighbors[node] += f.Nodes[link[1-end]].Name
		}
	}
	for i, node := range f.Nodes {
		var energy, dead string
		if node.Energy != nil {
			energy = Exact(*node.Energy)
		}
		if node.Energy != nil || node.Dead {
			dead = strconv.FormatBool(node.Dead)
		}
		table.Rows = append(table.Rows, []string{node.Name, Exact(node.X), Exact(node.Y), energy, dead, neighbors[i]})
	}
	return table
}

// Curves lays out a figure of curves, lines or grouped bars for people: a row for each X, and a column for each series.
func Curves(figure analyze.Figure) Table {
	figure = figure.InPrint()
	first := figure.Panels[0]
	t := Table{Header: []string{"", first.X.Label}, TextColumns: 2}
	var labels []string
	columns := map[string][]analyze.Estimate{}
	for _, panel := range figure.Panels {
		for _, series := range panel.Series {
			if columns[series.Label] == nil {
				labels = append(labels, series.Label)
			}
			columns[series.Label] = append(columns[series.Label], make([]analyze.Estimate, len(t.Rows)-len(columns[series.Label]))...)
			for _, p := range series.Points {
				columns[series.Label] = append(columns[series.Label], p.Estimate)
			}
		}
		for _, p := range panel.Series[0].Points { // all its series have the same
			x := Exact(p.X)
			if panel.X.Categories != nil {
				x = panel.X.Categories[int(p.X)]
			}
			t.Rows = append(t.Rows, []string{panel.Title, x})
		}
	}
	for _, label := range labels {
		estimates := make([]analyze.Estimate, len(t.Rows))
		copy(estimates, columns[label])
		t.Header = append(t.Header, first.Y.Label+": "+label)
		for i, cell := range column(estimates, make([]int, len(estimates)), analyze.Definition{Scale: 1, Count: first.Y.Whole}) {
			t.Rows[i] = append(t.Rows[i], cell)
		}
	}
	if len(figure.Panels) == 1 {
		return t.WithoutColumn(0)
	}
	return t
}
