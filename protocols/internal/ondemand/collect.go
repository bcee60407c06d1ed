package ondemand

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// Copy is one copy of a request, with the way back that it offers.
type Copy struct {
	Request protocols.Packet
	Back    variant.Route
}

// Collector gathers at a target the copies of each request, as a [variant.Collection] says.
type Collector struct {
	*Hooked
	disjoint bool
	answer   func([]Copy)
	requests *Seen[*gathering]
}

type gathering struct {
	copies []Copy
	closed bool
}

// CollectBest returns AODV's collector, which answers one copy. It is nil if the variant collects nothing.
func (h *Hooked) CollectBest(memory trace.Time, answer func(*Copy)) *Collector {
	return h.newCollector(memory, false, func(copies []Copy) {
		routes := make([]variant.Route, len(copies))
		for i := range copies {
			routes[i] = copies[i].Back
		}
		chosen := max(0, h.Choose(&copies[0].Request, routes))
		answer(&copies[chosen])
	})
}

// CollectDisjoint returns AOMDV's collector, which answers each copy. It is nil if the variant collects nothing.
func (h *Hooked) CollectDisjoint(memory trace.Time, answer func(*Copy)) *Collector {
	return h.newCollector(memory, true, func(copies []Copy) {
		for i := range copies {
			answer(&copies[i])
		}
	})
}

func (h *Hooked) newCollector(memory trace.Time, disjoint bool, answer func([]Copy)) *Collector {
	wait := h.hooks.Collect.Wait
	if wait <= 0 {
		return nil
	}
	return &Collector{Hooked: h, disjoint: disjoint, answer: answer, requests: NewSeen[*gathering](h.node, max(memory, wait))}
}

// Add takes a copy of a request for this node. One that comes after the answer is ignored.
func (c *Collector) Add(request *protocols.Packet, back variant.Route) {
	id := IDOf(&request.Header)
	g, begun := c.requests.Find(id)
	if !begun {
		g = &gathering{}
		c.requests.Remember(id, g)
		c.node.After(c.hooks.Collect.Wait, func() { c.close(g) })
	}
	overlaps := func(earlier Copy) bool {
		return earlier.Request.PreviousHop == request.PreviousHop || earlier.Request.Header.FirstHop == request.Header.FirstHop
	}
	if g.closed || c.disjoint && slices.ContainsFunc(g.copies, overlaps) {
		return
	}
	g.copies = append(g.copies, Copy{*request, back})
	if len(g.copies) == c.hooks.Collect.Copies {
		c.close(g)
	}
}

func (c *Collector) close(g *gathering) {
	if g.closed {
		return
	}
	copies := g.copies
	g.closed, g.copies = true, nil
	slices.SortStableFunc(copies, func(a, b Copy) int { return betterFirst(a.Back, b.Back) })
	if done := c.hooks.Collect.Done; done != nil {
		requests := make([]protocols.Packet, len(copies))
		for i := range copies {
			requests[i] = copies[i].Request
		}
		copies = copies[:min(max(0, done(requests)), len(copies))]
	}
	if len(copies) > 0 {
		c.answer(copies)
	}
}
