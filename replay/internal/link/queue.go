package link

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Queue disciplines, as the setting queue.type spells them.
const (
	priority = "priority"
	dropTail = "drop-tail"
	fifo     = "fifo" // PriQueue with no preference for routing
	cmu      = "cmu"
	classes  = "classes"
	early    = "red"
)

// cmuClassLength is the room in each class of CMUPriQueue, whatever queue.length says.
const cmuClassLength = 50

// Config describes the interface queue.
type Config struct {
	Length     int
	discipline string
	redConfig  *redConfig // nil for any other discipline
	quirks     bool
	usesARP    bool
	// What GloMoSim does: a router cannot take back the first packet of a class,
	// and a broadcast counts as sent before its jitter.
	sparesHeads, countsBeforeJitter bool
}

// ReadConfig reads the queue.* settings. The protocol's own discipline may be empty.
func ReadConfig(r *setting.Reader, m simulator.Model, own string) Config {
	c := Config{
		Length: r.Int(m.Spec("queue.length", m.Pick("50", "100"), "packets",
			m.Pick("interface queue (-ifqLen); one fewer can wait, as in ns-2", "interface queue, for each class")), 1, 1e6),
		discipline: r.Choice(m.Spec("queue.type", m.Pick(cmp.Or(own, priority), classes), "", "the queue's discipline"),
			priority, fifo, dropTail, cmu, classes, early),
		quirks:             r.Quirks(),
		usesARP:            m == simulator.NS2,
		sparesHeads:        m == simulator.GloMoSim,
		countsBeforeJitter: m == simulator.GloMoSim,
	}
	c.redConfig = readRED(r, c.discipline == early)
	if c.Length < 2 && c.quirks && c.discipline != classes && c.discipline != early {
		r.Refuse("queue.length", "ns-2's queue holds one packet fewer than its length, so that must be at least 2")
	}
	if c.discipline == cmu && c.Length != cmuClassLength {
		r.Warnf("queue.type=cmu holds %d packets in each class and ignores queue.length, as in ns-2", cmuClassLength)
	}
	return c
}

// queue is the interface queue, in the order of sending.
type queue struct {
	Config
	parcels []*parcel
	peeked  *parcel // the one that the MAC is working on, if it leaves that queued
	red     *red
}

// add queues p, and returns the parcel that did not fit, if any, with the reason to log.
func (q *queue) add(p *parcel) (overflow *parcel, reason trace.Reason) {
	place := len(q.parcels)
	switch {
	case q.discipline == cmu:
		return q.addByClass(p, cmuClass, cmuClassLength)
	case q.discipline == classes:
		return q.addByClass(p, glomosimClass, q.Length)
	case q.red != nil && !q.red.admits(int(p.Size), len(q.parcels), q.Length):
		return p, trace.NoReason
	case q.red != nil:
		q.parcels = append(q.parcels, p)
		return nil, trace.NoReason
	case q.discipline == priority && p.Class == trace.Control:
		place = 0 // so the newest goes first
	}
	q.parcels = slices.Insert(q.parcels, place, p)
	room := q.Length
	if q.quirks {
		room--
	}
	if len(q.parcels) > room {
		overflow = q.remove(len(q.parcels) - 1)
	}
	return overflow, trace.NoReason
}

func (q *queue) addByClass(p *parcel, class func(*parcel) int, room int) (overflow *parcel, reason trace.Reason) {
	place, inClass := 0, 0
	for _, waiting := range q.parcels {
		if class(waiting) <= class(p) {
			place++
		}
		if class(waiting) == class(p) {
			inClass++
		}
	}
	if inClass >= room {
		return p, trace.BufferFull
	}
	q.parcels = slices.Insert(q.parcels, place, p)
	return nil, trace.NoReason
}

func glomosimClass(p *parcel) int {
	if p.Class == trace.Control {
		return 0
	}
	return 1
}

func cmuClass(p *parcel) int {
	switch p.Class {
	case trace.Control:
		return 0
	case trace.TransportAck:
		return 1
	default:
		return 2
	}
}

func (q *queue) remove(i int) *parcel {
	p := q.parcels[i]
	q.parcels = slices.Delete(q.parcels, i, i+1)
	if p == q.peeked {
		q.peeked = nil
	}
	if q.red != nil {
		q.red.left(int(p.Size))
	}
	return p
}

// removeFor takes out the first packet for nextHop and destination, which may be Nobody for any.
// Routers never see ARP's own.
func (q *queue) removeFor(nextHop, destination protocols.Address) *parcel {
	for i, p := range q.parcels {
		matches := p.NextHop == nextHop && (destination == protocols.Nobody || p.Destination == destination)
		if matches && p.Class != trace.ARP && !q.spares(i) {
			return q.remove(i)
		}
	}
	return nil
}

// spares reports whether the packet at i is one that the MAC may be sending.
func (q *queue) spares(i int) bool {
	if !q.sparesHeads {
		return false
	}
	return i == 0 || q.parcels[i] == q.peeked || glomosimClass(q.parcels[i]) != glomosimClass(q.parcels[i-1])
}
