package inspect

import (
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

// Where a position comes from.
const (
	given     = "given"
	estimated = "estimated"
)

type positionEntry struct {
	nameEntry
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Z      float64 `json:"z"`
	Time   float64 `json:"time_s"`
	Origin string  `json:"origin"`
}

// addPositions leaves out the nodes that nothing places.
func (v *View) addPositions(options Options) {
	s := v.scenario
	origins := map[trace.NodeID]string{}
	for _, node := range s.Nodes {
		origins[node.ID] = given
		if node.Estimated {
			origins[node.ID] = estimated
		}
	}
	for _, id := range options.Estimated {
		origins[id] = estimated
	}
	for _, id := range options.Unplaced {
		delete(origins, id)
	}
	for place, at := range v.at {
		if slices.Contains(v.at[:place], at) {
			continue
		}
		for i, p := range s.PositionsAt(at) {
			node := &s.Nodes[i]
			if origin, placed := origins[node.ID]; placed {
				entry := positionEntry{nameEntry{node.ID, node.Name}, p.X, p.Y, p.Z, at.Seconds(), origin}
				v.fields.Positions = append(v.fields.Positions, entry)
			}
		}
		if at > s.Duration {
			v.warn(fmt.Sprintf("--at is after the end of the run, %v", s.Duration))
		}
	}
}

func (v *viewFields) positionCells(p positionEntry) []string {
	metres := func(value float64) string { return fmt.Sprintf("%.2f", value) }
	return v.withName([]string{fmt.Sprint(p.Node), metres(p.X), metres(p.Y), metres(p.Z)}, p.Name)
}

// positionTables has a table for each time. Origins are shown only if some are estimated.
func (v *viewFields) positionTables() []tables.Table {
	showsOrigins := slices.ContainsFunc(v.Positions, func(p positionEntry) bool { return p.Origin == estimated })
	var all []tables.Table
	for i, p := range v.Positions {
		if i == 0 || p.Time != v.Positions[i-1].Time {
			all = append(all, v.newPositionTable(trace.Seconds(p.Time), showsOrigins))
		}
		cells, table := v.positionCells(p), &all[len(all)-1]
		if showsOrigins {
			cells = append(cells, p.Origin)
		}
		table.Rows = append(table.Rows, cells)
	}
	return all
}

func (v *viewFields) newPositionTable(at trace.Time, showsOrigins bool) tables.Table {
	table := tables.Table{Header: v.withName([]string{fmt.Sprintf("Node at %v", at), "X (m)", "Y (m)", "Z (m)"}, "Name")}
	if v.Names != nil {
		table.TextColumns = 2
	}
	if showsOrigins {
		table.Header = append(table.Header, "Origin")
	}
	return table
}

// positionRows is for programs.
func (v *viewFields) positionRows() tables.Table {
	table := tables.Table{Header: v.withName([]string{"node", "x", "y", "z", "time_s", "origin"}, "name")}
	if v.Names != nil {
		table.TextColumns = 2
	}
	for _, p := range v.Positions {
		table.Rows = append(table.Rows, append(v.positionCells(p), tables.Exact(p.Time), p.Origin))
	}
	return table
}
