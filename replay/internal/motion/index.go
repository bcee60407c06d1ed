package motion

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/trace"
)

// index lines the nodes up so that neighbours are close together: in horizontal strips, and within each by X.
// A node's place in that line is where the kernels keep its data.
type index struct {
	reach  float64
	points []point        // by place; the absent come last
	places []kernel.Place // by address
	strips []strip
}

// point is where a node was when the index was sorted.
type point struct {
	strip float64 // a whole number, or infinite if the node is absent
	x, y  float64
	node  protocols.Address
}

type strip struct {
	number float64
	first  kernel.Place
	points []point
}

func newIndex(nodes int, reach float64) index {
	in := index{reach: reach, points: make([]point, nodes), places: make([]kernel.Place, nodes)}
	for i := range nodes {
		in.points[i].node, in.places[i] = protocols.Address(i), kernel.Place(i)
	}
	return in
}

// stripsInReach is how many strips a reach spans. Narrower strips fit a circle better, but waste more lanes at their ends.
const stripsInReach = 2

// sort takes the nodes' positions and absences by address, and reports whether any node has changed its place.
// With an infinite reach, the nodes stay in order of address.
func (in *index) sort(positions []trace.Position, absent []bool) (changed bool) {
	for i := range in.points {
		p := &in.points[i]
		at := positions[p.node]
		switch {
		case absent[p.node]:
			*p = point{strip: math.Inf(1), node: p.node}
		case math.IsInf(in.reach, 1):
			*p = point{node: p.node}
		default:
			*p = point{math.Floor(at.Y / (in.reach / stripsInReach)), at.X, at.Y, p.node}
		}
	}
	slices.SortFunc(in.points, func(a, b point) int {
		switch {
		case a.strip != b.strip:
			return cmp.Compare(a.strip, b.strip)
		case a.x != b.x:
			return cmp.Compare(a.x, b.x)
		}
		return cmp.Compare(a.node, b.node)
	})
	in.strips = in.strips[:0]
	for i, p := range in.points {
		place := kernel.Place(i)
		changed = changed || in.places[p.node] != place
		in.places[p.node] = place
		if i == 0 || p.strip != in.points[i-1].strip {
			in.strips = append(in.strips, strip{number: p.strip, first: place})
		}
		last := &in.strips[len(in.strips)-1]
		last.points = in.points[last.first : i+1]
	}
	return changed
}

// appendWithin appends the places of the other present nodes within reach of node, in order.
func (in *index) appendWithin(list []kernel.Place, node protocols.Address) []kernel.Place {
	here := in.points[in.places[node]]
	if math.IsInf(here.strip, 1) {
		return list
	}
	lowest := sort.Search(len(in.strips), func(i int) bool { return in.strips[i].number >= here.strip-stripsInReach })
	for _, s := range in.strips[lowest:] {
		if s.number > here.strip+stripsInReach {
			break
		}
		leftmost := sort.Search(len(s.points), func(i int) bool { return s.points[i].x >= here.x-in.reach })
		for i := leftmost; i < len(s.points) && s.points[i].x <= here.x+in.reach; i++ {
			dx, dy := s.points[i].x-here.x, s.points[i].y-here.y
			if float64(dx*dx)+float64(dy*dy) <= in.reach*in.reach && s.points[i].node != node {
				list = append(list, s.first+kernel.Place(i))
			}
		}
	}
	return list
}
