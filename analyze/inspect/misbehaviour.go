package inspect

import (
	"fmt"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// misbehaviourEntry is a span in which a node misbehaves.
type misbehaviourEntry struct {
	nameEntry
	Kind   misbehave.Kind `json:"kind"`
	Share  float64        `json:"share"`
	From   float64        `json:"from_s"`
	To     *float64       `json:"to_s"` // null if it does not stop
	Origin string         `json:"origin"`
}

// addMisbehaviour fails for settings that the scenario cannot meet, such as a node that does not exist.
func (v *View) addMisbehaviour(seed int64) (err error) {
	s := v.scenario
	v.misbehaving, err = misbehave.Spans(s, seed)
	origin := s.Settings[misbehave.NodesKey].Origin.String()
	if _, isDrawn := s.Settings[misbehave.CountKey]; isDrawn {
		origin = fmt.Sprint("drawn for seed ", seed)
	}
	names := nodeNames(s)
	for _, span := range v.misbehaving {
		entry := misbehaviourEntry{
			nameEntry: nameEntry{span.Node, names[span.Node]}, Kind: span.Kind, Share: span.Share,
			From: span.From.Seconds(), Origin: origin,
		}
		if span.Until != trace.Never {
			entry.To = new(span.Until.Seconds())
		}
		v.fields.Misbehaving = append(v.fields.Misbehaving, entry)
	}
	return err
}

func (v *viewFields) misbehaviourTable() tables.Table {
	header := []string{"Misbehaving node", "Kind", "Share", "From (s)", "Until (s)", "Origin"}
	table := tables.Table{Header: header, TextColumns: len(header)}
	for _, e := range v.Misbehaving {
		until := "the end"
		if e.To != nil {
			until = tables.Exact(*e.To)
		}
		row := []string{e.label(), string(e.Kind), tables.Exact(e.Share), tables.Exact(e.From), until, e.Origin}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// misbehavingNodes returns results that say only who misbehaves, for a map.
func (v *View) misbehavingNodes() (nodes []analyze.NodeResult) {
	kinds := misbehave.Kinds(v.misbehaving)
	for _, id := range slices.Sorted(maps.Keys(kinds)) {
		nodes = append(nodes, analyze.NodeResult{Node: id, Misbehaves: kinds[id]})
	}
	return nodes
}
