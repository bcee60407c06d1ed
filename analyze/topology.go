package analyze

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

// topology follows which nodes are within reach of each other. Calls must come in order of time.
type topology struct {
	reach     float64
	moves     []trace.Move     // still to come
	presence  []presenceChange // likewise
	absent    []bool
	places    map[trace.NodeID]int
	denseIDs  bool // each node's place is its id
	legs      []trace.Leg
	positions []trace.Position
	links     [][]int
	stillFrom trace.Time // no node moves from here until the next move
	builtAt   trace.Time
}

func newTopology(s *trace.Scenario, reach float64) *topology {
	t := &topology{reach: reach, moves: s.Moves, places: map[trace.NodeID]int{}, builtAt: -1,
		presence: presenceChanges(s), absent: make([]bool, len(s.Nodes)),
		positions: make([]trace.Position, len(s.Nodes)), links: make([][]int, len(s.Nodes))}
	t.denseIDs = true
	for i, node := range s.Nodes {
		t.denseIDs = t.denseIDs && int(node.ID) == i
		t.places[node.ID], t.legs = i, append(t.legs, trace.Standing(node.Start))
	}
	return t
}

// place returns where a node is in the lists. Ids mostly count from 0, which spares the map.
func (t *topology) place(id trace.NodeID) (place int, exists bool) {
	if t.denseIDs && id >= 0 && int(id) < len(t.legs) {
		return int(id), true
	}
	place, exists = t.places[id]
	return place, exists
}

// follow brings the legs, and who is absent, up to now.
func (t *topology) follow(now trace.Time) {
	for ; len(t.moves) > 0 && t.moves[0].At <= now; t.moves = t.moves[1:] {
		leg := &t.legs[t.places[t.moves[0].Node]]
		*leg = leg.Then(t.moves[0])
		t.stillFrom = max(t.stillFrom, t.moves[0].At, leg.Arrival())
	}
	for ; len(t.presence) > 0 && t.presence[0].at <= now; t.presence = t.presence[1:] {
		t.absent[t.places[t.presence[0].node]] = t.presence[0].absent
		t.stillFrom = max(t.stillFrom, t.presence[0].at)
	}
}

// advance reports whether the links may have changed.
func (t *topology) advance(now trace.Time) (rebuilt bool) {
	t.follow(now)
	if t.builtAt >= t.stillFrom {
		return false
	}
	t.builtAt = now
	cells := map[[2]int64][]int{}
	for i := range t.legs {
		p := t.legs[i].At(now)
		t.positions[i], t.links[i] = p, t.links[i][:0]
		if t.absent[i] {
			continue
		}
		column, row := int64(math.Floor(p.X/t.reach)), int64(math.Floor(p.Y/t.reach))
		for around := range int64(9) {
			for _, other := range cells[[2]int64{column + around%3 - 1, row + around/3 - 1}] {
				if p.DistanceSquared(t.positions[other]) <= t.reach*t.reach {
					t.links[i], t.links[other] = append(t.links[i], other), append(t.links[other], i)
				}
			}
		}
		cells[[2]int64{column, row}] = append(cells[[2]int64{column, row}], i)
	}
	return true
}

// spread gives each node that start can reach, and that has no hop count yet, its hops from there plus one. It returns those nodes.
func (t *topology) spread(start int, hops []int) []int {
	hops[start] = 1
	reached := []int{start}
	for i := 0; i < len(reached); i++ {
		for _, next := range t.links[reached[i]] {
			if hops[next] == 0 {
				hops[next], reached = hops[reached[i]]+1, append(reached, next)
			}
		}
	}
	return reached
}

func (t *topology) shortest(from, to trace.NodeID) (hops int, reachable bool) {
	start, hasStart := t.places[from]
	end, hasEnd := t.places[to]
	if !hasStart || !hasEnd {
		return 0, false
	}
	all := make([]int, len(t.links))
	t.spread(start, all)
	return all[end] - 1, all[end] > 0
}
