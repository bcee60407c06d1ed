package main

import (
	"cmp"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// engineName stands, in place of a protocol's name, for the settings below routing.
const engineName = "engine"

type protocolsCommand struct {
	Name string `arg:"" optional:"" help:"A protocol, or engine for the settings of radio, MAC, queue and energy."`
	formatFlag
}

func (*protocolsCommand) Help() string {
	return "Examples:\n\n  nsreplay protocols\n  nsreplay protocols aomdv\n  nsreplay protocols engine --format json"
}

type protocolList struct {
	Version   int             `json:"format_version"`
	Protocols []protocolEntry `json:"protocols"`
}

type protocolEntry struct {
	Name     string         `json:"name"`
	Summary  string         `json:"summary"`
	Settings []settingEntry `json:"settings"`
}

type settingEntry struct {
	Key     string         `json:"key"`
	Default any            `json:"default"`
	Unit    string         `json:"unit"`
	Origin  setting.Source `json:"origin"`
	Help    string         `json:"help"`
}

func (p *protocolsCommand) Run(c console) error {
	listed := registry.All()
	if p.Name == engineName {
		listed = []protocols.Protocol{{Name: engineName, Summary: "what lies below routing, under every protocol",
			Configure: func(r *setting.Reader) protocols.Factory { replay.ReadSettings(r); return nil }}}
	} else if p.Name != "" {
		protocol, err := registry.Find(p.Name)
		if err != nil {
			return err
		}
		listed = []protocols.Protocol{protocol}
	}

	list := protocolList{Version: jsonVersion}
	names := tables.Table{Header: []string{"Protocol", "Summary"}, TextColumns: 2}
	settings := tables.Table{Header: []string{"Setting", "Default", "Unit", "Origin", "Meaning"}, TextColumns: 5}
	for _, protocol := range listed {
		r := setting.NewReader(nil)
		protocol.Configure(r)
		entry := protocolEntry{Name: protocol.Name, Summary: protocol.Summary}
		for _, e := range r.Entries() {
			entry.Settings = append(entry.Settings, settingEntry{e.Key, e.Value, e.Unit, e.Source, e.Help})
			settings.Rows = append(settings.Rows, []string{e.Key, cmp.Or(formatValue(e.Value), "none"), e.Unit, string(e.Source), e.Help})
		}
		list.Protocols = append(list.Protocols, entry)
		names.Rows = append(names.Rows, []string{protocol.Name, protocol.Summary})
	}

	shown, note := settings, listed[0].Name+": "+listed[0].Summary+". Change a setting with --set KEY=VALUE."
	if p.Name == "" {
		shown, note = names, `"nsreplay protocols NAME" lists a protocol's settings, and "nsreplay protocols engine" those below routing.`
	}
	switch p.Format {
	case "json":
		return writeJSON(c.stdout, list)
	case "csv":
		return shown.WriteCSV(c.stdout)
	}
	return writeTables(c.stdout, p.Format, []tables.Table{shown}, note)
}
