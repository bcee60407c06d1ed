package olsr

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// selectorSet holds the neighbours that have chosen this node as an MPR.
type selectorSet struct {
	entries []selector // in order of creation
	ansn    uint16     // rises with each entry that is added or deleted
}

type selector struct {
	neighbor protocols.Address // Nobody once it is withdrawn
	gone     trace.Time
}

func newSelectorSet() selectorSet {
	return selectorSet{ansn: math.MaxUint16} // so that it is 0 after the first change
}

// find returns the place of neighbor's entry, which may have expired, or -1.
func (s *selectorSet) find(neighbor protocols.Address) int {
	return slices.IndexFunc(s.entries, func(e selector) bool { return e.neighbor == neighbor })
}

func (s *selectorSet) has(neighbor protocols.Address, now trace.Time) bool {
	i := s.find(neighbor)
	return i >= 0 && s.entries[i].gone > now
}

func (s *selectorSet) refresh(neighbor protocols.Address, now, hold trace.Time) {
	if i := s.find(neighbor); i >= 0 && s.entries[i].gone > now {
		s.entries[i].gone = now + hold + grace
		return
	}
	s.expire(now)
	s.entries = append(s.entries, selector{neighbor, now + hold + grace})
	s.ansn++
}

// withdraw deletes a lost neighbour's entry. If late, the ANSN rises only when that would have expired.
func (s *selectorSet) withdraw(neighbor protocols.Address, late bool) {
	i := s.find(neighbor)
	if i < 0 {
		return
	}
	s.entries[i].neighbor = protocols.Nobody
	if !late {
		s.entries[i].gone = 0
	}
}

func (s *selectorSet) expire(now trace.Time) {
	before := len(s.entries)
	s.entries = slices.DeleteFunc(s.entries, func(e selector) bool { return e.gone <= now })
	s.ansn += uint16(before - len(s.entries))
}

// advertise returns the content of a TC, or nil if there is no selector.
func (s *selectorSet) advertise(now trace.Time) *tc {
	s.expire(now)
	selectors := make([]protocols.Address, 0, len(s.entries))
	for _, e := range s.entries {
		if e.neighbor != protocols.Nobody {
			selectors = append(selectors, e.neighbor)
		}
	}
	if len(selectors) == 0 {
		return nil
	}
	return &tc{s.ansn, selectors, slices.Max(selectors)}
}
