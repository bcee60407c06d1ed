package tcp

import (
	"cmp"
	"slices"
)

// blockSize is the bytes that each block adds to an ack.
const blockSize = 8

// Block is a run of segments that a sink holds beyond a gap.
type Block struct{ First, Last int32 }

// report puts the run around seq before the blocks of the last ack. A run that once falls off the end is not listed
// again until it grows.
func (s *Sink) report(seq int32) {
	s.blocks = slices.DeleteFunc(s.blocks, func(b Block) bool { return b.Last <= s.inOrder })
	at, isEarly := slices.BinarySearch(s.early, seq)
	if !isEarly {
		return
	}
	run := Block{seq, seq}
	for i := at - 1; i >= 0 && s.early[i] == run.First-1; i-- {
		run.First--
	}
	for i := at + 1; i < len(s.early) && s.early[i] == run.Last+1; i++ {
		run.Last++
	}
	s.blocks = slices.DeleteFunc(s.blocks, func(b Block) bool { return b.First >= run.First && b.Last <= run.Last })
	s.blocks = slices.Insert(s.blocks, 0, run)
	s.blocks = s.blocks[:min(len(s.blocks), s.mostBlocks)]
}

// Reports carry the blocks of a connection's acks, for which packets have no room.
type Reports struct{ list []listing }

type listing struct {
	ack    int64 // the packet's id
	blocks []Block
}

// Add keeps the blocks of an ack. Ids must rise.
func (r *Reports) Add(ack int64, blocks []Block) {
	if len(blocks) > 0 {
		r.list = append(r.list, listing{ack, slices.Clone(blocks)})
	}
}

// Of returns the blocks of an ack.
func (r *Reports) Of(ack int64) []Block {
	i, found := slices.BinarySearchFunc(r.list, ack, func(l listing, ack int64) int { return cmp.Compare(l.ack, ack) })
	if !found {
		return nil
	}
	return r.list[i].blocks
}

// Forget drops the oldest reports that tell nothing to a sender which has the ack for seq.
func (r *Reports) Forget(seq int32) {
	for len(r.list) > 0 && !slices.ContainsFunc(r.list[0].blocks, func(b Block) bool { return b.Last > seq }) {
		r.list = r.list[1:]
	}
}
