package olsr

import (
	"iter"
	"math/bits"

	"github.com/nsreplay/nsreplay/protocols"
)

// nodeSet has one bit for each address. All sets of one router are equally long.
type nodeSet []uint64

const wordSize = 64

// setLength returns the words that a set needs for the given number of addresses.
func setLength(nodes int) int { return (nodes + wordSize - 1) / wordSize }

func (s nodeSet) has(node protocols.Address) bool {
	return s.word(int(uint(node)/wordSize))&bitOf(node) != 0
}

func (s nodeSet) add(node protocols.Address) { s[uint(node)/wordSize] |= bitOf(node) }

func (s nodeSet) remove(node protocols.Address) { s[uint(node)/wordSize] &^= bitOf(node) }

func bitOf(node protocols.Address) uint64 { return 1 << (uint(node) % wordSize) }

// word is 0 beyond the end, which suits the shorter sets of other routers.
func (s nodeSet) word(i int) uint64 {
	if i < len(s) {
		return s[i]
	}
	return 0
}

func (s nodeSet) removeAll(other nodeSet) {
	for i := range s {
		s[i] &^= other[i]
	}
}

func (s nodeSet) countShared(other nodeSet) (count int) {
	for i := range s {
		count += bits.OnesCount64(s[i] & other[i])
	}
	return count
}

// shared yields the nodes that both sets have.
func (s nodeSet) shared(other nodeSet) iter.Seq[protocols.Address] {
	return func(yield func(protocols.Address) bool) {
		for i := range s {
			for word := s[i] & other[i]; word != 0; word &= word - 1 {
				if !yield(firstIn(i, word)) {
					return
				}
			}
		}
	}
}

func (s nodeSet) all() iter.Seq[protocols.Address] { return s.shared(s) }

// firstIn returns the lowest address in a word that stands at the given place in a set.
func firstIn(place int, word uint64) protocols.Address {
	return protocols.Address(place*wordSize + bits.TrailingZeros64(word))
}

// lengthen appends zeros to list until it has the given length.
func lengthen[List ~[]T, T any](list List, length int) List {
	return append(list, make(List, length-len(list))...)
}
