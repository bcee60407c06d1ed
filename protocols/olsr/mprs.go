package olsr

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

// mprChoice is the choice of the neighbours that relay this node's TCs. Its result is each link's isMPR.
type mprChoice struct {
	asOf  trace.Time // when the patch would last have chosen
	stale bool

	// Room for the work, kept to spare allocations.
	candidates []candidate
	uncovered  nodeSet // two hops away, and not yet behind an MPR
	oneWayOnly nodeSet // two hops away through a single neighbour
}

// candidate is a neighbour that is willing to relay.
type candidate struct {
	link    *link
	reaches nodeSet
}

// chooseMPRsAsOf notes that the patch would choose now. It does after each HELLO and each loss, but not on an expiry.
func (r *router) chooseMPRsAsOf(now trace.Time) {
	r.mprs.asOf, r.mprs.stale = now, true
	r.dropDeletedLinks()
}

// settleMPRs makes the choice that is due.
func (r *router) settleMPRs() {
	m := &r.mprs
	if !m.stale {
		return
	}
	m.stale = false
	m.listCandidates(r.links)
	for _, c := range m.candidates {
		isOnlyWay := c.reaches.countShared(m.oneWayOnly) > 0
		c.link.isMPR = isOnlyWay || c.link.willingness == willAlways
		switch {
		case c.link.isMPR && !r.quirks:
			c.cover(m.uncovered)
		case isOnlyWay:
			m.coverFromFirstOnlyWay(c)
		}
	}
	for best := m.bestCandidate(); best != nil; best = m.bestCandidate() {
		best.link.isMPR = true
		best.cover(m.uncovered)
	}
}

// listCandidates clears the last choice, and lists the candidates and the nodes that they have to cover.
func (m *mprChoice) listCandidates(links []*link) {
	reached, reachedAgain := m.uncovered, m.oneWayOnly
	clear(reached)
	clear(reachedAgain)
	m.candidates = m.candidates[:0]
	for _, l := range links {
		l.isMPR = false
		if !l.relaysAt(m.asOf) {
			continue
		}
		reaches, _ := l.twoHops.asOf(m.asOf)
		m.candidates = append(m.candidates, candidate{l, reaches})
		for i, word := range reaches {
			reachedAgain[i] |= reached[i] & word
			reached[i] |= word
		}
	}
	for _, l := range links {
		if l.isSymmetricAt(m.asOf) {
			reached.remove(l.neighbor)
		}
	}
	for i := range reached {
		m.oneWayOnly[i] = reached[i] &^ reachedAgain[i]
	}
}

func (c *candidate) cover(uncovered nodeSet) { uncovered[:len(c.reaches)].removeAll(c.reaches) }

// coverFromFirstOnlyWay copies a bug of the patch. It walks c's nodes in order of creation, and counts them as covered
// only from the first that no other neighbour reaches.
func (m *mprChoice) coverFromFirstOnlyWay(c candidate) {
	first := rank(math.MaxUint64)
	for node := range c.reaches.shared(m.oneWayOnly) {
		first = min(first, c.link.twoHops.rankOf(node))
		m.uncovered.remove(node)
	}
	for _, created := range c.link.twoHops.creations { // if an outdated one is late enough, so is the node's latest
		if created.rank > first && c.reaches.has(created.node) {
			m.uncovered.remove(created.node)
		}
	}
}

// bestCandidate returns the most willing one that reaches an uncovered node, or nil. Ties go to the one that reaches
// most of them, and then to the oldest link.
func (m *mprChoice) bestCandidate() (best *candidate) {
	willingness, most := 0, 0
	for i := range m.candidates {
		c := &m.candidates[i]
		count := c.reaches.countShared(m.uncovered)
		isBetter := c.link.willingness > willingness || c.link.willingness == willingness && count > most
		if isBetter && count > 0 {
			best, willingness, most = c, c.link.willingness, count
		}
	}
	return best
}
