package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// reachOf returns the radio's range in a scenario, in metres.
func reachOf(s *trace.Scenario) float64 {
	reach, _ := readSettings(s.Settings, nil).Value("radio.range").(float64)
	return reach
}

// mapOf adds to the map's caption what a single range leaves out.
func mapOf(s *trace.Scenario, at trace.Time, nodes []analyze.NodeResult) analyze.Figure {
	figure := analyze.MapFigure(s, at, reachOf(s), nodes)
	if slices.ContainsFunc(s.Nodes, func(n trace.Node) bool { return n.Radio != trace.NodeRadio{} }) {
		figure.Caption += " Some nodes have a radio of their own, whose range is not shown."
	}
	return figure
}

// draw writes the figures of a replay. Its map shows the end of the first run.
func (r *replayCommand) draw(ctx context.Context, c console, s *trace.Scenario, chosen []protocols.Protocol, groups []analyze.Group, warnings, inputs []string) error {
	all := plotsOf(groups, tables.Complete(groups), warnings, r.caption(s))
	first := groups[len(groups)-len(chosen)]
	field := mapOf(s, s.Duration, first.Results[0].Nodes)
	field.Caption = fmt.Sprintf("%s with seed %d. %s", first.Label, r.Seed, field.Caption)
	all.Figures = append(all.Figures, field)

	view := inspection{Nodes: len(s.Nodes), Moves: len(s.Moves), Duration: s.Duration.Seconds(), Origins: map[string]string{"duration_s": s.DurationOrigin.String()}}
	for _, protocol := range chosen {
		view.Protocol = strings.TrimPrefix(view.Protocol+", "+protocol.Name, ", ")
	}
	view.addNodes(s, timeFlag{})
	all.Settings = saveTable(view.settingsTable(readSettings(s.Settings, chosen).Entries()))
	return r.save(ctx, c, all, inputs)
}

// draw writes the figures that movement alone gives.
func (i *inspectCommand) draw(ctx context.Context, c console, s *trace.Scenario, view *inspection, settings tables.Table, inputs []string) error {
	all := &savedPlots{Warnings: view.Warnings, Settings: saveTable(settings)}
	if flows := flowsTable(view.Flows); len(flows.Rows) > 0 {
		all.Tables = []savedTable{saveTable(flows)}
	}
	if len(s.Nodes) > 0 {
		all.Figures = append([]analyze.Figure{mapOf(s, i.At.time, nil)}, analyze.ConnectivityFigures(s, reachOf(s))...)
	}
	return i.save(ctx, c, all, inputs)
}
