// Package elaaodv is energy- and load-aware AODV with a primary and a secondary path. It is from
// S. Heera and N. Anand Reddy, "A Singular Energy and Load Aware Node-Disjoint Multiple Paths Scheme".
//
// The rule numbers are those of docs/papers.md, which also says what had to be assumed.
// Searches are timed as in ns-2's AODV, whatever aodv.profile says.
package elaaodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aodv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/internal/pairpaths"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const name = "ela-aodv"

// The mechanisms.
const (
	energyCheck = name + ".energy_check"
	laterCopies = name + ".later_copies"
	ranking     = name + ".ranking"
	loadCheck   = name + ".load_check"
	secondary   = name + ".secondary"
)

type params struct {
	core pairpaths.Params

	energyCheck, laterCopies, ranking, loadCheck, secondary bool

	rateConstant    trace.Time
	leastRate       trace.BitRate
	loadWindow      trace.Time
	energyThreshold float64
	loadThreshold   float64
	collection      trace.Time
	primaryByLoad   bool
	fieldBytes      int32
}

// Protocol returns ELA-AODV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:         name,
		Summary:      "AODV with a primary path chosen by its relays' lifetimes, and a disjoint spare",
		PacketType:   "AODV",
		ReadsBattery: true,
		Mechanisms:   []string{energyCheck, laterCopies, ranking, loadCheck, secondary},
		Configure: func(r *setting.Reader) protocols.Factory {
			p := readParams(r)
			return func(node protocols.Node) protocols.Router { return newRouter(node, p) }
		},
	}
}

func readParams(r *setting.Reader) *params {
	s := ondemand.Section{Reader: r, Name: name, Source: setting.Assumed}
	p := &params{
		energyCheck: s.Mechanism(energyCheck, "a relay below energy_threshold drops requests"),
		laterCopies: s.Mechanism(laterCopies, "a relay also forwards a later copy that came a less loaded way"),
		ranking:     s.Mechanism(ranking, "the primary is the best copy, and not the first"),
		loadCheck:   s.Mechanism(loadCheck, "a relay at load_threshold drops replies"),
		secondary:   s.Mechanism(secondary, "a second path takes over after a break"),

		rateConstant:    s.From(setting.Paper).Span("rate_constant", "2", "k, the memory of the rate estimate"),
		leastRate:       r.Rate(s.Spec("least_rate", "5", "", "first and lowest rate estimate"), 1e-6, 1e9),
		loadWindow:      s.Span("load_window", "1", "time over which the channel's busy share is the load"),
		energyThreshold: s.Number("energy_threshold", "0.1", "", "share of the battery that a relay must have", 0, 1),
		loadThreshold:   s.Number("load_threshold", "0.8", "", "load at which a relay drops replies (or 0.95)", 0, 1),
		collection:      s.Span("collection_time", "50ms", "how long the destination collects copies"),
		primaryByLoad:   r.Choice(s.Spec("primary", "cost", "", "what the primary has least of"), "cost", "load") == "load",
		fieldBytes:      s.FieldBytes(),
	}
	p.core = pairpaths.Params{
		Params: ns2aodv.ReadSearchParams(r), LikeAODV: true, RequestSize: ns2aodv.RequestSize + 3*p.fieldBytes, // Pcost, Mcost, PI
		AddedDataBytes: p.fieldBytes, AddedErrorBytes: 2 * p.fieldBytes, // the path's id; that and its source
	}
	return p
}
