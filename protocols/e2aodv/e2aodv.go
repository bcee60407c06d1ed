// Package e2aodv is AODV in which a node stays silent in the later rings of a search if nobody used its
// rebroadcast. It is from Rupali Mahajan and Rupali Jagatap, "Energy Efficient Routing Protocols for Mobile Ad Hoc Networks".
//
// The rule numbers are those of docs/papers.md, which also says what had to be assumed.
// The protocol needs expanding rings, so it defaults to aodv.profile=glomosim.
package e2aodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aodv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const name = "e2aodv"

// The mechanisms.
const (
	silence   = name + ".silence"
	edgeNodes = name + ".edge_nodes"
	reset     = name + ".reset"
)

type params struct {
	silence, edgeNodes, reset bool
	entryLifetime             trace.Time
	fieldBytes                int32
}

// Protocol returns E2AODV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:       name,
		Summary:    "AODV in which a node whose rebroadcast went unused sits out the later rings",
		PacketType: "AODV",
		Mechanisms: []string{silence, edgeNodes, reset},
		Configure: func(r *setting.Reader) protocols.Factory {
			p := readParams(r)
			newRouter := ns2aodv.Configure(r, ns2aodv.GloMoSim, setting.Paper)
			return func(node protocols.Node) protocols.Router { return newRouter(node, newHooks(node, p)) }
		},
	}
}

func readParams(r *setting.Reader) *params {
	s := ondemand.Section{Reader: r, Name: name, Source: setting.Assumed}
	return &params{
		silence:       s.Mechanism(silence, "a node with both flags clear does not rebroadcast"),
		edgeNodes:     s.Mechanism(edgeNodes, "a node at the edge of one ring relays in the next"),
		reset:         s.Mechanism(reset, "a reply, break or error removes a pair's flags"),
		entryLifetime: s.Span("entry_lifetime", "10", "life of the flags after the node's last rebroadcast (or 3, 30, 300)"),
		fieldBytes:    s.FieldBytes(),
	}
}
