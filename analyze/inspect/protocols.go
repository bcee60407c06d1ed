package inspect

import (
	"cmp"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Engine stands, in place of a protocol's name, for the settings below routing.
const Engine = "engine"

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

// Protocols lists the known protocols.
func Protocols(known protocols.Set) tables.Sheet {
	list := protocolList{Version: tables.JSONVersion}
	names := tables.Table{Header: []string{"Protocol", "Summary"}, TextColumns: 2}
	for _, protocol := range known.All() {
		list.Protocols = append(list.Protocols, describeProtocol(protocol))
		names.Rows = append(names.Rows, []string{protocol.Name, protocol.Summary})
	}
	return tables.Sheet{Value: list, Exact: names, Tables: []tables.Table{names}, Notes: []string{
		`"nsreplay protocols NAME" lists a protocol's settings, and "nsreplay protocols engine" those below routing.`,
	}}
}

// ProtocolSettings lists the settings of one known protocol, or of [Engine].
func ProtocolSettings(known protocols.Set, name string) (tables.Sheet, error) {
	protocol := protocols.Protocol{
		Name: Engine, Summary: "what lies below routing, under every protocol",
		Configure: func(r *setting.Reader) protocols.Factory {
			replay.ReadSettings(r)
			return nil
		},
	}
	if name != Engine {
		var err error
		if protocol, err = known.Find(name); err != nil {
			return tables.Sheet{}, err
		}
	}
	entry := describeProtocol(protocol)
	table := tables.Table{Header: []string{"Setting", "Default", "Unit", "Origin", "Meaning"}, TextColumns: 5}
	for _, e := range entry.Settings {
		table.Rows = append(table.Rows, []string{e.Key, cmp.Or(formatValue(e.Default), "none"), e.Unit, string(e.Origin), e.Help})
	}
	return tables.Sheet{
		Value: protocolList{tables.JSONVersion, []protocolEntry{entry}}, Exact: table, Tables: []tables.Table{table},
		Notes: []string{protocol.Name + ": " + protocol.Summary + ". Change a setting with --set KEY=VALUE."},
	}, nil
}

func describeProtocol(protocol protocols.Protocol) protocolEntry {
	r := setting.NewReader(nil)
	protocol.Configure(r)
	entry := protocolEntry{Name: protocol.Name, Summary: protocol.Summary}
	for _, e := range r.Entries() {
		entry.Settings = append(entry.Settings, settingEntry{e.Key, e.Value, e.Unit, e.Source, e.Help})
	}
	return entry
}
