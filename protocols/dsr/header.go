package dsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
)

// path is a list of nodes. Paths in headers and flows are shared, and never changed.
type path = []protocols.Address

// The bytes of each part of a header.
const (
	addressSize    = 4
	requestSize    = 8
	replySize      = 8
	brokenLinkSize = 16
	flowIDSize     = 4
	flowSetupSize  = 4
	flowErrorSize  = 12
)

// header is a packet's Extension. Copies of the packet share it, so what changes from hop to hop is
// kept beside it: Header.Hops is the place on the route of the node that the packet is going to.
type header struct {
	route    path // nil if the packet follows a flow
	request  bool
	floods   bool // the request may be relayed
	returned path
	broken   []protocols.BrokenLink

	flow    flowID // 0 if the packet names none; with a route, it sets that flow up
	unknown *flowKey
}

func headerOf(p *protocols.Packet) *header {
	h, _ := p.Header.Extension.(*header)
	return h
}

// Outline implements [protocols.SourceRouted].
func (h *header) Outline() (route, returned path, broken []protocols.BrokenLink) {
	return h.route, h.returned, h.broken
}

func (h *header) size() int32 {
	size := addressSize*len(h.route) + brokenLinkSize*len(h.broken)
	if h.request {
		size += requestSize
	}
	if h.returned != nil {
		size += replySize + addressSize*len(h.returned)
	}
	if h.flow != 0 {
		size += flowIDSize
	}
	if h.flow != 0 && h.route != nil {
		size += flowSetupSize
	}
	if h.unknown != nil {
		size += flowErrorSize
		if h.route == nil {
			size += flowIDSize
		}
		if h.unknown.id != 0 {
			size += flowIDSize
		}
	}
	return int32(size)
}

func reversed(route path) path {
	back := slices.Clone(route)
	slices.Reverse(back)
	return back
}

// linkIndex returns the place of from on route, if to comes next, and otherwise -1.
func linkIndex(route path, from, to protocols.Address) int {
	for i := 1; i < len(route); i++ {
		if route[i] == to && route[i-1] == from {
			return i - 1
		}
	}
	return -1
}

// withoutLoops cuts out, in place, whatever lies between two visits to a node.
func withoutLoops(route path) path {
	kept := route[:0]
	for _, node := range route {
		if i := slices.Index(kept, node); i >= 0 {
			kept = kept[:i]
		}
		kept = append(kept, node)
	}
	return kept
}
