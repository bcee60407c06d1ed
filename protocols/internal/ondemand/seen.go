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
	node    protocols.Node
	memory  trace.Time
	entries []seenEntry[Note] // oldest first, so a repeated request is near the end
	filter  []uint64          // a bit is set for each entry, so most new requests need no search
}

// entriesPerWord keeps at most one in 32 of the filter's bits set.
const entriesPerWord = 2

type seenEntry[Note any] struct {
	note    Note
	id      RequestID
	expires trace.Time
}

// NewSeen returns a cache that is swept once per memory, so an entry lasts up to twice that.
func NewSeen[Note any](node protocols.Node, memory trace.Time) *Seen[Note] {
	s := &Seen[Note]{node: node, memory: memory, filter: make([]uint64, 4)}
	Every(node, memory, func() {
		now := node.Now()
		s.entries = slices.DeleteFunc(s.entries, func(e seenEntry[Note]) bool { return e.expires <= now })
		s.refilter()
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
	word, bit := s.bitOf(id)
	if *word |= bit; len(s.entries) > entriesPerWord*len(s.filter) {
		s.filter = make([]uint64, 2*len(s.filter))
		s.refilter()
	}
}

func (s *Seen[Note]) entry(id RequestID) *seenEntry[Note] {
	if word, bit := s.bitOf(id); *word&bit == 0 {
		return nil
	}
	for i := len(s.entries) - 1; i >= 0; i-- {
		if s.entries[i].id == id {
			return &s.entries[i]
		}
	}
	return nil
}

func (s *Seen[Note]) bitOf(id RequestID) (word *uint64, bit uint64) {
	hash := uint32(id.Origin)*0x9e3779b1>>8 + id.ID
	return &s.filter[int(hash/64)&(len(s.filter)-1)], 1 << (hash % 64)
}

func (s *Seen[Note]) refilter() {
	clear(s.filter)
	for i := range s.entries {
		word, bit := s.bitOf(s.entries[i].id)
		*word |= bit
	}
}
