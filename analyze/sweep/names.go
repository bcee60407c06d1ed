package sweep

import (
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace/generate"
)

// names returns the printed names of p's protocols, and of the settings that it varies or draws, with their units.
func (p *Plan) names() analyze.Names {
	names := analyze.NamesOf(p.chosen...)
	if len(p.cases) == 0 {
		return names
	}
	settings := slices.Clone(p.Varied)
	for _, r := range p.Ranges {
		settings = append(settings, Varied{Key: r.Key, Values: r.Values})
	}
	units := map[string]string{durationKey: "s"}
	for _, c := range p.cases[:min(len(p.cases), len(p.chosen))] { // the first point, under each protocol
		for _, entry := range c.Settings() {
			units[entry.Key] = entry.Unit
		}
	}
	units[generate.Section+"packet_rate"] = "packets/s"
	for _, v := range settings {
		// A value such as 2Mb has its own unit.
		if unit := units[v.Key]; unit != "" && !slices.ContainsFunc(v.Values, isWord) {
			title := analyze.Definition{Label: names.Setting(v.Name()), Unit: unit}.Title()
			names = names.With(analyze.Names{v.Name(): title})
		}
	}
	return names
}
