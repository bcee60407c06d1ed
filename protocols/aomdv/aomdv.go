// Package aomdv is Ad hoc On-demand Multipath Distance Vector routing as ns-2.35 runs it.
//
// Several things differ from what papers often assume, and are kept:
//   - Paths are node-disjoint, at most three, and at most one hop longer than the shortest.
//   - Data takes the first path learned. Spare paths are not refreshed, and die within 10 s.
//   - A failure at the MAC changes nothing. Only missing Hellos reveal a break, some 5 s later.
//   - A search waits at most 1 s for a reply, and pauses for 1 s after giving up.
//
// Two settings go beyond ns-2. With aomdv.link_feedback, a failure at the MAC removes the
// paths through that neighbour, the failed and queued data moves to a spare path if there is
// one, and no Hellos are sent. With aomdv.split, a source takes its paths in turn.
package aomdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aomdv"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Protocol returns AOMDV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:            "aomdv",
		Summary:         "up to three node-disjoint paths, with Hellos; as in ns-2.35",
		PacketType:      "AOMDV",
		BroadcastJitter: ns2aomdv.BroadcastJitter,
		Configure: func(r *setting.Reader) protocols.Factory {
			newRouter := configure(r)
			return func(node protocols.Node) protocols.Router { return newRouter(node, variant.Hooks{}) }
		},
	}
}

// Variant returns AOMDV as spec changes it. It takes AOMDV's settings beside its own.
func Variant(spec variant.Spec) protocols.Protocol { return spec.On(Protocol(), configure) }

func configure(r *setting.Reader) func(protocols.Node, variant.Hooks) protocols.Router {
	params := ns2aomdv.ReadParams(r)
	return func(node protocols.Node, hooks variant.Hooks) protocols.Router {
		return ns2aomdv.New(node, params, hooks)
	}
}
