package ondemand

import (
	"maps"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// RequestID names one flood.
type RequestID struct {
	Origin protocols.Address
	ID     uint32
}

// IDOf returns the flood that a request, or an AOMDV reply, belongs to.
func IDOf(h *protocols.Header) RequestID { return RequestID{h.Origin, h.ID} }

// Seen remembers recent requests, each with a note.
type Seen[Note any] struct {
	node    protocols.Node
	memory  trace.Time
	entries map[RequestID]seenEntry[Note]
}

type seenEntry[Note any] struct {
	expires trace.Time
	note    Note
}

// NewSeen returns a cache that is swept once per memory, so an entry lasts up to twice that.
func NewSeen[Note any](node protocols.Node, memory trace.Time) *Seen[Note] {
	s := &Seen[Note]{node: node, memory: memory, entries: map[RequestID]seenEntry[Note]{}}
	Every(node, memory, func() {
		now := node.Now()
		maps.DeleteFunc(s.entries, func(_ RequestID, e seenEntry[Note]) bool { return e.expires <= now })
	})
	return s
}

// Find returns the note on a request, and whether the request is remembered.
func (s *Seen[Note]) Find(id RequestID) (Note, bool) {
	entry, found := s.entries[id]
	return entry.note, found
}

// Remember sets the note on a request, without lengthening its stay.
func (s *Seen[Note]) Remember(id RequestID, note Note) {
	entry, found := s.entries[id]
	if !found {
		entry.expires = s.node.Now() + s.memory
	}
	entry.note = note
	s.entries[id] = entry
}
