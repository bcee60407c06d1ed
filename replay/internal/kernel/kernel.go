// Package kernel holds the loops that run over every receiver of every frame: [Measure], [Bill] and [Sense].
//
// # Layout
//
// Nodes are kept in blocks of four, with each field of a block in one vector of four lanes. Package motion puts
// neighbours into the same blocks, so a frame concerns a short list of blocks. A kernel handles every lane of
// those blocks, and returns the few that need more as a [Set].
//
// # Contract
//
//   - The Go version of a kernel, which handles one lane at a time, is its definition. The AVX2 version gives the
//     same bits, so neither may fuse a multiplication with an addition. GODEBUG=cpu.avx2=off chooses the Go version.
//     Only the AVX2 version is free of branches: in Go, working out both ways of each test takes twice as long.
//   - A lane's result depends on that lane alone.
//   - The caller lists only blocks that exist. The AVX2 version does not check.
//   - No time is negative, and no delay reaches 2^52 ns.
//
// After a change to a kernel or to a type here, make the same change in ./generate and run go generate.
package kernel

//go:generate go run ./generate -out kernels_amd64.s

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// Lanes is the number of nodes in a block.
const Lanes = 4

// Place is where a node's data lie: its block times Lanes, plus its lane.
type Place uint32

// Block is the index of a block.
type Block uint32

// Block returns the block that p is in.
func (p Place) Block() Block { return Block(p / Lanes) }

// Lane returns p's lane in its block.
func (p Place) Lane() int { return int(p % Lanes) }

// BlocksFor returns how many blocks hold the given number of nodes.
func BlocksFor(nodes int) int { return (nodes + Lanes - 1) / Lanes }

// NoSignal is the power of a frame at a node that gets nothing of it.
const NoSignal trace.Watts = -1

// Signals is one frame as the nodes of a block get it.
type Signals struct {
	Power [Lanes]trace.Watts
	Delay [Lanes]trace.Time // 0 where there is NoSignal
}

// Spread is one frame at all the blocks near its sender. Its entries are the lanes of those blocks, in order.
type Spread struct {
	Blocks  []Block
	Signals []Signals // for each of Blocks
}

// Place returns the place of the node at an entry.
func (s *Spread) Place(entry uint) Place {
	return Place(s.Blocks[entry/Lanes])*Lanes + Place(entry%Lanes)
}

// Signal returns the frame's power and delay at an entry.
func (s *Spread) Signal(entry uint) (trace.Watts, trace.Time) {
	signals := &s.Signals[entry/Lanes]
	return signals.Power[entry%Lanes], signals.Delay[entry%Lanes]
}

func (s *Spread) setSignal(entry uint, power trace.Watts, delay trace.Time) {
	signals := &s.Signals[entry/Lanes]
	signals.Power[entry%Lanes], signals.Delay[entry%Lanes] = power, delay
}

const wordBits = 64

// Set is some of the entries of a Spread, with a bit for each.
type Set []uint64

// resize gives s room for the entries of so many blocks, with any values.
func (s *Set) resize(blocks int) {
	words := int(uint(blocks*Lanes+wordBits-1) / wordBits)
	if cap(*s) < words {
		*s = make(Set, words)
	}
	*s = (*s)[:words]
}

// put is Add for a set that has room.
func (s Set) put(entry uint) { s[entry/wordBits] |= 1 << (entry % wordBits) }

// All yields the entries in order.
func (s Set) All() iter.Seq[uint] {
	return func(yield func(uint) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(uint(i*wordBits + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Empty reports whether s has no entry.
func (s Set) Empty() bool {
	return !slices.ContainsFunc(s, func(word uint64) bool { return word != 0 })
}

// Add puts an entry into s.
func (s *Set) Add(entry uint) {
	for uint(len(*s)) <= entry/wordBits {
		*s = append(*s, 0)
	}
	s.put(entry)
}

func (s Set) remove(entry uint) {
	if entry/wordBits < uint(len(s)) {
		s[entry/wordBits] &^= 1 << (entry % wordBits)
	}
}
