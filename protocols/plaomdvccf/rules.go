package plaomdvccf

import (
	"cmp"
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// ccf is the consolidated cost function of a node, or what a request or reply carries for a path.
type ccf float64

// cost applies rule 1.
func (p *params) cost(chargeShare float64, waiting, limit int) ccf {
	return ccf((float64(p.energyWeight*(1-chargeShare)) + p.queueWeight*float64(waiting)/float64(limit)) * p.scale)
}

// combine applies rule 2, or its mirror in rule 4.
func (p *params) combine(path, node ccf) ccf {
	if p.intended {
		return max(path, node)
	}
	return min(path, node)
}

// sign turns a CCF into a score, of which the highest is the best, and back.
func (p *params) sign() float64 {
	if p.intended {
		return -1
	}
	return 1
}

// unbeaten is what combine leaves alone, and what ranks first.
func (p *params) unbeaten() ccf {
	if p.intended {
		return 0
	}
	return ccf(math.Inf(1))
}

// rules is one node's state.
type rules struct {
	node   protocols.Node
	params *params
}

func newHooks(node protocols.Node, p *params) variant.Hooks {
	v := &rules{node: node, params: p}
	hooks := variant.Hooks{Extend: v.extend, Relay: v.relay, Rank: v.rank, Choose: v.choose, OnlyTargetAnswers: p.core.OnlyTargetAnswers != ""}
	if p.collection { // rule 3
		hooks.Collect = variant.Collection{Wait: p.collectionTime, Copies: p.copies, Done: func(copies []protocols.Packet) int {
			node.Fired(collection)
			return len(copies)
		}}
	}
	return hooks
}

func (v *rules) ownCost() ccf {
	waiting, limit := v.node.QueueLength()
	return v.params.cost(variant.Charge(v.node), waiting, limit)
}

func carried(p *protocols.Packet) ccf { return p.Header.Extension.(ccf) }

// extend applies rules 2 and 3.
func (v *rules) extend(p *protocols.Packet, cause variant.Cause) variant.Decision {
	switch {
	case p.Header.Message == trace.Hello:
		return variant.Decision{}
	case cause.Request == nil:
		p.Header.Extension = v.ownCost()
	case cause.Known == nil:
		p.Header.Extension = cause.Request.Header.Extension
	default:
		soFar := v.params.combine(carried(cause.Request), v.ownCost())
		p.Header.Extension = v.params.combine(soFar, ccf(v.params.sign()*cause.Known.Score))
	}
	p.Size += v.params.fieldBytes
	return variant.Decision{}
}

// rank puts a direct link first. Its CCF is the source's own, which no other path from there can beat, and a Hello carries none.
func (v *rules) rank(p *protocols.Packet) float64 {
	if p.Header.Hops == 0 {
		return v.params.sign() * float64(v.params.unbeaten())
	}
	return v.params.sign() * float64(carried(p))
}

// relay applies rules 2 and 4.
func (v *rules) relay(p *protocols.Packet) variant.Decision {
	if p.Header.Message != trace.Request {
		return variant.Decision{}
	}
	if v.params.inactiveNodes && variant.Charge(v.node) < v.params.energyThreshold {
		v.node.Fired(inactiveNodes)
		return variant.Decision{Refuse: true}
	}
	own := v.ownCost()
	p.Header.Extension = v.params.combine(carried(p), own)
	if v.params.delayRequests {
		return variant.Decision{Delay: trace.Seconds(float64(own))}
	}
	return variant.Decision{}
}

// choose applies rule 3. The paths stay in order of arrival, so that a reply goes back the way that was measured.
func (v *rules) choose(_ *protocols.Packet, paths []variant.Route) (index int) {
	if !v.params.ranking {
		return variant.NoChoice
	}
	for i, path := range paths {
		if cmp.Or(cmp.Compare(paths[index].Score, path.Score), cmp.Compare(path.Hops, paths[index].Hops)) < 0 {
			index = i
		}
	}
	if index > 0 {
		v.node.Fired(ranking)
	}
	return index
}
