// Package direct is no routing at all, as ns-2's DumbAgent: each packet goes straight to its destination.
//
// It has no packets or timers of its own, never relays, hears of no broken link, and adds no IP header.
// So a run under it measures the radio and the MAC alone.
package direct

import (
	"iter"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Protocol returns direct.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:       "direct",
		Summary:    "no routing: one hop, straight to the destination; ns-2's DumbAgent",
		OnlyByName: true,
		Bare:       true,
		Configure: func(*setting.Reader) protocols.Factory {
			return func(node protocols.Node) protocols.Router { return router{node} }
		},
	}
}

type router struct{ node protocols.Node }

func (r router) Originate(p *protocols.Packet) { r.node.Send(*p, p.Destination, 0) }

// Receive and LinkFailed are never called, since no packet goes to a relay or asks for news of a failure.
func (r router) Receive(p *protocols.Packet)    { r.node.Drop(p, trace.NoRoute) }
func (r router) LinkFailed(p *protocols.Packet) { r.node.Drop(p, trace.LinkFailure) }

func (router) Held() iter.Seq[*protocols.Packet] { return func(func(*protocols.Packet) bool) {} }
