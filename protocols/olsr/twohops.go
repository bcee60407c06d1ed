package olsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// twoHopSet holds the nodes that one neighbour reaches.
type twoHopSet struct {
	nodes nodeSet
	room  [2]uint64  // for nodes, which then needs no memory of its own unless the network is large
	gone  trace.Time // when those of the last HELLO are deleted
	// unlisted are those of the nodes that the last HELLO left out. They keep an earlier expiry.
	unlisted []expiry
	// creations has each node's latest creation last. It may also hold nodes that have been deleted since.
	creations []creation
}

type expiry struct {
	node protocols.Address
	gone trace.Time
}

type creation struct {
	node protocols.Address
	rank rank
}

// learnTwoHops takes from a HELLO the nodes that its sender reaches. Those listed as not symmetric go at once.
func (r *router) learnTwoHops(s *twoHopSet, h *hello, now trace.Time) {
	if s.gone <= now {
		s.reset()
	}
	if len(s.unlisted) > 0 {
		s.reviewUnlisted(h, now)
	}
	for i, known := range s.nodes {
		reached, disowned := h.symmetric.word(i), h.notSymmetric.word(i)
		if i == int(r.self)/wordSize {
			reached &^= bitOf(r.self)
		}
		for unlisted := known &^ reached &^ disowned; unlisted != 0; unlisted &= unlisted - 1 {
			if node := firstIn(i, unlisted); s.goneAt(node) == s.gone {
				s.unlisted = append(s.unlisted, expiry{node, s.gone})
			}
		}
		s.nodes[i] = known&^disowned | reached
		for added := reached &^ known; added != 0; added &= added - 1 {
			node := firstIn(i, added)
			s.noteCreation(creation{node, r.rankOf(int(h.listings[node].place))})
		}
		r.table.changed = r.table.changed || s.nodes[i] != known
	}
	s.gone = now + r.neighborHold + grace
}

func (s *twoHopSet) reset() {
	clear(s.nodes)
	s.gone, s.unlisted, s.creations = 0, s.unlisted[:0], s.creations[:0]
}

// reviewUnlisted deletes the nodes that have expired, and leaves to h those that it lists again.
func (s *twoHopSet) reviewUnlisted(h *hello, now trace.Time) {
	s.unlisted = slices.DeleteFunc(s.unlisted, func(e expiry) bool {
		if e.gone <= now {
			s.nodes.remove(e.node)
		}
		return e.gone <= now || h.symmetric.has(e.node) || h.notSymmetric.has(e.node)
	})
}

// noteCreation clears out the outdated creations only when the list is full.
func (s *twoHopSet) noteCreation(c creation) {
	if len(s.creations) == cap(s.creations) {
		current := s.creations[:0]
		for i, old := range s.creations {
			isRepeat := func(later creation) bool { return later.node == old.node }
			if s.nodes.has(old.node) && !slices.ContainsFunc(s.creations[i+1:], isRepeat) {
				current = append(current, old)
			}
		}
		s.creations = slices.Grow(current, len(current)/4)
	}
	s.creations = append(s.creations, c)
}

// rankOf takes one of the set's nodes.
func (s *twoHopSet) rankOf(node protocols.Address) rank {
	i := len(s.creations) - 1
	for s.creations[i].node != node {
		i--
	}
	return s.creations[i].rank
}

// goneAt returns when one of the set's nodes is deleted.
func (s *twoHopSet) goneAt(node protocols.Address) trace.Time {
	for _, e := range s.unlisted {
		if e.node == node {
			return e.gone
		}
	}
	return s.gone
}

func (s *twoHopSet) hadAt(node protocols.Address, t trace.Time) bool {
	return s.nodes.has(node) && s.goneAt(node) > t
}

// asOf returns the nodes that had not expired at t, and when the first of those does. The set must not be changed.
func (s *twoHopSet) asOf(t trace.Time) (nodes nodeSet, lapses trace.Time) {
	if s.gone <= t {
		return nil, trace.Never
	}
	nodes, lapses = s.nodes, s.gone
	for _, e := range s.unlisted {
		if e.gone > t {
			lapses = min(lapses, e.gone)
			continue
		}
		nodes = slices.Clone(nodes) // which is rare, since the next HELLO deletes what has expired
		nodes.remove(e.node)
	}
	return nodes, lapses
}
