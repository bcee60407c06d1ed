package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// loopback carries a TCP connection from a node to itself. Each packet is an
// event of its own, or the two ends would call each other without end.
type loopback struct {
	node    *node
	perByte float64 // seconds
	waiting []protocols.Packet
	first   int // in waiting
	onDue   func()
}

func newLoopback(n *node, flow *trace.Flow, rate trace.BitRate) *loopback {
	l := &loopback{node: n}
	if flow.Kind == trace.FTP { // time would never pass otherwise
		l.perByte = 8 / float64(rate)
	}
	l.onDue = l.deliverFirst
	return l
}

func (l *loopback) held() []protocols.Packet { return l.waiting[l.first:] }

func (l *loopback) add(p *protocols.Packet) {
	if l.first > len(l.waiting)/2 {
		l.waiting, l.first = append(l.waiting[:0], l.held()...), 0
	}
	if l.waiting = append(l.waiting, *p); len(l.held()) == 1 {
		l.scheduleFirst()
	}
}

func (l *loopback) scheduleFirst() {
	l.node.After(trace.Seconds(l.perByte*float64(l.held()[0].Size)), l.onDue)
}

func (l *loopback) deliverFirst() {
	n := l.node
	n.lent = l.held()[0]
	if l.first++; len(l.held()) > 0 {
		l.scheduleFirst()
	}
	if n.radio.Battery.Empty() {
		n.Drop(&n.lent, trace.NodeDead)
	} else {
		n.deliver(&n.lent)
	}
}
