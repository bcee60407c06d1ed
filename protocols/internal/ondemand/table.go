package ondemand

import (
	"iter"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
)

// Table holds one route for each destination ever heard of. The zero value is empty.
type Table[Route any] struct {
	byDestination map[protocols.Address]*Route
	inOrder       []*Route
}

// Find returns the route to destination, or nil.
func (t *Table[Route]) Find(destination protocols.Address) *Route {
	return t.byDestination[destination]
}

// Add stores and returns the first route to destination.
func (t *Table[Route]) Add(destination protocols.Address, route *Route) *Route {
	if t.byDestination == nil {
		t.byDestination = map[protocols.Address]*Route{}
	}
	t.byDestination[destination] = route
	t.inOrder = append(t.inOrder, route)
	return route
}

// All yields the newest destination first, which is the order of ns-2's requests and errors.
func (t *Table[Route]) All() iter.Seq[*Route] {
	return func(yield func(*Route) bool) {
		for _, route := range slices.Backward(t.inOrder) {
			if !yield(route) {
				return
			}
		}
	}
}
