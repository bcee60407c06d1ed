package motion

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/trace"
)

// margin is how far, in metres, a node may stray before the lists of nearby
// nodes are made again. A wider one makes them longer.
const margin = 20.0

// Lists of more nodes than this are not kept, so that a dense network does not take nodes² memory.
const longestKeptList = 1024

// nearby is what has been looked up for one node, and in which edition of the index.
type nearby struct {
	blocks                      []kernel.Block
	nodes                       []protocols.Address
	blocksEdition, nodesEdition int
}

// Near returns every other node that is present within reach of node, and some beyond it, in order of place.
// The list is valid until the next call.
func (f *Field) Near(node protocols.Address, now trace.Time) []protocols.Address {
	kept := &f.nearby[node]
	if kept.nodesEdition == f.Edition(now) {
		return kept.nodes
	}
	kept = f.lookUp(node)
	kept.nodesEdition, kept.nodes = f.edition, kept.nodes[:0]
	for _, place := range f.found {
		kept.nodes = append(kept.nodes, f.NodeAt(place))
	}
	return kept.nodes
}

// NearBlocks returns the blocks of the nodes that Near returns, in order. The list is valid until the next call.
func (f *Field) NearBlocks(node protocols.Address, now trace.Time) []kernel.Block {
	kept := &f.nearby[node]
	if kept.blocksEdition == f.Edition(now) {
		return kept.blocks
	}
	kept = f.lookUp(node)
	kept.blocksEdition, kept.blocks = f.edition, kept.blocks[:0]
	for i, place := range f.found {
		if i == 0 || place.Block() != f.found[i-1].Block() {
			kept.blocks = append(kept.blocks, place.Block())
		}
	}
	return kept.blocks
}

// lookUp leaves the places near node in f.found, and returns where to keep a list of them.
func (f *Field) lookUp(node protocols.Address) *nearby {
	f.found = f.index.appendWithin(f.found[:0], node)
	if len(f.found) > longestKeptList {
		return &f.scratch
	}
	return &f.nearby[node]
}

// Edition brings the index up to now, and returns a number that changes whenever the lists of nearby nodes may.
func (f *Field) Edition(now trace.Time) int {
	if now >= f.expires {
		f.reindex(now)
	}
	return f.edition
}

// Arrangement returns a number that changes whenever a node's place does. While it is 0, places are addresses.
func (f *Field) Arrangement() int { return f.arrangement }

// Place returns where the kernels keep node's data.
func (f *Field) Place(node protocols.Address) kernel.Place { return f.index.places[node] }

// NodeAt returns the node whose data are at place.
func (f *Field) NodeAt(place kernel.Place) protocols.Address { return f.index.points[place].node }

func (f *Field) reindex(now trace.Time) {
	f.edition++
	f.expires = trace.Never
	for i := range f.legs {
		f.anchors[i] = f.legs[i].At(now)
		f.expires = min(f.expires, f.straysAt(i, now))
	}
	rearranged := f.index.sort(f.anchors, f.absent)
	if rearranged {
		f.arrangement++
		for node := range protocols.Address(len(f.legs)) {
			f.setCourse(node, now)
		}
	}
}

// straysAt returns the earliest time at which node could be beyond the margin.
func (f *Field) straysAt(node int, now trace.Time) trace.Time {
	leg := &f.legs[node]
	room := margin - leg.At(now).Distance(f.anchors[node])
	switch {
	case room <= 0:
		return now
	case leg.Arrival() <= now:
		return trace.Never
	}
	return now + trace.Seconds(math.Min(room/f.speeds[node], trace.MaxDuration.Seconds()))
}
