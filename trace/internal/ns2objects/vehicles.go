package ns2objects

import "github.com/nsreplay/nsreplay/trace"

// tracked are the nodes that a file in another format places and moves. Their ids run from 0.
type tracked struct {
	count int
	ids   map[string]trace.NodeID // by name
}

func (t tracked) has(id trace.NodeID) bool { return id >= 0 && int(id) < t.count }

// Track lets scripts use the nodes of a file in another format, by number or by name. The names are by id, and may be empty.
func (b *Builder) Track(names []string) {
	b.tracked = tracked{len(names), map[string]trace.NodeID{}}
	for id, name := range names {
		b.tracked.ids[name] = trace.NodeID(id)
	}
}

// NotePresence records that a node enters or leaves the scene. It passes over any other object.
func (b *Builder) NotePresence(handle string, at trace.Time, order string) {
	if n, is := b.objects[handle].(*node); is {
		b.nodeChanges = append(b.nodeChanges, nodeChange{n, trace.TimedChange{At: at, What: order, Origin: b.here()}})
	}
}
