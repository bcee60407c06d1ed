package layout

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// negligible is a difference in penalty that is less than any one broken fact makes.
	negligible = 0.3
	// largestPart bounds the nodes that are placed again at a time.
	largestPart = 150
)

// verdict is how well a group's layout fits.
type verdict struct {
	blame  []float64 // by member
	total  float64
	broken bool // a certain constraint does not hold
}

func (s *solver) judge() verdict {
	v := verdict{blame: make([]float64, len(s.members))}
	for i, node := range s.members {
		s.eachConstraint(node, s.Range, func(c *Constraint) {
			penalty := s.penalty(c)
			v.blame[i] += penalty
			if c.Other == Fixed || c.Other > node {
				v.total += penalty
			}
			v.broken = v.broken || c.Weight == Certain && penalty > 0 && s.at.Breaks(c)
		})
	}
	return v
}

// Breaks reports whether l is further from c than the rounding of a trace explains.
func (l Layout) Breaks(c *Constraint) bool {
	if c.Kind == AtMost && c.Other != Fixed { // the link would be missing from a replay
		return l.Error(c) > 0
	}
	return math.Abs(l.Error(c)) > Tolerance
}

// repair places parts of the layout again, until its penalty is as low as goal or patience tries in a row do not lower it.
// Even the true layout has some, from neighbours that missed each other's broadcasts.
func (s *solver) repair(goal float64, patience int) {
	const mostRounds = 400
	current := s.judge()
	for round, failures := 0, 0; round < mostRounds && current.total > goal+negligible; round++ {
		if failures >= 4*patience || failures >= patience && !current.broken {
			break
		}
		before := slices.Clone(s.at)
		s.placeAgain(s.pickBlamed(current.blame), largestPart)
		next := s.judge()
		failures++
		if next.total < current.total-negligible {
			failures = 0
		}
		if next.total < current.total {
			current = next
		} else {
			s.at = before
		}
	}
}

// pickBlamed draws a node, and favours those that fit worst.
func (s *solver) pickBlamed(blame []float64) int {
	left := s.random.Float64() * floats.Dot(blame, blame)
	for i, share := range blame {
		if left -= share * share; left < 0 {
			return s.members[i]
		}
	}
	return s.members[len(s.members)-1]
}

// placeAgain takes out a part of random size around node, and grows it anew.
func (s *solver) placeAgain(node, largest int) {
	size := int(math.Pow(float64(min(2*len(s.members), largest)), s.random.Float64()))
	s.grow(s.around(node, size))
	s.settle(s.around(node, size+neighbourhood))
}
