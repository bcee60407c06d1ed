package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

type inspectCommand struct {
	scenarioFlags
	At timeFlag `placeholder:"T" help:"Add every node's position at this time."`
	plotsFlags
	formatFlag
}

func (*inspectCommand) Help() string {
	return "CSV holds the settings or, with --at, the positions.\n\nExample:\n\n  nsreplay inspect run.tr.gz --at 100"
}

// inspection is the output of inspect, shaped as its JSON.
type inspection struct {
	Version   int                     `json:"format_version"`
	Nodes     int                     `json:"nodes"`
	Moves     int                     `json:"moves"`
	Duration  float64                 `json:"duration_s"`
	Protocol  string                  `json:"protocol"`
	Origins   map[string]string       `json:"origins"`
	Flows     []flowEntry             `json:"flows"`
	Settings  map[string]settingValue `json:"settings"`
	Names     []nameEntry             `json:"names,omitempty"`
	Batteries []batteryEntry          `json:"batteries,omitempty"`
	Radios    []radioEntry            `json:"radios,omitempty"`
	Positions []positionEntry         `json:"positions,omitempty"`
	Warnings  []string                `json:"warnings"`
}

type settingValue struct {
	Value  any    `json:"value"`
	Unit   string `json:"unit"`
	Origin string `json:"origin"`
}

// nameEntry says which node an entry is about.
type nameEntry struct {
	Node trace.NodeID `json:"node"`
	Name string       `json:"name,omitempty"`
}

func (e nameEntry) label() string {
	if e.Name == "" {
		return fmt.Sprint(e.Node)
	}
	return fmt.Sprintf("%d (%s)", e.Node, e.Name)
}

type batteryEntry struct {
	nameEntry
	Initial trace.Joules `json:"initial_j"`
}

// radioEntry has null where the node's radio is like the others'.
type radioEntry struct {
	nameEntry
	Power          *trace.Watts `json:"tx_power_w"`
	RxThreshold    *trace.Watts `json:"rx_threshold_w"`
	SenseThreshold *trace.Watts `json:"sense_threshold_w"`
}

type positionEntry struct {
	nameEntry
	X float64 `json:"x"`
	Y float64 `json:"y"`
	Z float64 `json:"z"`
}

func (i *inspectCommand) Run(ctx context.Context, c console) error {
	chosen, err := i.chosenProtocols()
	if err != nil {
		return err
	}
	inputs, err := i.load(c, nil)
	if err != nil {
		return err
	}
	s := inputs.Scenario
	view := inspection{
		Version: jsonVersion, Nodes: len(s.Nodes), Moves: len(s.Moves), Duration: s.Duration.Seconds(),
		Protocol: cmp.Or(s.Protocol, defaultProtocol), Flows: describeFlows(s), Warnings: appendNew([]string{}, s.Warnings...),
		Origins: map[string]string{"duration_s": s.DurationOrigin.String(), "protocol": "default"},
	}
	if s.Protocol != "" {
		view.Origins["protocol"] = s.ProtocolOrigin.String()
	}
	if chosen != nil {
		view.Protocol, view.Origins["protocol"] = chosen[0].Name, "--protocol"
	} else if own, err := ownProtocol(s); err != nil {
		view.Warnings = append(view.Warnings, err.Error())
	} else {
		chosen = append(chosen, own)
	}
	r := readSettings(s.Settings, chosen)
	if err := r.Err(); err != nil {
		return err
	}
	view.Warnings = appendNew(view.Warnings, slices.Concat(r.Warnings(), i.unusedSettings(s, chosen))...)
	for _, gap := range s.Gaps {
		view.Warnings = append(view.Warnings, gap.Error())
	}
	for _, protocol := range chosen {
		if plan, err := replay.Prepare(s, protocol); err != nil {
			view.Warnings = appendNew(view.Warnings, strings.Split(err.Error(), "\n")...)
		} else {
			view.Warnings = appendNew(view.Warnings, plan.Warnings()...)
		}
	}
	view.addSettings(r.Entries())
	view.addNodes(s, i.At)

	c.warn(view.Warnings)
	settings, positions := view.settingsTable(r.Entries()), view.positionsTable(i.At.time)
	if i.Plots != "" {
		if err := i.draw(ctx, c, s, &view, settings, inputs.Files); err != nil {
			return err
		}
	}
	switch {
	case i.Format == "json":
		return writeJSON(c.stdout, view)
	case i.Format == "csv" && i.At.given:
		positions.Header = view.withName([]string{"node", "x", "y", "z"}, "name")
		return positions.WriteCSV(c.stdout)
	case i.Format == "csv":
		return settings.WriteCSV(c.stdout)
	}
	shown := []tables.Table{settings, view.radiosTable(), flowsTable(view.Flows), positions}
	if !i.At.given {
		shown = append(shown, view.namesTable())
	}
	return writeTables(c.stdout, i.Format, slices.DeleteFunc(shown, func(t tables.Table) bool { return len(t.Rows) == 0 }))
}

