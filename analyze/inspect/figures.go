package inspect

import (
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
)

// Map returns the field at a time, with the nodes' results if there are any.
func Map(s *trace.Scenario, at trace.Time, nodes []analyze.NodeResult) analyze.Figure {
	reach, _ := replay.Range(s) // a bad setting has been refused by now
	figure := analyze.MapFigure(s, at, reach, nodes)
	if slices.ContainsFunc(s.Nodes, func(n trace.Node) bool { return n.Radio != trace.NodeRadio{} }) {
		figure.Caption += " Some nodes have a radio of their own, whose range is not shown."
	}
	return figure
}

// Figures returns those that movement alone gives.
func (v *View) Figures() []analyze.Figure {
	s := v.scenario
	if len(s.Nodes) == 0 {
		return nil
	}
	var at trace.Time
	if len(v.at) > 0 {
		at = v.at[0]
	}
	reach, _ := replay.Range(s)
	return append([]analyze.Figure{Map(s, at, v.misbehavingNodes())}, analyze.ConnectivityFigures(s, reach)...)
}
