package dsdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// alarm is a timer that can be moved or cleared. Putting it off costs no event until its old time comes.
type alarm struct {
	node      protocols.Node
	due, look trace.Time
	onLook    func()
}

func (a *alarm) init(node protocols.Node, ring func()) {
	*a = alarm{node: node, due: trace.Never, look: trace.Never}
	a.onLook = func() {
		if node.Now() != a.look {
			return
		}
		if a.look = trace.Never; a.due > node.Now() {
			a.set(a.due)
			return
		}
		a.clear()
		ring()
	}
}

func (a *alarm) set(due trace.Time) {
	if a.due = due; due < a.look {
		a.look = max(due, a.node.Now())
		a.node.After(a.look-a.node.Now(), a.onLook)
	}
}

func (a *alarm) clear() { a.due = trace.Never }
