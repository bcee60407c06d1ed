package inspect

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Write writes v in the given format. CSV holds the settings or, if they were asked for, the positions.
func (v *View) Write(w io.Writer, format tables.Format) error {
	f := &v.fields
	sheet := tables.Sheet{Value: f, Exact: v.SettingsTable()}
	sheet.Tables = []tables.Table{sheet.Exact, f.radiosTable(), v.FlowsTable(), v.changesTable(), f.absencesTable(), f.misbehaviourTable()}
	if len(v.at) == 0 {
		sheet.Tables = append(sheet.Tables, f.namesTable())
	} else {
		sheet.Tables, sheet.Exact = append(sheet.Tables, f.positionTables()...), f.positionRows()
	}
	sheet.Tables = slices.DeleteFunc(sheet.Tables, func(t tables.Table) bool { return len(t.Rows) == 0 })
	return sheet.Write(w, format)
}

// SettingsTable lists the scenario's size and settings, and where each value comes from.
func (v *View) SettingsTable() tables.Table { return v.fields.settingsTable(v.entries) }

// FlowsTable has a row for each flow.
func (v *View) FlowsTable() tables.Table { return flowsTable(v.fields.Flows) }

func (v *viewFields) settingsTable(entries []setting.Entry) tables.Table {
	table := tables.Table{Header: []string{"Setting", "Value", "Unit", "Origin"}, TextColumns: 4, Rows: [][]string{
		{"nodes", strconv.Itoa(v.Nodes), "", ""},
		{"moves", strconv.Itoa(v.Moves), "", ""},
		{"duration", tables.Exact(v.Duration), "s", v.Origins["duration_s"]},
		{"protocol", v.Protocol, "", v.Origins["protocol"]},
	}}
	if len(v.Batteries) > 0 {
		byCharge := func(a, b batteryEntry) int { return cmp.Compare(a.Initial, b.Initial) }
		span := fmt.Sprintf("%g to %g", slices.MinFunc(v.Batteries, byCharge).Initial, slices.MaxFunc(v.Batteries, byCharge).Initial)
		table.Rows = append(table.Rows, []string{"batteries", span, "J", "inferred for each of " + tables.Plural(len(v.Batteries), "node")})
	}
	for _, e := range entries {
		table.Rows = append(table.Rows, []string{e.Key, cmp.Or(formatValue(e.Value), "none"), e.Unit, e.Origin.String()})
	}
	return table
}

func (v *viewFields) radiosTable() tables.Table {
	table := tables.Table{Header: []string{"Node with its own radio", "Power (W)", "Decodes from (W)", "Senses from (W)"}}
	for _, r := range v.Radios {
		table.Rows = append(table.Rows, []string{r.label(), optional("%.6g", r.Power), optional("%.6g", r.RxThreshold), optional("%.6g", r.SenseThreshold)})
	}
	return table
}

// withName adds a cell after the node's id, if any node has a name.
func (v *viewFields) withName(row []string, name string) []string {
	if v.Names == nil {
		return row
	}
	return slices.Insert(row, 1, name)
}

func (v *viewFields) namesTable() tables.Table {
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