func (v *inspection) addSettings(entries []setting.Entry) {
	v.Settings = map[string]settingValue{}
	for _, e := range entries {
		v.Settings[e.Key] = settingValue{e.Value, e.Unit, e.Origin.String()}
	}
}

func (v *inspection) addNodes(s *trace.Scenario, at timeFlag) {
	for _, node := range s.Nodes {
		who := nameEntry{node.ID, node.Name}
		if node.Name != "" {
			v.Names = append(v.Names, who)
		}
		if node.Battery > 0 {
			v.Batteries = append(v.Batteries, batteryEntry{who, node.Battery})
		}
		if r := node.Radio; r != (trace.NodeRadio{}) {
			v.Radios = append(v.Radios, radioEntry{who, nullIfZero(r.Power), nullIfZero(r.RxThreshold), nullIfZero(r.SenseThreshold)})
		}
	}
	if !at.given {
		return
	}
	for i, p := range s.PositionsAt(at.time) {
		v.Positions = append(v.Positions, positionEntry{nameEntry{s.Nodes[i].ID, s.Nodes[i].Name}, p.X, p.Y, p.Z})
	}
	if at.time > s.Duration {
		v.Warnings = append(v.Warnings, fmt.Sprintf("--at is after the end of the run, %v", s.Duration))
	}
}

func (v *inspection) settingsTable(entries []setting.Entry) tables.Table {
	table := tables.Table{Header: []string{"Setting", "Value", "Unit", "Origin"}, TextColumns: 4, Rows: [][]string{
		{"nodes", strconv.Itoa(v.Nodes), "", ""},
		{"moves", strconv.Itoa(v.Moves), "", ""},
		{"duration", tables.Exact(v.Duration), "s", v.Origins["duration_s"]},
		{"protocol", v.Protocol, "", v.Origins["protocol"]},
	}}
	if len(v.Batteries) > 0 {
		byCharge := func(a, b batteryEntry) int { return cmp.Compare(a.Initial, b.Initial) }
		span := fmt.Sprintf("%g to %g", slices.MinFunc(v.Batteries, byCharge).Initial, slices.MaxFunc(v.Batteries, byCharge).Initial)
		table.Rows = append(table.Rows, []string{"batteries", span, "J", "inferred for each of " + plural(len(v.Batteries), "node")})
	}
	for _, e := range entries {
		table.Rows = append(table.Rows, []string{e.Key, cmp.Or(formatValue(e.Value), "none"), e.Unit, e.Origin.String()})
	}
	return table
}

func (v *inspection) radiosTable() tables.Table {
	table := tables.Table{Header: []string{"Node with its own radio", "Power (W)", "Decodes from (W)", "Senses from (W)"}}
	for _, r := range v.Radios {
		table.Rows = append(table.Rows, []string{r.label(), optional("%.6g", r.Power), optional("%.6g", r.RxThreshold), optional("%.6g", r.SenseThreshold)})
	}
	return table
}

func (v *inspection) positionsTable(at trace.Time) tables.Table {
	table := tables.Table{Header: v.withName([]string{fmt.Sprintf("Node at %v", at), "X (m)", "Y (m)", "Z (m)"}, "Name")}
	if v.Names != nil {
		table.TextColumns = 2
	}
	for _, p := range v.Positions {
		table.Rows = append(table.Rows, v.withName([]string{fmt.Sprint(p.Node), fmt.Sprintf("%.2f", p.X), fmt.Sprintf("%.2f", p.Y), fmt.Sprintf("%.2f", p.Z)}, p.Name))
	}
	return table
}

// withName adds a cell after the node's id, if any node has a name.
func (v *inspection) withName(row []string, name string) []string {
	if v.Names == nil {
		return row
	}
	return slices.Insert(row, 1, name)
}

func (v *inspection) namesTable() tables.Table {
	table := tables.Table{Header: []string{"Node", "Name"}, TextColumns: 2}
	for _, e := range v.Names {
		table.Rows = append(table.Rows, []string{fmt.Sprint(e.Node), e.Name})
	}
	return table
}

// formatValue shows a setting's value to eight digits, and nil as nothing.
func formatValue(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1e12 {
			return tables.Exact(v)
		}
		return strconv.FormatFloat(v, 'g', 8, 64)
	}
	return fmt.Sprint(value)
}
