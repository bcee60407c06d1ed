package analyze

import "slices"

// Sample is all of some things or, if they were too many, about one in every OneIn of them.
type Sample[T any] struct {
	Items []T
	OneIn int
}

// sampler keeps things up to a total size. Which it ends with does not depend on the order in which they come.
type sampler[T any] struct {
	kept       []sampled[T]
	size, most int
	oneIn      uint64
}

type sampled[T any] struct {
	item T
	lot  uint64
	size int
}

func newSampler[T any](most int) sampler[T] { return sampler[T]{most: most, oneIn: 1} }

// add keeps or leaves out together the things that share a key.
func (s *sampler[T]) add(item T, key uint64, size int) {
	lot := scramble(key)
	if lot%s.oneIn != 0 {
		return
	}
	s.kept = append(s.kept, sampled[T]{item, lot, size})
	s.size += size
	for s.size > s.most && s.oneIn < 1<<30 {
		s.oneIn *= 2
		s.kept = slices.DeleteFunc(s.kept, func(one sampled[T]) bool { return one.lot%s.oneIn != 0 })
		s.size = 0
		for _, one := range s.kept {
			s.size += one.size
		}
	}
}

func (s *sampler[T]) sample() Sample[T] {
	items := make([]T, len(s.kept))
	for i, one := range s.kept {
		items[i] = one.item
	}
	return Sample[T]{items, int(s.oneIn)}
}

// scramble is a step of SplitMix64. Without it, flows that send in turn would be kept or left out whole.
func scramble(key uint64) uint64 {
	key += 0x9E3779B97F4A7C15
	key = (key ^ key>>30) * 0xBF58476D1CE4E5B9
	key = (key ^ key>>27) * 0x94D049BB133111EB
	return key ^ key>>31
}
