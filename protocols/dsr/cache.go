package dsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
)

// cache holds paths that start at its own node.
type cache struct {
	self               protocols.Address
	primary, secondary shelf
	scratch            path
}

// shelf is a fixed number of paths, replaced in rotation.
type shelf struct {
	paths  []path
	nodes  []nodeSet // of each path, so that most need not be read
	victim int
}

// nodeSet may hold nodes that were never put in: addresses share its bits.
type nodeSet uint64

func bit(node protocols.Address) nodeSet { return 1 << (node & 63) }

func setOf(route path) (set nodeSet) {
	for _, node := range route {
		set |= bit(node)
	}
	return set
}

func newShelf(size int) shelf { return shelf{paths: make([]path, size), nodes: make([]nodeSet, size)} }

// add copies route into the first place that is empty or holds a beginning of it, unless an earlier path covers it.
func (s *shelf) add(route path) {
	nodes := setOf(route)
	for i, stored := range s.nodes {
		if shared := stored & nodes; shared != stored && shared != nodes {
			continue
		}
		if common := min(len(s.paths[i]), len(route)); slices.Equal(s.paths[i][:common], route[:common]) {
			s.paths[i], s.nodes[i] = append(s.paths[i], route[common:]...), stored|nodes
			return
		}
	}
	s.paths[s.victim], s.nodes[s.victim] = append(s.paths[s.victim][:0], route...), nodes
	s.victim = (s.victim + 1) % len(s.paths)
}

// nearest returns the first path that reaches destination in the fewest hops, if those are below limit.
func (s *shelf) nearest(destination protocols.Address, limit int) (place, hops int) {
	place, hops = -1, limit
	for i, nodes := range s.nodes {
		if nodes&bit(destination) == 0 {
			continue
		}
		if n := slices.Index(s.paths[i], destination); n >= 0 && n < hops {
			place, hops = i, n
		}
	}
	return place, hops
}

func (s *shelf) shorten(place, length int) {
	if length < 2 {
		length = 0
	}
	s.paths[place] = s.paths[place][:length]
	s.nodes[place] = setOf(s.paths[place])
}

func (s *shelf) cut(from, to protocols.Address) {
	ends := bit(from) | bit(to)
	for i, nodes := range s.nodes {
		if nodes&ends != ends {
			continue
		}
		if n := linkIndex(s.paths[i], from, to); n >= 0 {
			s.shorten(i, n+1)
		}
	}
}

// find returns the shortest route to destination, or nil. It is valid until the cache is next used.
// A secondary path that is found for the node's own packet moves to the primary shelf.
func (c *cache) find(destination protocols.Address, own bool) path {
	first, hops := c.primary.nearest(destination, 1<<30)
	second, hops := c.secondary.nearest(destination, hops)
	switch {
	case second >= 0:
		found := c.secondary.paths[second]
		if own {
			c.primary.add(found)
			c.secondary.shorten(second, 0)
		}
		return found[:hops+1]
	case first >= 0:
		return c.primary.paths[first][:hops+1]
	}
	return nil
}

// notice learns from a route that is in use: the part beyond this node or, if that is not on it, the part from a neighbour on.
func (c *cache) notice(route path, neighbor protocols.Address, longest int) {
	if i := slices.Index(route, c.self); i >= 0 {
		if i+1 < len(route) {
			c.secondary.add(route[i:])
		}
	} else if i := slices.Index(route, neighbor); i >= 0 {
		c.scratch = append(append(c.scratch[:0], c.self), route[i:]...)
		c.secondary.add(c.scratch[:min(len(c.scratch), longest)])
	}
}
