package link

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	arpSize        = 28
	arpDelay       = 5 * trace.Microsecond
	arpMaxRequests = 3
)

// neighbor is an ARP entry. It has no timer, and never expires.
type neighbor struct {
	resolved bool
	requests uint8
	held     *parcel
}

// resolve reports whether p can go on. If not, ARP has taken it.
func (l *Layer) resolve(p *parcel) bool {
	address := p.NextHop
	recent := &l.lastResolved[uint(address)%uint(len(l.lastResolved))]
	if *recent == address+1 {
		return true
	}
	n := l.neighbors[address]
	if n.resolved {
		*recent = address + 1
		return true
	}
	evicted := n.held
	if n.requests >= arpMaxRequests {
		delete(l.neighbors, address)
		if evicted != nil { // or else a reset took it
			l.fail(evicted)
		}
		l.fail(p)
		return false
	}
	l.neighbors[address] = neighbor{requests: n.requests + 1, held: p}
	if evicted != nil {
		l.drop(evicted, trace.Unresolved)
	}
	l.sendARP(trace.Request, address, protocols.Broadcast)
	return false
}

func (l *Layer) fail(p *parcel) {
	if p.ReportFailure {
		l.Undeliverable(&p.Packet)
		l.pool.release(p)
	} else {
		l.drop(p, trace.Unresolved)
	}
}

// receiveARP learns the sender's address, even from a request for someone else.
func (l *Layer) receiveARP(p *protocols.Packet) {
	if n := l.neighbors[p.Source]; !n.resolved {
		l.neighbors[p.Source] = neighbor{resolved: true}
		if n.held != nil {
			l.clock.After(arpDelay, n.held.onQueue)
		}
	}
	if p.Header.Message == trace.Request && p.Destination == l.address {
		l.sendARP(trace.Reply, p.Source, p.Source)
	}
}

func (l *Layer) sendARP(message trace.Message, target, nextHop protocols.Address) {
	p := l.pool.take(l)
	p.Packet = protocols.Packet{Class: trace.ARP, Size: arpSize, Source: l.address, Destination: target, NextHop: nextHop}
	p.Header.Message = message
	l.clock.After(arpDelay, p.onQueue)
}
