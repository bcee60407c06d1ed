package inspect

import (
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

// absenceEntry is a span in which a node is not in the scene.
type absenceEntry struct {
	nameEntry
	From   float64  `json:"from_s"`
	To     *float64 `json:"to_s"` // null if it does not come back
	Off    bool     `json:"off"`  // or else it relays
	Origin string   `json:"origin"`
}

func nodeNames(s *trace.Scenario) map[trace.NodeID]string {
	names := map[trace.NodeID]string{}
	for _, node := range s.Nodes {
		names[node.ID] = node.Name
	}
	return names
}

func describeAbsences(s *trace.Scenario) []absenceEntry {
	names := nodeNames(s)
	var entries []absenceEntry
	off := s.Outages() != nil
	for _, absence := range s.Absences() {
		who := nameEntry{absence.Node, names[absence.Node]}
		entry := absenceEntry{nameEntry: who, From: absence.From.Seconds(), Off: off, Origin: absence.Origin.String()}
		if absence.To != trace.Never {
			entry.To = new(absence.To.Seconds())
		}
		entries = append(entries, entry)
	}
	return entries
}

func (v *viewFields) absencesTable() tables.Table {
	table := tables.Table{Header: []string{"Absent node", "From (s)", "Until (s)", "Meanwhile", "Origin"}, TextColumns: 5}
	for _, e := range v.Absences {
		until, meanwhile := "the end", "relays"
		if e.To != nil {
			until = tables.Exact(*e.To)
		}
		if e.Off {
			meanwhile = "is off"
		}
		table.Rows = append(table.Rows, []string{e.label(), tables.Exact(e.From), until, meanwhile, e.Origin})
	}
	return table
}
