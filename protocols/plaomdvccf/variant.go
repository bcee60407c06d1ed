package plaomdvccf

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aomdv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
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

// order sorts the better path first.
func (p *params) order(a, b ccf) int {
	if p.intended {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(b, a)
}

// unbeaten is what combine leaves alone, and order puts first.
func (p *params) unbeaten() ccf {
	if p.intended {
		return 0
	}
	return ccf(math.Inf(1))
}

// gathering is the destination's collection for one request.
type gathering struct {
	copies []protocols.Packet
	closed bool
}

// variant is one node's [ns2aomdv.Variant].
type variant struct {
	ns2aomdv.Stock
	node       protocols.Node
	params     *params
	gatherings *ondemand.Seen[*gathering]
	answer     func(request *protocols.Packet)
}

func newVariant(node protocols.Node, p *params) *variant {
	return &variant{node: node, params: p, gatherings: ondemand.NewSeen[*gathering](node, p.core.RequestMemory)}
}

func (v *variant) ownCost() ccf {
	waiting, limit := v.node.QueueLength()
	return v.params.cost(ondemand.ChargeShare(v.node), waiting, limit)
}

func carried(p *protocols.Packet) ccf { return p.Header.Extension.(ccf) }

// Complete applies rules 2 and 3.
func (v *variant) Complete(p, request *protocols.Packet, known *ns2aomdv.Path) {
	switch {
	case p.Header.Message == trace.Hello:
		return
	case request == nil:
		p.Header.Extension = v.ownCost()
	case known == nil:
		p.Header.Extension = request.Header.Extension
	default:
		p.Header.Extension = v.params.combine(v.params.combine(carried(request), v.ownCost()), ccf(known.Score))
	}
	p.Size += v.params.fieldBytes
}

// Score puts a direct link first. Its CCF is the source's own, which no other path from there can beat, and a Hello carries none.
func (v *variant) Score(p *protocols.Packet) float64 {
	if p.Header.Hops == 0 {
		return float64(v.params.unbeaten())
	}
	return float64(carried(p))
}

// Relay applies rules 2 and 4.
func (v *variant) Relay(p *protocols.Packet) (delay trace.Time, may bool) {
	if p.Header.Message != trace.Request {
		return 0, true
	}
	if v.params.inactiveNodes && ondemand.ChargeShare(v.node) < v.params.energyThreshold {
		v.node.Fired(inactiveNodes)
		return 0, false
	}
	own := v.ownCost()
	p.Header.Extension = v.params.combine(carried(p), own)
	if v.params.delayRequests {
		delay = trace.Seconds(float64(own))
	}
	return delay, true
}

// Collect applies rule 3.
func (v *variant) Collect(request *protocols.Packet) bool {
	if !v.params.collection {
		return false
	}
	id := ondemand.IDOf(&request.Header)
	g, begun := v.gatherings.Find(id)
	if !begun {
		g = &gathering{}
		v.gatherings.Remember(id, g)
		v.node.After(v.params.collectionTime, func() { v.close(g) })
	}
	overlaps := slices.ContainsFunc(g.copies, func(p protocols.Packet) bool {
		return p.PreviousHop == request.PreviousHop || p.Header.FirstHop == request.Header.FirstHop
	})
	if !g.closed && !overlaps {
		if g.copies = append(g.copies, *request); len(g.copies) == v.params.copies {
			v.close(g)
		}
	}
	return true
}

func (v *variant) close(g *gathering) {
	if g.closed {
		return
	}
	v.node.Fired(collection)
	slices.SortStableFunc(g.copies, func(a, b protocols.Packet) int {
		return cmp.Or(v.params.order(carried(&a), carried(&b)), cmp.Compare(a.Header.Hops, b.Header.Hops))
	})
	for i := range g.copies {
		v.answer(&g.copies[i])
	}
	g.closed, g.copies = true, nil
}

// Choose applies rule 3. The paths stay in order of arrival, so that a reply goes back the way that was measured.
func (v *variant) Choose(paths []ns2aomdv.Path) (index int, chose bool) {
	if !v.params.ranking {
		return 0, false
	}
	for i, path := range paths {
		if cmp.Or(v.params.order(ccf(path.Score), ccf(paths[index].Score)), cmp.Compare(path.Hops, paths[index].Hops)) < 0 {
			index = i
		}
	}
	if index > 0 {
		v.node.Fired(ranking)
	}
	return index, true
}
