package e2aodv

import (
	"maps"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// predecessor is a request's P-Addr: the node from which its sender got it.
type predecessor protocols.Address

type entry struct {
	relay   bool // a neighbour passed on this node's last rebroadcast
	forward bool // none could have
	expires trace.Time
}

// flags is one node's table, and its [ondemand.FloodVariant].
type flags struct {
	node    protocols.Node
	params  *params
	entries map[protocols.Address]map[protocols.Address]entry // by destination, then source
}

func newFlags(node protocols.Node, p *params) *flags {
	return &flags{node: node, params: p, entries: map[protocols.Address]map[protocols.Address]entry{}}
}

// find returns a pair's entry. Without one, both flags are set (rule 1).
func (f *flags) find(source, destination protocols.Address) (e entry, found bool) {
	if e = f.entries[destination][source]; e.expires > f.node.Now() {
		return e, true
	}
	return entry{relay: true, forward: true}, false
}

// Requesting applies rule 2.
func (f *flags) Requesting(p *protocols.Packet) {
	p.Size += f.params.fieldBytes
	p.Header.Extension = predecessor(f.node.Address())
}

// HeardRequest applies rule 5.
func (f *flags) HeardRequest(p *protocols.Packet) {
	h := &p.Header
	if h.Extension != predecessor(f.node.Address()) {
		return
	}
	if e, found := f.find(h.Origin, h.Target); found {
		e.relay = true
		f.entries[h.Target][h.Origin] = e
	}
}

// MayRebroadcast applies rules 2, 3 and 4.
func (f *flags) MayRebroadcast(p *protocols.Packet) bool {
	h := &p.Header
	switch e, _ := f.find(h.Origin, h.Target); {
	case !f.params.silence || e.relay:
	case e.forward:
		f.node.Fired(edgeNodes)
	default:
		f.node.Fired(silence)
		return false
	}
	if f.entries[h.Target] == nil {
		f.entries[h.Target] = map[protocols.Address]entry{}
	}
	f.entries[h.Target][h.Origin] = entry{forward: f.params.edgeNodes && p.TTL <= 1, expires: f.node.Now() + f.params.entryLifetime}
	h.Extension = predecessor(p.PreviousHop)
	return true
}

// Replied applies rule 6.
func (f *flags) Replied(origin, target protocols.Address) {
	if _, found := f.find(origin, target); found && f.params.reset {
		delete(f.entries[target], origin)
		f.node.Fired(reset)
	}
}

// Broken applies rule 6.
func (f *flags) Broken(destination protocols.Address) {
	if !f.params.reset {
		return
	}
	now := f.node.Now()
	maps.DeleteFunc(f.entries[destination], func(_ protocols.Address, e entry) bool {
		if e.expires > now {
			f.node.Fired(reset)
		}
		return true
	})
}
