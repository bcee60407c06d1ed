// Package pcevaomdv is AOMDV that steers data away from neighbours whose energy is falling fast. It is from
// Aouiz, Boukli Hacene, Lorenz and Gilg, "Network Life Time maximization of the AOMDV Protocol Using Nodes
// Energy Variation", 2018, doi:10.5296/npa.v10i2.13322.
//
// The rule numbers are those of docs/papers.md, which also says what had to be assumed.
package pcevaomdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aomdv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const name = "pcev-aomdv"

// The mechanisms.
const (
	dropping = name + ".dropping"
	marking  = name + ".marking"
	clearing = name + ".clearing"
	shortest = name + ".shortest"
)

type params struct {
	core *ns2aomdv.Params

	dropping, marking, clearing, shortest bool

	dropThreshold, markThreshold variation
	fieldBytes                   int32
}

// Protocol returns PCEV-AOMDV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:            name,
		Summary:         "AOMDV that avoids neighbours whose energy is falling fast",
		PacketType:      "AOMDV",
		BroadcastJitter: ns2aomdv.BroadcastJitter,
		ReadsBattery:    true,
		Mechanisms:      []string{dropping, marking, clearing, shortest},
		Configure: func(r *setting.Reader) protocols.Factory {
			p := readParams(r)
			return func(node protocols.Node) protocols.Router { return ns2aomdv.New(node, p.core, newHooks(node, p)) }
		},
	}
}

func readParams(r *setting.Reader) *params {
	s := ondemand.Section{Reader: r, Name: name, Source: setting.Paper}
	p := &params{
		dropping:      s.Mechanism(dropping, "a relay above drop_threshold drops requests and replies"),
		marking:       s.Mechanism(marking, "data avoids paths through a neighbour above mark_threshold"),
		clearing:      s.From(setting.Assumed).Switch("clearing", "true", "a neighbour's next low V clears its marks; as printed, nothing does"),
		shortest:      s.Mechanism(shortest, "data takes the shortest path, and not the first"),
		dropThreshold: variation(s.Number("drop_threshold", "10", "%", "own V above which a relay drops", 0, 100)),
		markThreshold: variation(s.Number("mark_threshold", "0.5", "%", "neighbour's V above which its paths are marked", 0, 100)),
		fieldBytes:    s.FieldBytes(),
		core:          ns2aomdv.ReadParams(r),
	}
	if (p.marking || p.shortest) && p.core.Split {
		r.Warnf("%s chooses its own path, so %s has no effect on it", name, ns2aomdv.SplitKey)
	}
	return p
}
