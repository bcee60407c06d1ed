// Package layout finds positions on a plane from what is known of the distances between them.
//
// Nodes are placed one by one where the circles around their neighbours meet (grow.go), and moved by least squares
// (relax.go). A part that fits badly is taken out and placed again (repair.go).
package layout

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Kind is what a Constraint says of a distance.
type Kind uint8

// The kinds.
const (
	Exactly Kind = iota
	AtMost
	AtLeast
)

// Fixed is the Other of a Constraint that ends at a known point.
const Fixed = -1

// Certain is the Weight of a Constraint that no layout may break.
const Certain = math.MaxFloat64

// Tolerance is how many metres a measured length may be off.
const Tolerance = 2

// Constraint is one fact about the distance from Node to Other, or to At if Other is Fixed.
type Constraint struct {
	Node, Other int
	At          r2.Vec
	Kind        Kind
	Metres      float64
	// Weight is about the logarithm of the odds that the fact is true.
	Weight float64
}

// Problem is what is known of the nodes 0 to Nodes-1.
type Problem struct {
	Nodes       int
	Constraints []Constraint
	// Unheard returns the Weight with which two nodes are at least Range apart, or 0. Most pairs are, so they are not listed.
	Unheard func(a, b int) float64
	Range   float64
	// Groups that nothing ties to a fixed point are put Clearance away from each other, and from Occupied if it is set.
	Clearance float64
	Occupied  *r2.Box
}

// Layout has a position for each node.
type Layout []r2.Vec

// Error returns the metres by which l breaks c. It is negative if the distance is too short.
func (l Layout) Error(c *Constraint) float64 { return c.errorAt(distance(l[c.Node], l.farEnd(c))) }

func (l Layout) farEnd(c *Constraint) r2.Vec {
	if c.Other == Fixed {
		return c.At
	}
	return l[c.Other]
}

func (c *Constraint) errorAt(metres float64) float64 {
	switch excess := metres - c.Metres; c.Kind {
	case AtMost:
		return max(0, excess)
	case AtLeast:
		return min(0, excess)
	default:
		return excess
	}
}

// ties reports whether c keeps its ends from drifting apart.
func (c *Constraint) ties() bool { return c.Kind != AtLeast }

// distance is several times as fast as r2.Norm, which guards against overflow.
func distance(a, b r2.Vec) float64 { return math.Sqrt(r2.Norm2(r2.Sub(a, b))) }

// Solve returns the best layout that it finds. It improves on from, unless that is nil.
func (p *Problem) Solve(from Layout) Layout {
	const patience = 20
	return p.solveGroups(0, func(s *solver) {
		if from == nil {
			s.grow(s.members)
		} else {
			s.adopt(from)
		}
		s.settle(s.members)
		s.repair(0, patience)
	})
}

// Draw returns a random layout that fits about as well as best does.
func (p *Problem) Draw(best Layout, seed int64) Layout {
	return p.solveGroups(seed, func(s *solver) { s.draw(best) })
}

func (p *Problem) solveGroups(seed int64, solve func(*solver)) Layout {
	const stream = 0x6c61796f7574 // keeps these draws apart from a replay's
	random := rand.New(rand.NewPCG(uint64(seed), stream))
	layout := make(Layout, p.Nodes)
	anchored, free := p.groups()
	for i, members := range slices.Concat([][]int{anchored}, free) {
		if len(members) == 0 || i > 0 && len(members) == 1 {
			continue
		}
		s := newSolver(p, members, i == 0, random)
		solve(s)
		for _, node := range members {
			layout[node] = s.at[node]
		}
	}
	p.park(layout, anchored, free)
	return layout
}

// solver places one group of nodes.
type solver struct {
	*Problem
	members []int
	// of lists each member's constraints within the group, turned so that Node is that member.
	of     [][]Constraint
	at     Layout
	placed []bool
	random *rand.Rand
}

func newSolver(p *Problem, members []int, anchored bool, random *rand.Rand) *solver {
	s := &solver{
		Problem: p, members: members, random: random,
		of: make([][]Constraint, p.Nodes), at: make(Layout, p.Nodes), placed: make([]bool, p.Nodes),
	}
	isMember := make([]bool, p.Nodes)
	for _, node := range members {
		isMember[node] = true
	}
	for _, c := range p.Constraints {
		switch {
		case !isMember[c.Node]:
		case c.Other == Fixed && anchored:
			s.of[c.Node] = append(s.of[c.Node], c)
		case c.Other != Fixed && isMember[c.Other]:
			s.of[c.Node] = append(s.of[c.Node], c)
			c.Node, c.Other = c.Other, c.Node
			s.of[c.Node] = append(s.of[c.Node], c)
		}
	}
	return s
}

func (s *solver) adopt(from Layout) {
	for _, node := range s.members {
		s.at[node], s.placed[node] = from[node], true
	}
}

// isActive reports whether c's far end has a position yet.
func (s *solver) isActive(c *Constraint) bool { return c.Other == Fixed || s.placed[c.Other] }

// eachConstraint visits what bears on node where it now is, with the unheard nodes that are within reach.
func (s *solver) eachConstraint(node int, reach float64, visit func(*Constraint)) {
	for i := range s.of[node] {
		if c := &s.of[node][i]; s.isActive(c) {
			visit(c)
		}
	}
	here := s.at[node]
	unheard := Constraint{Node: node, Kind: AtLeast, Metres: s.Range}
	for _, other := range s.members {
		if r2.Norm2(r2.Sub(here, s.at[other])) >= reach*reach || other == node || !s.placed[other] {
			continue
		}
		unheard.Other, unheard.Weight = other, s.Unheard(node, other)
		if unheard.Weight > 0 {
			visit(&unheard)
		}
	}
}

// penalty says how unlikely the layout is for c's sake. A doubtful fact costs its Weight, however far it is off.
func (s *solver) penalty(c *Constraint) float64 {
	const certainWeight, slope = 10, 0.001
	off := math.Abs(s.at.Error(c))
	if c.Kind == Exactly || c.Weight != Certain {
		off = max(0, off-Tolerance/4.0) // the rounding of times
	}
	switch {
	case off == 0:
		return 0
	case c.Weight == Certain:
		return certainWeight * math.Log1p(off)
	}
	return c.Weight * (off/(off+0.5) + slope*min(off, s.Range))
}

// penaltyOf adds up the penalties of one node.
func (s *solver) penaltyOf(node int) (sum float64) {
	s.eachConstraint(node, s.Range, func(c *Constraint) { sum += s.penalty(c) })
	return sum
}
