package layout

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// largestFresh is the largest group for which a draw starts from nothing. A larger one rarely comes out right at once.
const largestFresh = 40

// draw finds another layout that is as good as best: a fresh one, or else best with its loose parts moved.
func (s *solver) draw(best Layout) {
	s.adopt(best)
	standard := s.judge()
	// try keeps a change only if the layout is still as good.
	try := func(change func()) (kept bool) {
		before := slices.Clone(s.at)
		change()
		v := s.judge()
		if v.total > standard.total+negligible || v.broken && !standard.broken {
			s.at = before
			return false
		}
		return true
	}
	afresh := func() {
		s.grow(s.members)
		s.settle(s.members)
		s.repair(standard.total, drawPatience)
	}
	for range freshTries {
		if len(s.members) <= largestFresh && try(afresh) {
			return
		}
	}
	for _, share := range []float64{0.1, 0.02} {
		if try(func() { s.shake(share * s.Range) }) {
			break
		}
	}
	const smallPart = 6
	for _, node := range s.members {
		if s.support(node) < looseBelow {
			try(func() { s.placeAgain(node, smallPart) })
		}
	}
}

const (
	freshTries   = 2
	drawPatience = 5
	// looseBelow is the support from which a node is taken to have only one place beside its neighbours.
	looseBelow = 3
)

// shake moves every node at random, and lets the lengths pull them back. Joints stay bent.
func (s *solver) shake(metres float64) {
	for _, node := range s.members {
		shove := r2.Vec{X: s.random.NormFloat64(), Y: s.random.NormFloat64()}
		s.at[node] = r2.Add(s.at[node], r2.Scale(metres, shove))
	}
	s.settle(s.members)
}
