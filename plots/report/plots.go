package report

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/inspect"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// plotsName is the file in a folder of figures from which all else there can be made again.
const plotsName = "figures.json"

// Plots is all that a folder of figures shows, before it is drawn.
type Plots struct {
	Commands []string // that made it, in order
	Notes    []string
	Warnings []string
	Tables   []tables.Table
	Settings tables.Table
	Groups   []analyze.Group // from which figures of other metrics can be made
	Figures  []analyze.Figure
	Names    analyze.Names // the printed names that are not built in
}

// OfResults returns the usual figures of a command's results.
func OfResults(out *results.Output) *Plots {
	p := withoutFigures(out)
	p.Figures = analyze.Figures(out.Groups)
	return p
}

func withoutFigures(out *results.Output) *Plots {
	return &Plots{Notes: out.Notes, Warnings: out.Document.Warnings, Tables: out.Tables, Groups: out.Groups, Names: out.Names}
}

// OfComparison returns the figures of a replay. Its map shows the end of the first run.
func OfComparison(c *sweep.Comparison, found *sweep.Compared) *Plots {
	s := c.Inputs.Scenario
	p := OfResults(&found.Output)
	p.Tables, p.Settings = tables.Complete(found.Groups), inspect.SettingsTable(s, c.Protocols)
	first := found.Groups[len(found.Groups)-len(c.Protocols)]
	if run := slices.IndexFunc(first.Results, func(r analyze.Result) bool { return r.Metrics != nil }); run >= 0 {
		field := inspect.Map(s, s.Duration, first.Results[run].Nodes)
		field.Caption = fmt.Sprintf("%s with seed %d. %s", p.Names.Label(first.Label), c.Options.Seed+int64(run), field.Caption)
		p.Figures = append(p.Figures, field)
	}
	return p
}

// OfSweep returns the figures of a finished sweep.
func OfSweep(s *sweep.Summary) *Plots {
	p := withoutFigures(&s.Output)
	p.Figures = s.Figures
	return p
}

// OfScenario returns the figures that movement alone gives.
func OfScenario(v *inspect.View) *Plots {
	p := &Plots{Warnings: v.Warnings(), Settings: v.SettingsTable(), Figures: v.Figures()}
	if flows := v.FlowsTable(); len(flows.Rows) > 0 {
		p.Tables = []tables.Table{flows}
	}
	return p
}

// savedPlots is Plots, shaped as its JSON.
type savedPlots struct {
	Version  int              `json:"format_version"`
	Commands []string         `json:"commands"`
	Notes    []string         `json:"notes,omitempty"`
	Warnings []string         `json:"warnings,omitempty"`
	Tables   []savedTable     `json:"tables,omitempty"`
	Settings savedTable       `json:"settings,omitzero"`
	Groups   []savedGroup     `json:"groups,omitempty"`
	Figures  []analyze.Figure `json:"figures"`
	Names    analyze.Names    `json:"printed_names,omitempty"`
}

type savedTable struct {
	Header      []string          `json:"header"`
	Rows        [][]string        `json:"rows"`
	TextColumns int               `json:"text_columns"`
	Printed     map[string]string `json:"printed,omitempty"`
}

func saveTable(t tables.Table) savedTable { return savedTable(t) }

func (t savedTable) table() tables.Table { return tables.Table(t) }

type savedGroup struct {
	Label      string             `json:"label"`
	Protocol   string             `json:"protocol,omitempty"`
	Recorded   bool               `json:"recorded,omitempty"`
	Parameters results.Parameters `json:"parameters,omitempty"`
	Runs       []analyze.Metrics  `json:"runs"`
}

// write puts a value on each line, without the indent that would double the file's size.
func (p *Plots) write(w io.Writer) error {
	saved := savedPlots{
		Version: tables.JSONVersion, Commands: p.Commands, Notes: p.Notes, Warnings: p.Warnings,
		Settings: saveTable(p.Settings), Figures: p.Figures, Names: p.Names,
	}
	for _, table := range p.Tables {
		saved.Tables = append(saved.Tables, saveTable(table))
	}
	for _, g := range p.Groups {
		group := savedGroup{Label: g.Label, Protocol: g.Protocol, Recorded: g.Recorded, Parameters: g.Parameters}
		for _, r := range g.Results {
			group.Runs = append(group.Runs, r.Metrics)
		}
		saved.Groups = append(saved.Groups, group)
	}
	text, err := json.MarshalIndent(saved, "", "")
	if err == nil {
		_, err = w.Write(append(text, '\n'))
	}
	return err
}

func (saved *savedPlots) plots() *Plots {
	p := &Plots{
		Commands: saved.Commands, Notes: saved.Notes, Warnings: saved.Warnings,
		Settings: saved.Settings.table(), Figures: saved.Figures, Names: saved.Names,
	}
	for _, table := range saved.Tables {
		p.Tables = append(p.Tables, table.table())
	}
	for _, group := range saved.Groups {
		g := analyze.Group{Label: group.Label, Protocol: group.Protocol, Recorded: group.Recorded, Parameters: group.Parameters}
		for _, metrics := range group.Runs {
			g.Results = append(g.Results, analyze.Result{Metrics: metrics})
		}
		p.Groups = append(p.Groups, g)
	}
	return p
}
