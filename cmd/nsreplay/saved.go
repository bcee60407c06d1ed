package main

import (
	"encoding/json"
	"io"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// savedPlotsName is the file in a folder of --plots from which all else there can be made again.
const savedPlotsName = "figures.json"

// savedPlots is the content of that file.
type savedPlots struct {
	Version  int              `json:"format_version"`
	Commands []string         `json:"commands"`
	Notes    []string         `json:"notes,omitempty"`
	Warnings []string         `json:"warnings,omitempty"`
	Tables   []savedTable     `json:"tables,omitempty"`
	Settings savedTable       `json:"settings,omitzero"`
	Groups   []savedGroup     `json:"groups,omitempty"` // for figures of other metrics
	Figures  []analyze.Figure `json:"figures"`

	unsaid []string // those of Warnings that arose in reading
}

type savedTable struct {
	Header      []string   `json:"header"`
	Rows        [][]string `json:"rows"`
	TextColumns int        `json:"text_columns"`
}

type savedGroup struct {
	Label      string            `json:"label"`
	Protocol   string            `json:"protocol,omitempty"`
	Recorded   bool              `json:"recorded,omitempty"`
	Parameters parameters        `json:"parameters,omitempty"`
	Runs       []analyze.Metrics `json:"runs"`
}

func saveTable(t tables.Table) savedTable { return savedTable{t.Header, t.Rows, t.TextColumns} }

func (t savedTable) table() tables.Table {
	return tables.Table{Header: t.Header, Rows: t.Rows, TextColumns: t.TextColumns}
}

func (all *savedPlots) setResults(groups []analyze.Group, shown []tables.Table) {
	for _, table := range shown {
		all.Tables = append(all.Tables, saveTable(table))
	}
	for _, g := range groups {
		saved := savedGroup{Label: g.Label, Protocol: g.Protocol, Recorded: g.Recorded, Parameters: g.Parameters}
		for _, r := range g.Results {
			saved.Runs = append(saved.Runs, r.Metrics)
		}
		all.Groups = append(all.Groups, saved)
	}
}

func (all *savedPlots) groups() (groups []analyze.Group) {
	for _, saved := range all.Groups {
		g := analyze.Group{Label: saved.Label, Protocol: saved.Protocol, Recorded: saved.Recorded, Parameters: saved.Parameters}
		for _, metrics := range saved.Runs {
			g.Results = append(g.Results, analyze.Result{Metrics: metrics})
		}
		groups = append(groups, g)
	}
	return groups
}

// write puts a value on each line, without the indent that would double the file's size.
func (all *savedPlots) write(w io.Writer) error {
	all.Version = jsonVersion
	text, err := json.MarshalIndent(all, "", "")
	if err == nil {
		_, err = w.Write(append(text, '\n'))
	}
	return err
}
