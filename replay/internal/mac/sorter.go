package mac

import "slices"

// Sorter puts a frame's listeners in order. The zero value is ready.
type Sorter[Listener any] struct {
	keys  []uint64
	spare []Listener
}

// Sort returns the listeners in the order of before, and keeps the given slice for its own use.
// It first sorts plain numbers, which is far quicker: farness should rise with the order, and leave few ties.
func (s *Sorter[Listener]) Sort(listeners []Listener, farness func(*Listener) uint32, before func(a, b *Listener) bool) []Listener {
	if len(listeners) < 2 {
		return listeners
	}
	keys := s.keys[:0]
	for i := range listeners {
		keys = append(keys, uint64(farness(&listeners[i]))<<32|uint64(i))
	}
	sortKeys(keys)
	sorted := s.spare[:0]
	for i, key := range keys {
		sorted = append(sorted, listeners[uint32(key)])
		for ; i > 0 && before(&sorted[i], &sorted[i-1]); i-- {
			sorted[i], sorted[i-1] = sorted[i-1], sorted[i]
		}
	}
	s.keys, s.spare = keys, listeners
	return sorted
}

// sortKeys sorts a short list with no branch that depends on the keys, which is quicker than guessing those wrong.
func sortKeys(keys []uint64) {
	const longestShortList = 48
	if len(keys) > longestShortList {
		slices.Sort(keys)
		return
	}
	for i, carried := range keys {
		for j, key := range keys[:i] {
			keys[j], carried = min(key, carried), max(key, carried)
		}
		keys[i] = carried
	}
}
