package layout

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat"
)

// groups returns the nodes that are tied to fixed points, and the groups that are tied only within, largest first.
func (p *Problem) groups() (anchored []int, free [][]int) {
	ties := simple.NewUndirectedGraph()
	for node := Fixed; node < p.Nodes; node++ {
		ties.AddNode(simple.Node(node))
	}
	for _, c := range p.Constraints {
		if c.ties() {
			ties.SetEdge(simple.Edge{F: simple.Node(c.Node), T: simple.Node(c.Other)})
		}
	}
	for _, component := range topo.ConnectedComponents(ties) {
		var members []int
		for _, node := range component {
			members = append(members, int(node.ID()))
		}
		slices.Sort(members)
		if members[0] == Fixed {
			anchored = members[1:]
		} else {
			free = append(free, members)
		}
	}
	slices.SortFunc(free, func(a, b []int) int { return cmp.Or(len(b)-len(a), a[0]-b[0]) })
	return anchored, free
}

// Groups counts the parts that nothing ties together. The fixed points are one part, and a lone node is none.
func (p *Problem) Groups() (count int) {
	_, free := p.groups()
	for _, members := range free {
		if len(members) > 1 {
			count++
		}
	}
	if p.Occupied != nil {
		count++
	}
	return count
}

// park moves the free groups into rows, clear of each other and of all that is anchored.
func (p *Problem) park(l Layout, anchored []int, free [][]int) {
	const border = 10 // ns-2 takes only positive coordinates
	corner := r2.Vec{X: border, Y: border}
	if p.Occupied != nil {
		corner.X = max(border, p.Occupied.Max.X+p.Clearance)
		for _, node := range anchored {
			corner.X = max(corner.X, l[node].X+p.Clearance)
		}
	}
	perRow := int(math.Ceil(math.Sqrt(float64(len(free)))))
	for row := range slices.Chunk(free, max(1, perRow)) {
		next, height := corner, 0.0
		for _, members := range row {
			l.level(members)
			box := l.bounds(members)
			for _, node := range members {
				l[node] = r2.Add(next, r2.Sub(l[node], box.Min))
			}
			next.X += box.Size().X + p.Clearance
			height = max(height, box.Size().Y)
		}
		corner.Y += height + p.Clearance
	}
}

// level turns a group so that it lies along the x axis.
func (l Layout) level(members []int) {
	if len(members) < 2 {
		return
	}
	var xs, ys []float64
	for _, node := range members {
		xs, ys = append(xs, l[node].X), append(ys, l[node].Y)
	}
	angle := math.Atan2(2*stat.Covariance(xs, ys, nil), stat.Variance(xs, nil)-stat.Variance(ys, nil)) / 2
	turn := r2.NewRotation(-angle, r2.Vec{})
	for _, node := range members {
		l[node] = turn.Rotate(l[node])
	}
}

func (l Layout) bounds(members []int) r2.Box {
	box := r2.Box{Min: l[members[0]], Max: l[members[0]]}
	for _, node := range members {
		box = Cover(box, l[node])
	}
	return box
}

// Cover returns the smallest box that holds box and point. Unlike [r2.Box.Union], it counts a box with no area.
func Cover(box r2.Box, point r2.Vec) r2.Box {
	box.Min = r2.Vec{X: min(box.Min.X, point.X), Y: min(box.Min.Y, point.Y)}
	box.Max = r2.Vec{X: max(box.Max.X, point.X), Y: max(box.Max.Y, point.Y)}
	return box
}
