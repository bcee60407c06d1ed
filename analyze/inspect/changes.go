package inspect

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

// changeEntry is a timed change to either a node or a flow.
type changeEntry struct {
	Time   float64       `json:"time_s"`
	Node   *trace.NodeID `json:"node,omitempty"`
	Flow   *int          `json:"flow,omitempty"` // its index in "flows"
	What   string        `json:"what"`
	Value  *float64      `json:"value"` // null for an order
	Origin string        `json:"origin"`
}

// describeChanges lists the changes to nodes and flows together, in order of time.
func describeChanges(s *trace.Scenario) []changeEntry {
	var entries []changeEntry
	add := func(change trace.TimedChange, node *trace.NodeID, flow *int) {
		e := changeEntry{Time: change.At.Seconds(), Node: node, Flow: flow, What: change.What, Origin: change.Origin.String()}
		if !change.IsOrder() {
			e.Value = &change.Value
		}
		entries = append(entries, e)
	}
	for _, change := range s.Changes {
		if !change.IsPresence() { // those are listed as absences
			add(change.TimedChange, &change.Node, nil)
		}
	}
	for _, move := range s.Moves {
		if move.Backdated {
			add(trace.TimedChange{At: move.At, What: "speed", Value: move.Speed}, &move.Node, nil)
		}
	}
	for i := range s.Flows {
		for _, change := range s.Flows[i].Changes {
			add(change, nil, &i)
		}
	}
	slices.SortStableFunc(entries, func(a, b changeEntry) int { return cmp.Compare(a.Time, b.Time) })
	return entries
}

// changesTable has one row for each run of like changes, such as the reset of every node at the end.
func (v *View) changesTable() tables.Table {
	table := tables.Table{Header: []string{"Change", "To", "At (s)", "Origin"}, TextColumns: 4}
	for rest := v.fields.Changes; len(rest) > 0; {
		first, count := rest[0], 1
		for count < len(rest) && first.Node != nil && rest[count].Node != nil && rest[count].label() == first.label() &&
			rest[count].Time == first.Time {
			count++
		}
		table.Rows = append(table.Rows, []string{first.label(), v.targetOf(first, count), tables.Exact(first.Time), first.Origin})
		rest = rest[count:]
	}
	return table
}

func (e changeEntry) label() string {
	if e.Value == nil {
		return e.What
	}
	return e.What + " = " + formatValue(*e.Value)
}

func (v *View) targetOf(first changeEntry, count int) string {
	switch {
	case first.Flow != nil:
		flow := &v.scenario.Flows[*first.Flow]
		return fmt.Sprintf("flow from %d to %d", flow.Source.Node, flow.Destination.Node)
	case count > 1:
		return fmt.Sprintf("node %d and %d more", *first.Node, count-1)
	}
	return fmt.Sprint("node ", *first.Node)
}
