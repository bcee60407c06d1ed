package ondemand

import (
	"slices"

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
	node   protocols.Node
	memory trace.Time
	// Nearly every request is either its origin's newest yet, or among the last few entries.
	entries []seenEntry[Note] // oldest first
	newest  Table[uint32]     // the highest ID of each origin
}

type seenEntry[Note any] struct {
	note    Note
	id      RequestID
	expires trace.Time
}

// NewSeen returns a cache that is swept once per memory, so an entry lasts up to twice that.
func NewSeen[Note any](node protocols.Node, memory trace.Time) *Seen[Note] {
	s := &Seen[Note]{node: node, memory: memory}
	Every(node, memory, func() {
		now := node.Now()
		s.entries = slices.DeleteFunc(s.entries, func(e seenEntry[Note]) bool { return e.expires <= now })
	})
	return s
}

// Find returns the note on a request, and whether the request is remembered.
func (s *Seen[Note]) Find(id RequestID) (note Note, found bool) {
	if entry := s.entry(id); entry != nil {
		return entry.note, true
	}
	return note, false
}

// Remember sets the note on a request, without lengthening its stay.
func (s *Seen[Note]) Remember(id RequestID, note Note) {
	if entry := s.entry(id); entry != nil {
		entry.note = note
		return
	}
	s.entries = append(s.entries, seenEntry[Note]{note, id, s.node.Now() + s.memory})
	if newest := s.newest.Find(id.Origin); newest != nil {
		*newest = max(*newest, id.ID)
	} else {
		s.newest.Add(id.Origin, new(id.ID))
	}
}

func (s *Seen[Note]) entry(id RequestID) *seenEntry[Note] {
	last := len(s.entries) - 1
	if last >= 0 && s.entries[last].id == id {
		return &s.entries[last]
	}
	if newest := s.newest.Find(id.Origin); newest == nil || id.ID > *newest {
		return nil
	}
	for i := last; i >= 0; i-- {
		if s.entries[i].id == id {
			return &s.entries[i]
		}
	}
	return nil
}
