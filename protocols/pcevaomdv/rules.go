package pcevaomdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// variation is V: the per cent of its energy that a node used in the last Hello interval.
type variation float64

// variationOf applies eq. 4 and 5 (rule 1).
func variationOf(before, after trace.Joules) variation {
	if before <= 0 {
		return 0
	}
	return variation(100 * (before - after) / before)
}

// rules is one node's state.
type rules struct {
	node   protocols.Node
	params *params
	own    any // a variation, boxed once for all the packets that carry it
	// markedAt has the time at which each marked neighbour last reported a high V. That marks the paths learned until then.
	markedAt map[protocols.Address]trace.Time
}

func newHooks(node protocols.Node, p *params) variant.Hooks {
	v := &rules{node: node, params: p, own: variation(0), markedAt: map[protocols.Address]trace.Time{}}
	before, _ := node.Battery()
	ondemand.Every(node, p.core.HelloInterval, func() {
		left, _ := node.Battery()
		v.own, before = variationOf(before, left), left
	})
	return variant.Hooks{Extend: v.extend, Admit: v.admit, Relay: v.relay, Choose: v.choose}
}

// extend applies rule 2.
func (v *rules) extend(p *protocols.Packet, _ variant.Cause) variant.Decision {
	p.Header.Extension = v.own
	p.Size += v.params.fieldBytes
	return variant.Decision{}
}

// relay applies rule 2: a packet carries the V of the node that last sent it.
func (v *rules) relay(p *protocols.Packet) variant.Decision {
	p.Header.Extension = v.own
	return variant.Decision{}
}

// admit applies rules 3 and 4.
func (v *rules) admit(p *protocols.Packet) bool {
	h, self := &p.Header, v.node.Address()
	if v.params.marking {
		v.note(p.PreviousHop, h.Extension.(variation))
	}
	relays := h.Message != trace.Hello && h.Origin != self && h.Target != self
	if relays && v.params.dropping && v.own.(variation) > v.params.dropThreshold {
		v.node.Fired(dropping)
		return false
	}
	return true
}

func (v *rules) note(neighbor protocols.Address, reported variation) {
	if reported > v.params.markThreshold {
		v.markedAt[neighbor] = v.node.Now()
	} else if _, marked := v.markedAt[neighbor]; marked && v.params.clearing {
		delete(v.markedAt, neighbor)
		v.node.Fired(clearing)
	}
}

func (v *rules) marked(path *variant.Route) bool {
	at, found := v.markedAt[path.NextHop]
	return found && path.Learned <= at
}

// choose applies rule 5.
func (v *rules) choose(_ *protocols.Packet, paths []variant.Route) int {
	if len(paths) == 1 || !v.params.marking && !v.params.shortest {
		return variant.NoChoice
	}
	ofAll, ofUnmarked := 0, -1
	beats := func(i, other int) bool { return other < 0 || v.params.shortest && paths[i].Hops < paths[other].Hops }
	for i := range paths {
		if beats(i, ofAll) {
			ofAll = i
		}
		if beats(i, ofUnmarked) && !v.marked(&paths[i]) {
			ofUnmarked = i
		}
	}
	if ofUnmarked >= 0 && ofUnmarked != ofAll {
		v.node.Fired(marking)
		return ofUnmarked
	}
	if ofAll > 0 {
		v.node.Fired(shortest)
	}
	return ofAll
}
