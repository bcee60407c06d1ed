package recorded

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// OfReplays gives out a row for each flow, node, fate or distance of each replay, in place of its means.
// What was measured is in the order of the document's runs.
func (by Breakdown) OfReplays(out *results.Output, measured []analyze.Result) {
	if by == ByDistance { // which the runs have already, and whose table has means
		out.Tables, out.Rows = tables.Bands(out.Groups), out.Document.BandsTable()
		return
	}
	rows := partRows{by: by}
	var seeds, kinds []string // for each row
	for i := range out.Document.Runs {
		run, before := &out.Document.Runs[i], len(rows.rows)
		run.Parts = rows.add(run.Protocol, &measured[i], nil)
		seeds = append(seeds, slices.Repeat([]string{string(run.Seed)}, len(rows.rows)-before)...)
		for _, node := range run.Nodes {
			var own []string
			for _, kind := range node.Misbehaves {
				own = append(own, string(kind))
			}
			kinds = append(kinds, strings.Join(own, ", "))
		}
	}
	out.Tables, out.Rows = rows.tables()
	shown := &out.Tables[0]
	out.Rows.Header[0] = "protocol"
	if by == ByNode {
		insertColumn(out.Rows, 2, "misbehaves", kinds)
	}
	if slices.ContainsFunc(kinds, func(kind string) bool { return kind != "" }) {
		insertColumn(shown, 2, "\nMisbehaves", kinds)
	}
	insertColumn(out.Rows, 1, "seed", seeds)
	insertColumn(shown, 1, "\nSeed", seeds)
}

// insertColumn adds a column of text.
func insertColumn(t *tables.Table, place int, header string, cells []string) {
	t.Header = slices.Insert(t.Header, place, header)
	for i := range t.Rows {
		t.Rows[i] = slices.Insert(t.Rows[i], place, cells[i])
	}
	t.TextColumns++
}
