package ns2objects

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// NamedNode is [Builder.Node] for a node that has a name and no number. Its id is below 0 until all numbered nodes are known.
func (b *Builder) NamedNode(name string) (string, error) {
	if n := b.named[name]; n != nil {
		return n.handle, nil
	}
	if id, isTracked := b.tracked.ids[name]; isTracked {
		return b.Node(id)
	}
	id := trace.NodeID(-1 - len(b.named))
	handle, err := b.Node(id)
	if err == nil {
		b.named[name], b.nodes[id].name = b.nodes[id], name
	}
	return handle, err
}

// NameNode gives a node a name, unless it has one. It passes over any other object.
func (b *Builder) NameNode(handle, name string) {
	if n, is := b.objects[handle].(*node); is && n.name == "" && name != strconv.Itoa(int(n.id)) {
		n.name = name
	}
}

// String returns what messages call the node.
func (n *node) String() string {
	if n.name != "" {
		return fmt.Sprintf("node %.60q", n.name)
	}
	return fmt.Sprint("node ", n.id)
}

func (n *node) address(b *Builder) (string, error) {
	if n.id < 0 {
		return "", b.Errorf("%v has no number until all files are read: create it with $ns node", n)
	}
	return strconv.Itoa(int(n.id)), nil
}

// numberNamedNodes hands out the ids after the highest that any file uses. It goes by name, so the order of lines and files does not matter.
func (b *Builder) numberNamedNodes() {
	if len(b.named) == 0 {
		return
	}
	next := max(int64(b.tracked.count), int64(slices.Max(slices.Collect(maps.Keys(b.nodes))))+1)
	if next+int64(len(b.named)) > math.MaxInt32 {
		next = 0
	}
	type keyed struct {
		key string
		*node
	}
	var named []keyed
	for name, n := range b.named {
		named = append(named, keyed{sortKey(name), n})
	}
	slices.SortFunc(named, func(x, y keyed) int { return cmp.Or(cmp.Compare(x.key, y.key), cmp.Compare(x.name, y.name)) })
	for _, n := range named {
		for b.nodes[trace.NodeID(next)] != nil {
			next++
		}
		n.id, next = trace.NodeID(next), next+1
	}
	for i := range b.scenario.Moves {
		move := &b.scenario.Moves[i]
		move.Node = b.nodes[move.Node].id
	}
}

var digits = lazy.Pattern(`\d+`)

// sortKey puts veh2 before veh10.
func sortKey(name string) string {
	return digits().ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%03d%s", len(number), number) })
}
