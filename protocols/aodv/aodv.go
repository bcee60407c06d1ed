// Package aodv is Ad hoc On-demand Distance Vector routing as ns-2.35 runs it.
//
// That is not quite RFC 3561, and the differences move results, so they are kept:
//   - The first search for a destination floods at once; rings appear only after a route is lost.
//   - A search has no timer. It is retried by the next packet or half-second tick, floods four
//     times with a wait that grows linearly, and then pauses for 10 s.
//   - Routes live 10 s, and data refreshes only the route that it takes.
//   - A destination raises its sequence number for every reply.
//   - A break is always announced by broadcast, and an error empties the queue for its sender.
//   - Local repair leaves the sequence number alone, keeps answering requests, and times out late.
//   - There are no Hellos, rate limits, gratuitous replies or blacklists.
//
// One departure from ns-2: a packet that waits too long for a route is logged (TOUT), not lost unseen.
//
// With aodv.profile=glomosim it is GloMoSim 2.03's AODV instead, which follows an earlier draft: every
// search starts with expanding rings, on a timer; there is no local repair; and an error takes down
// the routes that it lists whatever their next hop.
package aodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aodv"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Protocol returns AODV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:       "aodv",
		Summary:    "one path per destination, found on demand; as in ns-2.35",
		PacketType: "AODV",
		Configure: func(r *setting.Reader) protocols.Factory {
			newRouter := configure(r)
			return func(node protocols.Node) protocols.Router { return newRouter(node, variant.Hooks{}) }
		},
	}
}

// Variant returns AODV as spec changes it. It takes AODV's settings beside its own, aodv.profile included.
func Variant(spec variant.Spec) protocols.Protocol { return spec.On(Protocol(), configure) }

func configure(r *setting.Reader) func(protocols.Node, variant.Hooks) protocols.Router {
	return ns2aodv.Configure(r, ns2aodv.NS2, setting.NS2)
}
