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
	// Copies of a request come in a burst, so the one last used is kept at hand.
	last struct {
		id    RequestID
		note  Note
		valid bool
	}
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
		s.last.valid = false
		maps.DeleteFunc(s.entries, func(_ RequestID, e seenEntry[Note]) bool { return e.expires <= now })
	})
	return s
}

// Find returns the note on a request, and whether the request is remembered.
func (s *Seen[Note]) Find(id RequestID) (Note, bool) {
	if last := &s.last; !last.valid || last.id != id {
		entry, found := s.entries[id]
		last.id, last.note, last.valid = id, entry.note, found
	}
	return s.last.note, s.last.valid
}

// Remember sets the note on a request, without lengthening its stay.
func (s *Seen[Note]) Remember(id RequestID, note Note) {
	entry, found := s.entries[id]
	if !found {
		entry.expires = s.node.Now() + s.memory
	}
	entry.note = note
	s.entries[id] = entry
	s.last.id, s.last.note, s.last.valid = id, note, true
}
