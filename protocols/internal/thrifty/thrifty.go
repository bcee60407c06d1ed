// Package thrifty is AODV in which a node with a low battery relays no request. It is the manual's example.
package thrifty

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aodv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const abstain = "thrifty.abstain"

// Protocol returns thrifty AODV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name: "thrifty", Summary: "AODV that spares low batteries", PacketType: "AODV",
		ReadsBattery: true, Mechanisms: []string{abstain},
		Configure: func(r *setting.Reader) protocols.Factory {
			s := ondemand.Section{Reader: r, Name: "thrifty", Source: setting.Assumed}
			on := s.Mechanism(abstain, "a node below its reserve relays no request")
			reserve := s.Number("reserve", "0.3", "", "share of the battery that a relay must have", 0, 1)
			newRouter := ns2aodv.Configure(r, ns2aodv.NS2, setting.NS2)
			return func(node protocols.Node) protocols.Router {
				return newRouter(node, variant{node: node, on: on, reserve: reserve})
			}
		},
	}
}

type variant struct {
	ondemand.PlainFlood
	node    protocols.Node
	on      bool
	reserve float64
}

func (v variant) MayRebroadcast(*protocols.Packet) bool {
	if v.on && ondemand.ChargeShare(v.node) < v.reserve {
		v.node.Fired(abstain)
		return false
	}
	return true
}
