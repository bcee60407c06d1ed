package infer

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/layout"
)

// The weights of doubtful evidence, as in [layout.Constraint].
const (
	guessedLength = 4
	oneMiss       = 1
)

// radio is the two ranges that a layout is fitted to, in metres.
type radio struct {
	decode, sense float64
	// provisional says that decode is only the longest length so far, which an unmeasured link may pass.
	provisional bool
}

// problem states the evidence for the solver. Evidence on sensing is left out if r.sense is 0;
// otherwise near must be a layout that shows which pairs are too far apart to matter.
func (s *Survey) problem(r radio, near layout.Layout) *layout.Problem {
	const clearance = 1.2
	p := &layout.Problem{
		Nodes: len(s.unknown), Range: r.decode, Occupied: s.occupied,
		Clearance: clearance * max(r.sense, defaultSenseRange, senseRatio*r.decode),
		Unheard:   func(a, b int) float64 { return oneMiss * float64(s.misses[a*len(s.unknown)+b]) },
	}
	add := func(nodes pair, kind layout.Kind, metres, weight float64) {
		p.Constraints = append(p.Constraints, s.constraint(nodes, kind, metres, weight))
	}
	for _, link := range s.fitted {
		if r.provisional {
			add(link.pair, layout.AtMost, r.decode, oneMiss)
		} else {
			add(link.pair, layout.AtMost, r.decode, layout.Certain)
		}
		switch {
		case link.sure:
			add(link.pair, layout.Exactly, link.metres, layout.Certain)
		case !math.IsNaN(link.metres):
			add(link.pair, layout.Exactly, link.metres, guessedLength)
		}
	}
	for _, link := range s.sensedLengths {
		add(link.pair, layout.Exactly, link.metres, guessedLength)
	}
	for _, miss := range s.anchorMisses {
		add(miss.pair, layout.AtLeast, r.decode, oneMiss*float64(miss.count))
	}
	for _, e := range s.sensings {
		switch {
		case r.sense == 0 || e.isGiven():
		case e.sensed:
			add(e.pair, layout.AtMost, r.sense, e.weight)
		case s.distance(e.pair, near) < 2*r.sense:
			add(e.pair, layout.AtLeast, r.sense, e.weight)
		}
	}
	return p
}

// thinLinks keeps enough of the many links between one node and the places of a moving one.
func thinLinks(links []*measuredLink) (kept []*measuredLink) {
	const enough = 24
	type kind struct {
		span
		measured bool
	}
	var kinds []kind
	byKind := map[kind][]*measuredLink{}
	for _, link := range links {
		ends := link.span()
		k := kind{span{a: ends.a, b: ends.b}, !math.IsNaN(link.metres)}
		if byKind[k] == nil {
			kinds = append(kinds, k)
		}
		byKind[k] = append(byKind[k], link)
	}
	for _, k := range kinds {
		kept = append(kept, evenly(byKind[k], enough)...)
	}
	return kept
}

// countMisses fills in, for each two unknown nodes that never heard each other, how many broadcasts they missed.
func (s *Survey) countMisses() {
	n := len(s.unknown)
	s.misses = make([]uint8, n*n)
	counted := make([]int, n)
	for _, t := range s.broadcasts {
		if t.from.isGiven() || counted[t.from.index] == mostMisses {
			continue
		}
		counted[t.from.index]++
		for _, node := range s.unknown {
			if a, b := t.from.index, node.index; node.isAlive(t.start+t.airtime) && s.misses[a*n+b] < mostMisses {
				s.misses[a*n+b]++
				s.misses[b*n+a] = s.misses[a*n+b]
			}
		}
	}
	for _, link := range slices.Concat(s.links, s.collidingLinks()) {
		if a, b := link.a.index, link.b.index; !link.a.isGiven() && !link.b.isGiven() {
			s.misses[a*n+b], s.misses[b*n+a] = 0, 0
		}
	}
}

// anchorMiss is a place at which a given node and an unknown one missed each other's broadcasts.
type anchorMiss struct {
	pair
	count int
}

// findAnchorMisses keeps one place in each cell of a grid, and none beside a place at which the node was in touch.
func (s *Survey) findAnchorMisses(radioRange float64) {
	const mostPairs, fewestFrames = 1_000_000, 100
	type cell struct {
		node *site
		x, y int
	}
	contacts, touched := map[*site]trace.Position{}, map[cell]bool{}
	cellOf := func(node *site, p trace.Position) cell {
		size := radioRange / 4
		if _, inTouch := contacts[node]; inTouch {
			size = radioRange / 8
		}
		return cell{node, int(math.Floor(p.X / size)), int(math.Floor(p.Y / size))}
	}
	for _, link := range slices.Concat(s.links, s.collidingLinks()) {
		if node, anchor := link.unknownFirst(); anchor.isGiven() {
			contacts[node] = anchor.given(link.at)
			touched[cellOf(node, contacts[node])] = true
		}
	}
	places := map[cell]int{}
	for _, t := range evenly(s.broadcasts, max(fewestFrames, mostPairs/len(s.all))) {
		for _, listener := range s.all {
			p := pair{t.from, listener, t.start}
			if p.a.isGiven() == p.b.isGiven() || !listener.isAlive(t.start+t.airtime) {
				continue
			}
			node, anchor := p.unknownFirst()
			at := anchor.given(p.at)
			contact, inTouch := contacts[node]
			key := cellOf(node, at)
			if inTouch && at.Distance(contact) > 2*radioRange || touched[key] {
				continue
			}
			if place, known := places[key]; known {
				s.anchorMisses[place].count = min(mostMisses, s.anchorMisses[place].count+1)
			} else {
				places[key], s.anchorMisses = len(s.anchorMisses), append(s.anchorMisses, anchorMiss{p, 1})
			}
		}
	}
}
