package e2aodv

import (
	"maps"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// predecessor is a request's P-Addr: the node from which its sender got it.
type predecessor protocols.Address

type entry struct {
	relay   bool // a neighbour passed on this node's last rebroadcast
	forward bool // none could have
	expires trace.Time
}

// flags is one node's table.
type flags struct {
	node    protocols.Node
	params  *params
	entries map[protocols.Address]map[protocols.Address]entry // by destination, then source
}

func newHooks(node protocols.Node, p *params) variant.Hooks {
	f := &flags{node: node, params: p, entries: map[protocols.Address]map[protocols.Address]entry{}}
	return variant.Hooks{Extend: f.extend, Admit: f.admit, Relay: f.relay, Broken: f.broken}
}

// find returns a pair's entry. Without one, both flags are set (rule 1).
func (f *flags) find(source, destination protocols.Address) (e entry, found bool) {
	if e = f.entries[destination][source]; e.expires > f.node.Now() {
		return e, true
	}
	return entry{relay: true, forward: true}, false
}

// extend applies rules 2 and 6.
func (f *flags) extend(p *protocols.Packet, _ variant.Cause) variant.Decision {
	if p.Header.Message == trace.Reply {
		f.replied(p.Header.Origin, p.Header.Target)
	} else {
		p.Size += f.params.fieldBytes
		p.Header.Extension = predecessor(f.node.Address())
	}
	return variant.Decision{}
}

// admit only watches.
func (f *flags) admit(p *protocols.Packet) bool {
	if p.Header.Message == trace.Reply {
		f.replied(p.Header.Origin, p.Header.Target)
	} else {
		f.heardRequest(p)
	}
	return true
}

// heardRequest applies rule 5.
func (f *flags) heardRequest(p *protocols.Packet) {
	h := &p.Header
	if h.Extension != predecessor(f.node.Address()) {
		return
	}
	if e, found := f.find(h.Origin, h.Target); found {
		e.relay = true
		f.entries[h.Target][h.Origin] = e
	}
}

// relay applies rules 2, 3 and 4.
func (f *flags) relay(p *protocols.Packet) variant.Decision {
	h := &p.Header
	if h.Message != trace.Request {
		return variant.Decision{}
	}
	switch e, _ := f.find(h.Origin, h.Target); {
	case !f.params.silence || e.relay:
	case e.forward:
		f.node.Fired(edgeNodes)
	default:
		f.node.Fired(silence)
		return variant.Decision{Refuse: true}
	}
	if f.entries[h.Target] == nil {
		f.entries[h.Target] = map[protocols.Address]entry{}
	}
	f.entries[h.Target][h.Origin] = entry{forward: f.params.edgeNodes && p.TTL <= 1, expires: f.node.Now() + f.params.entryLifetime}
	h.Extension = predecessor(p.PreviousHop)
	return variant.Decision{}
}

// replied applies rule 6.
func (f *flags) replied(origin, target protocols.Address) {
	if _, found := f.find(origin, target); found && f.params.reset {
		delete(f.entries[target], origin)
		f.node.Fired(reset)
	}
}

// broken applies rule 6.
func (f *flags) broken(destination protocols.Address) {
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
