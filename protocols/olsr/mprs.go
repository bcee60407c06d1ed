package olsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// mprSet holds the neighbours that this node has chosen to relay its TCs.
type mprSet struct {
	asOf    trace.Time // when the patch would last have chosen them
	stale   bool
	members []protocols.Address

	// Room for the choice, kept to spare allocations.
	candidates []candidate
	reached    []protocols.Address
}

// candidate is a neighbour that is willing to relay.
type candidate struct {
	link    *link
	reaches []protocols.Address // nodes two hops away
}

// chooseAsOf notes that the patch would choose now. It does so after each HELLO and each loss, but not on an expiry.
func (m *mprSet) chooseAsOf(now trace.Time) { m.asOf, m.stale = now, true }

func (m *mprSet) add(l *link) {
	if !l.isMPR {
		l.isMPR, m.members = true, append(m.members, l.neighbor)
	}
}

// settleMPRs makes the choice that is due.
func (r *router) settleMPRs() {
	m := &r.mprs
	if !m.stale {
		return
	}
	m.stale, m.members = false, m.members[:0]
	ways := r.scratch // to each node two hops away; 0 once an MPR covers it
	r.listCandidates(ways)
	for _, c := range m.candidates {
		uncounted := len(c.reaches) // the patch forgets that an MPR covers the nodes before this place
		if i := slices.IndexFunc(c.reaches, func(far protocols.Address) bool { return ways[far] == 1 }); i >= 0 {
			uncounted = i
		} else if c.link.willingness != willAlways {
			continue
		}
		if !r.quirks {
			uncounted = 0
		}
		m.add(c.link)
		cover(ways, c.reaches[uncounted:])
	}
	for best := m.bestCandidate(ways); best != nil; best = m.bestCandidate(ways) {
		m.add(best.link)
		cover(ways, best.reaches)
	}
}

// listCandidates clears the last choice, lists the candidates, and counts the ways to the nodes that they reach.
func (r *router) listCandidates(ways []int32) {
	const isNeighbor = -1
	m, most := &r.mprs, 0
	for _, l := range r.links {
		l.isMPR = false
		if l.symmetric {
			ways[l.neighbor] = isNeighbor
			most += len(l.twoHops)
		}
	}
	m.candidates, m.reached = m.candidates[:0], slices.Grow(m.reached[:0], most)
	reached := m.reached
	for _, l := range r.links {
		if !l.symmetric || l.willingness == willNever {
			continue
		}
		first := len(reached)
		for _, e := range l.twoHops {
			if e.gone > m.asOf && ways[e.to] != isNeighbor {
				ways[e.to]++
				reached = append(reached, e.to)
			}
		}
		m.candidates = append(m.candidates, candidate{l, reached[first:]})
	}
	for _, l := range r.links {
		if l.symmetric {
			ways[l.neighbor] = 0
		}
	}
}

func cover(ways []int32, reached []protocols.Address) {
	for _, far := range reached {
		ways[far] = 0
	}
}

// bestCandidate returns the most willing one that reaches an uncovered node, or nil. Ties go to the one that
// reaches most of them, and then to the oldest link. It takes the covered nodes out of every candidate's list.
func (m *mprSet) bestCandidate(ways []int32) (best *candidate) {
	for i := range m.candidates {
		c := &m.candidates[i]
		uncovered := c.reaches[:0]
		for _, far := range c.reaches {
			if ways[far] > 0 {
				uncovered = append(uncovered, far)
			}
		}
		c.reaches = uncovered
		if len(uncovered) > 0 && (best == nil || c.beats(best)) {
			best = c
		}
	}
	return best
}

func (c *candidate) beats(other *candidate) bool {
	if c.link.willingness != other.link.willingness {
		return c.link.willingness > other.link.willingness
	}
	return len(c.reaches) > len(other.reaches)
}
