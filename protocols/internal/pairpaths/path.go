package pairpaths

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Pair is the two ends of a path.
type Pair struct{ Source, Destination protocols.Address }

// PathID names a path.
type PathID struct {
	Pair
	Search uint32 // the id of the request that found it; 0 stands for any path of the pair
	Index  int32  // among the paths of that search
}

// Path is what one node knows of a path.
type Path struct {
	PathID
	Previous, Next protocols.Address // Nobody at the ends
	Hops           int32             // from end to end; known at the ends
	Expires        trace.Time
	Seq            protocols.SeqNo // of the reply that made it
	// Weight and Credit are for a source that shares data among its paths.
	Weight, Credit float64
}

// bundle holds the paths of a pair's newest search, in order of Index.
type bundle struct {
	search uint32
	seq    protocols.SeqNo
	paths  []Path
}

// Paths returns the pair's live paths through this node. They may be changed until the next call.
func (r *Router) Paths(pair Pair) []Path {
	b := r.byPair[pair]
	if b == nil {
		return nil
	}
	now := r.node.Now()
	b.paths = slices.DeleteFunc(b.paths, func(p Path) bool { return p.Expires < now })
	return b.paths
}

// Find returns the live path with the given id, or nil.
func (r *Router) Find(id PathID) *Path {
	paths := r.Paths(id.Pair)
	if i := slices.IndexFunc(paths, func(p Path) bool { return p.PathID == id }); i >= 0 {
		return &paths[i]
	}
	return nil
}

// Store keeps path in place of those from older searches, or with a lower Seq.
// It refuses one that a newer search has overtaken.
func (r *Router) Store(path Path) (stored bool) {
	b := r.byPair[path.Pair]
	if b == nil {
		b = &bundle{}
		r.byPair[path.Pair], r.bundles = b, append(r.bundles, b)
	}
	if path.Search < b.search {
		return false
	}
	b.search, b.seq = path.Search, path.Seq
	isReplaced := func(p Path) bool { return p.Search < path.Search || p.Seq < path.Seq || p.Index == path.Index }
	b.paths = append(slices.DeleteFunc(b.paths, isReplaced), path)
	slices.SortFunc(b.paths, func(a, b Path) int { return int(a.Index - b.Index) })
	return true
}

// remove takes out the paths that are gone, and adds to lost those that have another node on the side that must hear of it.
func (b *bundle) remove(gone func(*Path) bool, lost *report) {
	b.paths = slices.DeleteFunc(b.paths, func(p Path) bool {
		if !gone(&p) {
			return false
		}
		if lost.neighbor(&p) != protocols.Nobody {
			lost.paths = append(lost.paths, p.PathID)
		}
		return true
	})
}
