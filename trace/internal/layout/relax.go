package layout

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
)

// A grip is how hard the doubtful constraints pull.
type grip bool

const (
	// loosely lets them bend the layout at its joints, and stretch its lengths a little.
	loosely grip = false
	// tightly lets go of those that are far off, so that the lengths come out true.
	tightly grip = true
)

// Bounds are aimed at with a margin in metres, so that they hold in spite of other pulls.
const (
	innerMargin = 0.05
	outerMargin = 1
)

// settle moves the given nodes to the nearest good fit.
func (s *solver) settle(nodes []int) {
	s.relax(nodes, loosely)
	s.relax(nodes, tightly)
}

// pull returns c's error, its share of the sum that relax lowers, and the weight of its squared error in the next step.
func (s *solver) pull(c *Constraint, metres float64, g grip) (off, loss, weight float64) {
	const boundStiffness, softStiffness, hardest = 25, 0.1, 20
	switch c.Kind {
	case AtMost:
		metres += innerMargin
	case AtLeast:
		metres -= outerMargin
	}
	off = c.errorAt(metres)
	stiffness, reach := 1.0, float64(hardest)
	switch {
	case off == 0 && c.Kind != Exactly:
		return 0, 0, 0
	case c.Weight == Certain && c.Kind == AtMost:
		stiffness, reach = boundStiffness, 1
	case c.Weight == Certain:
	case g == loosely:
		reach = min(c.Weight, 4) / 2
	default: // Cauchy's loss
		if c.Kind != Exactly {
			stiffness = softStiffness
		}
		return off, stiffness * math.Log1p(off*off), stiffness / (1 + off*off)
	}
	if size := math.Abs(off); size > reach { // Huber's loss
		return off, stiffness * reach * (2*size - reach), stiffness * reach / size
	}
	return off, stiffness * off * off, stiffness
}

// term is a constraint as a straight line: moving its ends apart along direction adds to off.
type term struct {
	node, other int // places among the nodes that move; other is Fixed if that end stays
	direction   r2.Vec
	off, weight float64
}

// relax moves the given nodes, and no others, by Levenberg and Marquardt's method.
func (s *solver) relax(nodes []int, g grip) {
	const mostSteps, leastGain, leastDamping, mostDamping = 40, 1e-3, 1e-6, 100
	nodes = s.inBandOrder(nodes)
	places := make(map[int]int, len(nodes))
	for place, node := range nodes {
		places[node] = place
	}
	terms, loss := s.linearize(nodes, places, g, nil)
	before := make(Layout, len(nodes))
	var spare []term
	damping := 1e-3
	for range mostSteps {
		step := solveStep(terms, len(nodes), damping)
		if step == nil {
			return
		}
		for place, node := range nodes {
			before[place] = s.at[node]
			s.at[node] = r2.Add(s.at[node], r2.Vec{X: step[2*place], Y: step[2*place+1]})
		}
		newTerms, newLoss := s.linearize(nodes, places, g, spare[:0])
		if newLoss <= loss {
			if loss-newLoss < leastGain*(1+loss) {
				return
			}
			spare, terms, loss = terms, newTerms, newLoss
			damping = max(leastDamping, damping/5)
			continue
		}
		for place, node := range nodes {
			s.at[node] = before[place]
		}
		spare, damping = newTerms, damping*10
		if damping > mostDamping {
			return
		}
	}
}

// inBandOrder sorts nodes along their longer side, so that neighbours are near in the list and the matrix is a narrow band.
func (s *solver) inBandOrder(nodes []int) []int {
	size, axis := s.at.bounds(nodes).Size(), r2.Vec{X: 1}
	if size.Y > size.X {
		axis = r2.Vec{Y: 1}
	}
	return slices.SortedStableFunc(slices.Values(nodes), func(a, b int) int {
		return cmp.Compare(r2.Dot(s.at[a], axis), r2.Dot(s.at[b], axis))
	})
}

// linearize appends to terms those of the nodes where they now are, and adds up their losses.
func (s *solver) linearize(nodes []int, places map[int]int, g grip, terms []term) (_ []term, sum float64) {
	for place, node := range nodes {
		s.eachConstraint(node, s.Range+outerMargin, func(c *Constraint) {
			far := s.at.farEnd(c)
			metres := distance(s.at[node], far)
			off, loss, weight := s.pull(c, metres, g)
			if weight == 0 {
				return
			}
			other, moves := places[c.Other]
			if !moves {
				other = Fixed
			} else if other < place { // counted at its other end
				return
			}
			direction := r2.Vec{X: 1}
			if metres > 0 {
				direction = r2.Scale(1/metres, r2.Sub(s.at[node], far))
			}
			terms, sum = append(terms, term{place, other, direction, off, weight}), sum+loss
		})
	}
	return terms, sum
}

// solveStep solves the damped normal equations. It returns each node's step in x and y, or nil if there is none to take.
func solveStep(terms []term, nodes int, damping float64) []float64 {
	if len(terms) == 0 {
		return nil
	}
	band := 1
	for _, t := range terms {
		band = max(band, 2*(t.other-t.node)+1)
	}
	size := 2 * nodes
	upper, gradient := make([]float64, size*(band+1)), make([]float64, size)
	add := func(row, column int, value float64) { upper[row*(band+1)+column-row] += value }
	for row := range size {
		add(row, row, damping)
	}
	for _, t := range terms {
		x, y := t.direction.X, t.direction.Y
		addEnd := func(row int, sign float64) {
			add(row, row, t.weight*x*x)
			add(row, row+1, t.weight*x*y)
			add(row+1, row+1, t.weight*y*y)
			gradient[row] -= sign * t.weight * t.off * x
			gradient[row+1] -= sign * t.weight * t.off * y
		}
		row, column := 2*t.node, 2*t.other
		addEnd(row, 1)
		if t.other != Fixed {
			addEnd(column, -1)
			add(row, column, -t.weight*x*x)
			add(row, column+1, -t.weight*x*y)
			add(row+1, column, -t.weight*x*y)
			add(row+1, column+1, -t.weight*y*y)
		}
	}
	// Not mat.BandCholesky, which spends most of a small problem's time on the condition number.
	factor, positive := lapack64.Pbtrf(mat.NewSymBandDense(size, band, upper).RawSymBand())
	if !positive {
		return nil
	}
	lapack64.Pbtrs(factor, mat.NewDense(size, 1, gradient).RawMatrix())
	return gradient
}
