package olsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// outbox holds the messages that wait to be sent.
type outbox struct {
	waiting                 []message
	nextMessage, nextPacket uint16
	onWaitOver              func()
}

// startSending starts the two timers. Nothing else ever makes a message.
func (r *router) startSending() {
	r.outbox.onWaitOver = r.flush
	r.repeat(&r.helloInterval, func() {
		r.originate(message{hello: r.makeHello(r.node.Now())})
	})
	r.repeat(&r.tcInterval, func() {
		if content := r.selectors.advertise(r.node.Now()); content != nil {
			r.originate(message{tc: content})
		}
	})
}

// repeat calls act now, and then after each interval less a jitter.
func (r *router) repeat(interval *trace.Time, act func()) {
	var ring func()
	ring = func() {
		act()
		r.node.After(*interval-r.jitter(), ring)
	}
	r.node.After(0, ring)
}

func (r *router) jitter() trace.Time { return r.node.Uniform(0, r.maxJitter) }

func (r *router) originate(m message) {
	m.origin, m.number = r.self, r.outbox.nextMessage
	r.outbox.nextMessage++
	r.enqueue(m)
}

// enqueue starts a wait for m. The end of any wait sends all messages, so m may leave sooner.
func (r *router) enqueue(m message) {
	r.outbox.waiting = append(r.outbox.waiting, m)
	r.node.After(r.jitter(), r.outbox.onWaitOver)
}

func (r *router) flush() {
	o := &r.outbox
	for messages := range slices.Chunk(o.waiting, messagesPerPacket) {
		content := newBundle(o.nextPacket, messages)
		o.nextPacket++
		p := protocols.Packet{
			Class: trace.Control, UID: r.node.NewUID(), Size: packetHeaderSize, TTL: packetTTL,
			Source: r.self, Destination: protocols.Broadcast, PreviousHop: protocols.Nobody,
			Header: protocols.Header{Extension: content},
		}
		for i := range messages {
			p.Size += messages[i].size()
		}
		r.node.Send(p, protocols.Broadcast, 0)
	}
	o.waiting = o.waiting[:0]
}

// makeHello lists every link. Groups are in the order of their first members.
func (r *router) makeHello(now trace.Time) *hello {
	r.settleMPRs()
	h := newHello(r.willingness, len(r.linkTo))
	groups := make([]labels, 0, 9)
	var filled [linkTwoWay + 1][roleMPR + 1]uint16 // each group's size, and then the places up to its last member so far
	for l := range r.currentLinks() {
		group := l.labels(now)
		if filled[group.state][group.role] == 0 {
			groups = append(groups, group)
		}
		filled[group.state][group.role]++
	}
	var before uint16
	for _, group := range groups {
		size := filled[group.state][group.role]
		filled[group.state][group.role] = before
		before += size
	}
	for l := range r.currentLinks() {
		group := l.labels(now)
		filled[group.state][group.role]++
		h.add(l.neighbor, listing{filled[group.state][group.role], group})
	}
	h.groups = len(groups)
	return h
}
