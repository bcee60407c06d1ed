// Package simulator says which simulator the layers below routing follow.
package simulator

import "github.com/nsreplay/nsreplay/trace/setting"

// Model is a value of the setting radio.model.
type Model string

// The models.
const (
	NS2      Model = "ns2"
	GloMoSim Model = "glomosim"
)

// Read reads radio.model.
func Read(r *setting.Reader) Model {
	spec := NS2.Spec("radio.model", string(NS2), "", "whose radio, MAC, queue and energy model, and their defaults")
	return Model(r.Choice(spec, string(NS2), string(GloMoSim)))
}

// Pick returns the text that goes with m.
func (m Model) Pick(ns2, glomosim string) string {
	if m == GloMoSim {
		return glomosim
	}
	return ns2
}

// Spec declares a setting whose default is m's.
func (m Model) Spec(key, value, unit, help string) setting.Spec {
	return setting.Spec{Key: key, Default: value, Unit: unit, Source: setting.Source(m.Pick(string(setting.NS2), string(setting.GloMoSim))), Help: help}
}
