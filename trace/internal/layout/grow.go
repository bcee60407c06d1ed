package layout

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// neighbourhood is how many nodes first give way when a new one does not fit.
const neighbourhood = 25

// grow places the given nodes. The one with the most ties to placed nodes goes next, since it has the least choice.
func (s *solver) grow(nodes []int) {
	waiting := slices.Clone(nodes)
	s.random.Shuffle(len(waiting), func(i, j int) { waiting[i], waiting[j] = waiting[j], waiting[i] })
	for _, node := range waiting {
		s.placed[node] = false
	}
	support := make([]float64, s.Nodes)
	for _, node := range waiting {
		support[node] = s.support(node)
	}
	wideRepairs := 3 + len(nodes)/10 // they are slow, and do not help if the facts disagree
	for len(waiting) > 0 {
		next := 0
		for i, node := range waiting {
			if support[node] > support[waiting[next]] {
				next = i
			}
		}
		node := waiting[next]
		waiting = slices.Delete(waiting, next, next+1)
		s.place(node)
		if s.isStrained(node) {
			s.relax(s.around(node, neighbourhood), loosely)
			if wider := s.around(node, 6*neighbourhood); wideRepairs > 0 && len(wider) > neighbourhood && s.isStrained(node) {
				s.relax(wider, loosely)
				wideRepairs--
			}
		}
		for i := range s.of[node] {
			if c := &s.of[node][i]; c.Other != Fixed {
				support[c.Other] += c.support()
			}
		}
	}
}

// support says how much c helps to place its node.
func (c *Constraint) support() float64 {
	switch {
	case c.Kind == AtLeast:
		return 0
	case c.Kind == AtMost:
		return 0.001
	case c.Weight == Certain:
		return 1
	}
	return 0.8
}

func (s *solver) support(node int) (sum float64) {
	for i := range s.of[node] {
		if c := &s.of[node][i]; s.isActive(c) {
			sum += c.support()
		}
	}
	return sum
}

// isStrained reports whether a length of node's does not fit.
func (s *solver) isStrained(node int) bool {
	for i := range s.of[node] {
		if c := &s.of[node][i]; c.Kind == Exactly && s.isActive(c) && math.Abs(s.at.Error(c)) > 2*Tolerance {
			return true
		}
	}
	return false
}

// place puts node at the best of its candidates. Chance decides among those that are about as good.
func (s *solver) place(node int) {
	const chance = 0.3
	best, lowest := r2.Vec{}, math.Inf(1)
	for _, candidate := range s.candidates(node) {
		s.at[node] = candidate
		if penalty := s.penaltyOf(node) + chance*s.random.ExpFloat64(); penalty < lowest {
			best, lowest = candidate, penalty
		}
	}
	s.at[node], s.placed[node] = best, true
	s.relax([]int{node}, tightly)
}

// circle is where a constraint puts its node, or bounds it.
type circle struct {
	centre r2.Vec
	radius float64
}

func (s *solver) candidates(node int) (points []r2.Vec) {
	const pairsTried, anglesTried, pointsTried = 8, 16, 64
	var circles, discs []circle
	for i := range s.of[node] {
		switch c := &s.of[node][i]; {
		case !s.isActive(c):
		case c.Kind == Exactly:
			circles = append(circles, circle{s.at.farEnd(c), c.Metres})
		case c.Kind == AtMost:
			discs = append(discs, circle{s.at.farEnd(c), c.Metres})
		}
	}
	pick := func(from []circle) circle { return from[s.random.IntN(len(from))] }
	s.random.Shuffle(len(circles), func(i, j int) { circles[i], circles[j] = circles[j], circles[i] })
	for i := 1; i < len(circles) && i <= pairsTried; i++ {
		points = append(points, circles[i-1].meet(circles[i])...)
	}
	switch {
	case len(points) > 0:
	case len(circles) > 0:
		for range anglesTried {
			points = append(points, s.pointOn(pick(circles)))
		}
	case len(discs) > 0:
		for range pointsTried {
			disc := pick(discs)
			disc.radius *= math.Sqrt(s.random.Float64())
			points = append(points, s.pointOn(disc))
		}
	}
	return points
}

func (s *solver) pointOn(c circle) r2.Vec {
	sin, cos := math.Sincos(2 * math.Pi * s.random.Float64())
	return r2.Add(c.centre, r2.Vec{X: c.radius * cos, Y: c.radius * sin})
}

// meet returns the points where two circles cross, or come closest. Circles with about one centre give none.
func (c circle) meet(other circle) []r2.Vec {
	apart := distance(c.centre, other.centre)
	if apart < Tolerance {
		return nil
	}
	along := r2.Scale(1/apart, r2.Sub(other.centre, c.centre))
	ahead := (apart*apart + c.radius*c.radius - other.radius*other.radius) / (2 * apart)
	ahead = max(-c.radius, min(c.radius, ahead))
	// A little off the line even if they do not cross, since least squares could never leave it.
	aside := max(0.01, math.Sqrt(c.radius*c.radius-ahead*ahead))
	foot, across := r2.Add(c.centre, r2.Scale(ahead, along)), r2.Vec{X: -along.Y * aside, Y: along.X * aside}
	return []r2.Vec{r2.Add(foot, across), r2.Sub(foot, across)}
}

// around returns up to count placed nodes that are the fewest ties away from node, which comes first.
func (s *solver) around(node, count int) []int {
	found, seen := []int{node}, make([]bool, s.Nodes)
	seen[node] = true
	for next := 0; next < len(found) && len(found) < count; next++ {
		for i := range s.of[found[next]] {
			c := &s.of[found[next]][i]
			if c.ties() && c.Other != Fixed && s.placed[c.Other] && !seen[c.Other] {
				found, seen[c.Other] = append(found, c.Other), true
			}
		}
	}
	return found[:min(count, len(found))]
}
