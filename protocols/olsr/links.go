package olsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// link is the record of a node that was heard.
type link struct {
	neighbor protocols.Address
	// symmetric is what routes and MPRs go by. It can lag behind twoWayUntil.
	symmetric   bool
	isMPR       bool
	skipsLoss   bool
	willingness int

	heardUntil, twoWayUntil, keptUntil trace.Time
	failedUntil                        trace.Time // after a failure at the MAC

	twoHops []entry // the neighbour's own symmetric neighbours
	onAlarm func()
}

// entry says that a node can be reached through the neighbour or the originator in whose list it stands.
type entry struct {
	to   protocols.Address
	rank uint32
	gone trace.Time // when it is deleted
}

func (l *link) labels(now trace.Time) (listed labels) {
	switch {
	case l.failedUntil > now:
	case l.twoWayUntil >= now:
		listed.state = linkTwoWay
	case l.heardUntil >= now:
		listed.state = linkOneWay
	}
	switch {
	case l.isMPR:
		listed.role = roleMPR
	case l.symmetric:
		listed.role = roleSymmetric
	}
	return listed
}

func (r *router) receiveHello(from protocols.Address, h *hello, now trace.Time) {
	r.processed++
	r.makeRoomFor(h.highest)
	l := r.linkTo[from]
	isNew := l == nil
	if isNew {
		l = r.addLink(from, now)
	}
	r.senseLink(l, h, now)
	if isNew {
		r.setAlarm(l, l.twoWayUntil)
	}
	if l.twoWayUntil >= now {
		r.learnTwoHops(l, h, now)
	}
	r.mprs.chooseAsOf(now)
}

func (r *router) addLink(neighbor protocols.Address, now trace.Time) *link {
	l := &link{neighbor: neighbor, twoWayUntil: now - trace.Second, skipsLoss: r.quirks}
	l.onAlarm = func() { r.checkLink(l) }
	r.links, r.linkTo[neighbor] = append(r.links, l), l
	return l
}

// senseLink takes from a HELLO what it says about the link to its sender.
func (r *router) senseLink(l *link, h *hello, now trace.Time) {
	l.heardUntil = now + r.neighborHold
	l.keptUntil = max(l.keptUntil, l.heardUntil)
	for _, listed := range h.listed {
		if listed.neighbor != r.self {
			continue
		}
		if listed.state == linkLost {
			l.twoWayUntil = now - trace.Second
		} else {
			l.twoWayUntil, l.keptUntil, l.failedUntil = l.heardUntil, l.heardUntil+r.neighborHold, 0
		}
		if listed.role == roleMPR {
			r.selectors.refresh(l.neighbor, now, r.neighborHold)
		}
		break
	}
	symmetric := l.twoWayUntil >= now && l.failedUntil <= now
	if symmetric != l.symmetric || h.willingness != l.willingness {
		l.symmetric, l.willingness, r.table.changed = symmetric, h.willingness, true
	}
}

// learnTwoHops takes from a HELLO the nodes that its sender reaches. Those that it does not list just expire.
func (r *router) learnTwoHops(l *link, h *hello, now trace.Time) {
	place := r.scratch // in entries, from 1
	entries := l.twoHops[:0]
	for _, e := range l.twoHops {
		if e.gone > now {
			entries = append(entries, e)
			place[e.to] = int32(len(entries))
		}
	}
	gone := now + r.neighborHold + grace
	for _, listed := range h.listed {
		switch i, reached := place[listed.neighbor], listed.role != roleNotSymmetric; {
		case i > 0 && reached:
			entries[i-1].gone = gone
		case i > 0:
			entries[i-1].gone, r.table.changed = now, true
		case reached && listed.neighbor != r.self:
			entries, r.table.changed = append(entries, entry{listed.neighbor, r.processed, gone}), true
		}
	}
	for _, e := range entries {
		place[e.to] = 0
	}
	l.twoHops = entries
}

func (r *router) setAlarm(l *link, deadline trace.Time) {
	r.node.After(max(deadline-r.node.Now(), 0)+grace, l.onAlarm)
}

// checkLink answers a link's one alarm.
func (r *router) checkLink(l *link) {
	switch now := r.node.Now(); {
	case l.keptUntil < now:
		r.deleteLink(l, now)
	case l.twoWayUntil >= now:
		r.setAlarm(l, l.twoWayUntil)
	case l.skipsLoss: // harmless if the link began as one-way; otherwise a real loss goes unnoticed
		l.skipsLoss = false
		r.setAlarm(l, l.keptUntil)
	default:
		r.loseNeighbor(l, now)
		r.setAlarm(l, l.keptUntil)
	}
}

func (r *router) loseNeighbor(l *link, now trace.Time) {
	r.table.changed = r.table.changed || l.symmetric
	l.symmetric, l.twoHops = false, l.twoHops[:0]
	r.selectors.withdraw(l.neighbor, r.quirks)
	r.mprs.chooseAsOf(now)
	r.table.rebuildAsOf(now)
}

// deleteLink makes the patch recompute nothing, so what rests on a symmetric link is worked out before it goes.
func (r *router) deleteLink(l *link, now trace.Time) {
	if l.symmetric && !r.quirks {
		r.loseNeighbor(l, now)
	}
	if l.symmetric {
		r.settleMPRs()
		r.settleNearRoutes()
		r.table.changed = true
	}
	i := slices.Index(r.links, l)
	r.links, r.linkTo[l.neighbor] = slices.Delete(r.links, i, i+1), nil
}
