package pcevaomdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aomdv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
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

// variant is one node's [ns2aomdv.Variant].
type variant struct {
	ns2aomdv.Stock
	node   protocols.Node
	params *params
	own    any // a variation, boxed once for all the packets that carry it
	// markedAt has the time at which each marked neighbour last reported a high V. That marks the paths learned until then.
	markedAt map[protocols.Address]trace.Time
}

func newVariant(node protocols.Node, p *params) *variant {
	v := &variant{node: node, params: p, own: variation(0), markedAt: map[protocols.Address]trace.Time{}}
	before, _ := node.Battery()
	ondemand.Every(node, p.core.HelloInterval, func() {
		left, _ := node.Battery()
		v.own, before = variationOf(before, left), left
	})
	return v
}

// Complete applies rule 2.
func (v *variant) Complete(p, _ *protocols.Packet, _ *ns2aomdv.Path) {
	p.Header.Extension = v.own
	p.Size += v.params.fieldBytes
}

// Relay applies rule 2: a packet carries the V of the node that last sent it.
func (v *variant) Relay(p *protocols.Packet) (trace.Time, bool) {
	p.Header.Extension = v.own
	return 0, true
}

// Admit applies rules 3 and 4.
func (v *variant) Admit(p *protocols.Packet) bool {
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

func (v *variant) note(neighbor protocols.Address, reported variation) {
	if reported > v.params.markThreshold {
		v.markedAt[neighbor] = v.node.Now()
	} else if _, marked := v.markedAt[neighbor]; marked && v.params.clearing {
		delete(v.markedAt, neighbor)
		v.node.Fired(clearing)
	}
}

func (v *variant) marked(path *ns2aomdv.Path) bool {
	at, found := v.markedAt[path.NextHop]
	return found && path.Learned <= at
}

// Choose applies rule 5.
func (v *variant) Choose(paths []ns2aomdv.Path) (index int, chose bool) {
	if len(paths) == 1 || !v.params.marking && !v.params.shortest {
		return 0, false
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
		return ofUnmarked, true
	}
	if ofAll > 0 {
		v.node.Fired(shortest)
	}
	return ofAll, true
}
