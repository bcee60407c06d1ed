package infer

import (
	"maps"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/layout"
)

// site is where a node is: on a given path, or at a point of a layout.
type site struct {
	id trace.NodeID
	// legs begin at starts. A node that is to be estimated has none.
	legs   []trace.Leg
	starts []trace.Time
	index  int // in a layout
	diedAt trace.Time
	// metered says that the node has a battery, and so N lines.
	metered bool
}

func (s *site) isGiven() bool { return s.legs != nil }

// isStill reports whether the node never changes place.
func (s *site) isStill() bool { return len(s.legs) <= 1 }

func (s *site) isAlive(t trace.Time) bool { return s.diedAt == 0 || t < s.diedAt }

func (s *site) legIndex(t trace.Time) int {
	next := sort.Search(len(s.starts), func(i int) bool { return s.starts[i] > t })
	return max(0, next-1)
}

func (s *site) legAt(t trace.Time) *trace.Leg { return &s.legs[s.legIndex(t)] }

// given returns a given node's position.
func (s *site) given(t trace.Time) trace.Position { return s.legAt(t).At(t) }

// isMoving reports whether the node is under way at t.
func (s *site) isMoving(t trace.Time) bool { return !s.isStill() && s.legAt(t).Arrival() > t }

// drift returns how many metres the rounded speed of an M line may have put the node off by t.
func (s *site) drift(t trace.Time) float64 {
	if !s.isMoving(t) {
		return 0
	}
	return driftPerSec * (t - s.starts[s.legIndex(t)]).Seconds()
}

// sites are all the nodes whose frames count.
type sites struct {
	all     []*site
	byID    map[trace.NodeID]*site
	unknown []*site // by index
	// height is that of the estimated nodes: the median of the given ones.
	height   float64
	occupied *r2.Box // by the given paths
}

// newSites leaves out the nodes whose tracks are only approximate.
func (r *Result) newSites(placed *trace.Scenario, unplaced []trace.NodeID) sites {
	s := sites{byID: map[trace.NodeID]*site{}}
	var heights []float64
	for _, node := range placed.Nodes {
		s.byID[node.ID] = &site{id: node.ID, legs: []trace.Leg{trace.Standing(node.Start)}, starts: []trace.Time{0}}
		s.occupy(node.Start)
		heights = append(heights, node.Start.Z)
	}
	s.height = orZero(median(heights))
	for _, move := range placed.Moves {
		if node := s.byID[move.Node]; node != nil {
			node.follow(move)
			s.occupy(move.Target)
		}
	}
	for _, id := range r.Estimated {
		delete(s.byID, id)
	}
	for index, id := range unplaced {
		s.byID[id] = &site{id: id, index: index}
		s.unknown = append(s.unknown, s.byID[id])
	}
	for _, id := range slices.Sorted(maps.Keys(s.byID)) {
		node := s.byID[id]
		if seen := r.run.nodes[id]; seen != nil {
			node.diedAt, node.metered = seen.meter.diedAt, seen.meter.fitted
		}
		s.all = append(s.all, node)
	}
	return s
}

func (s *site) follow(move trace.Move) {
	last := &s.legs[len(s.legs)-1]
	if next := last.Then(move); next != *last {
		s.legs, s.starts = append(s.legs, next), append(s.starts, move.At)
	}
}

func (s *sites) occupy(p trace.Position) {
	if s.occupied == nil {
		s.occupied = &r2.Box{Min: onGround(p), Max: onGround(p)}
	}
	*s.occupied = layout.Cover(*s.occupied, onGround(p))
}

func onGround(p trace.Position) r2.Vec { return r2.Vec{X: p.X, Y: p.Y} }

// position returns where node is at t. The layout l may be nil for a given node.
func (s *sites) position(node *site, t trace.Time, l layout.Layout) trace.Position {
	if node.isGiven() {
		return node.given(t)
	}
	return trace.Position{X: l[node.index].X, Y: l[node.index].Y, Z: s.height}
}

// pair is two nodes at one time.
type pair struct {
	a, b *site
	at   trace.Time
}

func (p pair) isGiven() bool { return p.a.isGiven() && p.b.isGiven() }

func (p pair) isStill() bool { return p.a.isStill() && p.b.isStill() }

func (p pair) drift() float64 { return p.a.drift(p.at) + p.b.drift(p.at) }

func (p pair) unknownFirst() (first, second *site) {
	if p.a.isGiven() {
		return p.b, p.a
	}
	return p.a, p.b
}

// span names a distance. It is the same for two times if neither node has moved.
type span struct {
	a, b     *site
	atA, atB trace.Position
}

func (p pair) span() span {
	s := span{a: p.a, b: p.b}
	if p.b.id < p.a.id {
		s.a, s.b = p.b, p.a
	}
	if !s.a.isStill() {
		s.atA = s.a.given(p.at)
	}
	if !s.b.isStill() {
		s.atB = s.b.given(p.at)
	}
	return s
}

func (s *sites) distance(p pair, l layout.Layout) float64 {
	return s.position(p.a, p.at, l).Distance(s.position(p.b, p.at, l))
}

// constraint says something of p's distance to the solver, which works on the ground. One of the nodes must be unknown.
func (s *sites) constraint(p pair, kind layout.Kind, metres, weight float64) layout.Constraint {
	p.a, p.b = p.unknownFirst()
	c := layout.Constraint{Node: p.a.index, Other: p.b.index, Kind: kind, Metres: metres, Weight: weight}
	if p.b.isGiven() {
		anchor := p.b.given(p.at)
		rise := anchor.Z - s.height
		c.Other, c.At, c.Metres = layout.Fixed, onGround(anchor), math.Sqrt(max(0, metres*metres-rise*rise))
	}
	return c
}

// evenly returns at most count of items, spread over all of them.
func evenly[T any](items []T, count int) []T {
	if len(items) <= count {
		return items
	}
	chosen := make([]T, count)
	for i := range chosen {
		chosen[i] = items[i*len(items)/count]
	}
	return chosen
}
