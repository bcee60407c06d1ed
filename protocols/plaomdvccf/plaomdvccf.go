// Package plaomdvccf is AOMDV with paths ranked by a consolidated cost of energy and queue length. It is PL-AOMDV
// from Benakappa S M and Subramanya S S, "PL-AOMDV: An Enhanced Energy Efficient Multipath Routing for MANETs".
//
// The rule numbers are those of docs/papers.md, which also says what had to be assumed.
// As printed, and so by default, drained and busy paths win; pl-aomdv-ccf.reading=intended turns that round.
package plaomdvccf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aomdv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const name = "pl-aomdv-ccf"

// The mechanisms.
const (
	inactiveNodes   = name + ".inactive_nodes"
	destinationOnly = name + ".destination_only"
	collection      = name + ".collection"
	ranking         = name + ".ranking"
	anyLength       = name + ".any_length"
)

type params struct {
	core *ns2aomdv.Params

	inactiveNodes, collection, ranking bool

	intended, delayRequests          bool
	energyWeight, queueWeight, scale float64
	energyThreshold                  float64
	copies                           int
	collectionTime                   trace.Time
	fieldBytes                       int32
}

// Protocol returns Benakappa and Subramanya's PL-AOMDV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:            name,
		Summary:         "AOMDV with paths ranked by a cost of spent energy and queue length",
		PacketType:      "AOMDV",
		BroadcastJitter: ns2aomdv.BroadcastJitter,
		ReadsBattery:    true,
		Mechanisms:      []string{inactiveNodes, destinationOnly, collection, ranking, anyLength},
		Configure: func(r *setting.Reader) protocols.Factory {
			p := readParams(r)
			return func(node protocols.Node) protocols.Router {
				return ns2aomdv.New(node, p.core, newHooks(node, p))
			}
		},
	}
}

func readParams(r *setting.Reader) *params {
	s := ondemand.Section{Reader: r, Name: name, Source: setting.Assumed}
	paper := s.From(setting.Paper)
	onlyDestination := s.Mechanism(destinationOnly, "a relay with a route passes a request on, and does not answer")
	waived := s.Mechanism(anyLength, "aomdv.max_extra_hops is waived")
	p := &params{
		inactiveNodes: s.Mechanism(inactiveNodes, "a node below energy_threshold relays no request"),
		collection:    s.Mechanism(collection, "the destination collects copies, and answers the best first"),
		ranking:       s.Mechanism(ranking, "data takes the path with the best CCF"),

		intended: r.Choice(paper.Spec("reading", "printed", "", "whether the highest or the lowest cost wins"),
			"printed", "intended") == "intended",
		delayRequests:   s.Switch("delay_requests", "false", "each rebroadcast waits for the relay's CCF in seconds"),
		energyWeight:    paper.Number("energy_weight", "0.5", "", "weight of the share of the battery spent", 0, 1),
		queueWeight:     paper.Number("queue_weight", "0.5", "", "weight of the share of the queue in use", 0, 1),
		scale:           paper.Number("scale", "0.01", "", "factor on the weighted sum", 1e-9, 100),
		energyThreshold: s.Number("energy_threshold", "0.1", "", "share of the battery that a relay must have", 0, 1),
		copies:          r.Int(paper.Spec("copies", "3", "", "node-disjoint copies that end the collection"), 1, 64),
		collectionTime:  s.Span("collection_time", "50ms", "longest collection"),
		fieldBytes:      s.FieldBytes(),
		core:            ns2aomdv.ReadParams(r),
	}
	if onlyDestination {
		p.core.OnlyTargetAnswers = destinationOnly
	}
	if waived {
		p.core.AnyLength = anyLength
	}
	if p.ranking && p.core.Split {
		r.Warnf("%s chooses its own path, so %s has no effect on it", name, ns2aomdv.SplitKey)
	}
	return p
}
