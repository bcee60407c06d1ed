package olsr

import (
	"iter"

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
	deleted     trace.Time // Never while the record exists
	twoHops     twoHopSet

	heardUntil, twoWayUntil, keptUntil trace.Time
	failedUntil                        trace.Time // after a failure at the MAC
	onAlarm                            func()
}

func (l *link) isSymmetricAt(t trace.Time) bool { return l.symmetric && l.deleted > t }

func (l *link) relaysAt(t trace.Time) bool { return l.isSymmetricAt(t) && l.willingness != willNever }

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
	r.makeRoomFor(max(from, protocols.Address(len(h.listings)-1)))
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
		r.learnTwoHops(&l.twoHops, h, now)
	}
	r.chooseMPRsAsOf(now)
}

func (r *router) addLink(neighbor protocols.Address, now trace.Time) *link {
	l := r.spareLink()
	l.twoHops.nodes = lengthen(l.twoHops.nodes, setLength(len(r.linkTo)))
	l.twoHops.reset()
	*l = link{
		neighbor: neighbor, twoWayUntil: now - trace.Second, skipsLoss: r.quirks, deleted: trace.Never,
		twoHops: l.twoHops, onAlarm: l.onAlarm,
	}
	r.links, r.linkTo[neighbor] = append(r.links, l), l
	return l
}

// spareLink reuses a deleted record if there is one, since moving nodes make and delete many.
func (r *router) spareLink() *link {
	if last := len(r.spareLinks) - 1; last >= 0 {
		l := r.spareLinks[last]
		r.spareLinks = r.spareLinks[:last]
		return l
	}
	l := &link{twoHops: twoHopSet{creations: make([]creation, 0, max(16, len(r.links)))}}
	l.twoHops.nodes = l.twoHops.room[:0]
	l.onAlarm = func() { r.checkLink(l) }
	return l
}

// senseLink takes from a HELLO what it says about the link to its sender.
func (r *router) senseLink(l *link, h *hello, now trace.Time) {
	l.heardUntil = now + r.neighborHold
	l.keptUntil = max(l.keptUntil, l.heardUntil)
	listed := h.listingOf(r.self)
	switch {
	case listed.place == 0:
	case listed.state == linkLost:
		l.twoWayUntil = now - trace.Second
	default:
		l.twoWayUntil, l.keptUntil, l.failedUntil = l.heardUntil, l.heardUntil+r.neighborHold, 0
	}
	if listed.role == roleMPR {
		r.selectors.refresh(l.neighbor, now, r.neighborHold)
	}
	symmetric := l.twoWayUntil >= now && l.failedUntil <= now
	if symmetric != l.symmetric || h.willingness != l.willingness {
		l.symmetric, l.willingness, r.table.changed = symmetric, h.willingness, true
	}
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
	l.symmetric = false
	l.twoHops.reset()
	r.selectors.withdraw(l.neighbor, r.quirks)
	r.chooseMPRsAsOf(now)
	r.table.rebuildAsOf(now)
}

// deleteLink leaves the record in r.links. The patch recomputes nothing here, so MPRs and routes may still rest on it.
func (r *router) deleteLink(l *link, now trace.Time) {
	if l.symmetric && !r.quirks {
		r.loseNeighbor(l, now)
	}
	r.table.changed = r.table.changed || l.symmetric
	l.deleted, r.linkTo[l.neighbor] = now, nil
	r.deletedLinks++
}

// dropDeletedLinks is for when both MPRs and routes are due anew.
func (r *router) dropDeletedLinks() {
	if r.deletedLinks == 0 {
		return
	}
	kept := r.links[:0]
	for _, l := range r.links {
		if l.deleted == trace.Never {
			kept = append(kept, l)
		} else {
			r.spareLinks = append(r.spareLinks, l)
		}
	}
	r.links, r.deletedLinks = kept, 0
}

// currentLinks yields the records that have not been deleted.
func (r *router) currentLinks() iter.Seq[*link] {
	return func(yield func(*link) bool) {
		for _, l := range r.links {
			if l.deleted == trace.Never && !yield(l) {
				return
			}
		}
	}
}
