package infer

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	defaultQueueLength = 50
	// longestQueue bounds the packets that are followed at one node.
	longestQueue = 5000
)

// queues follows the data packets that routers have handed down, until the next hop has them.
// A full queue and the MAC together hold queue.length packets.
type queues struct {
	waiting map[trace.NodeID]*backlog
	// atDrops counts the drops from a full queue, by how many packets were waiting.
	atDrops map[int]int
	// longest is the most packets that one was seen to wait for.
	longest int
	// classDrops are those of CMUPriQueue, which logs a reason.
	classDrops int
	// routingDrops are those of routing packets behind data, which a PriQueue would have let in.
	routingDrops        int
	sentData, forwarded bool
}

type backlog struct {
	packets []queued
	left    int // how many were seen to arrive at the next hop
	longest int // the most packets that one was seen to wait for

	arrivals []queueArrival
	routedAt trace.Time // when the router last sent a packet of its own
}

type queued struct {
	uid      int64
	leftThen int
	size     int32
	at       trace.Time
	arrival  int // its place in the arrivals, or -1
}

func (q *queues) observe(e *trace.Event) {
	if e.Kind == trace.Drop && e.Packet.Class == trace.Control && e.Layer == trace.Queue && e.Reason == trace.NoReason {
		const beyondDoubt = 4 // packets, since the MAC and ARP hold some
		if b := q.waiting[e.Node]; b != nil && len(b.packets) >= beyondDoubt {
			q.routingDrops++
		}
	}
	if e.Packet.Class == trace.Control && e.Layer == trace.Router && (e.Kind == trace.Send || e.Kind == trace.Forward) {
		q.backlogOf(e.Node).routedAt = e.Time
	}
	if e.Packet.Class != trace.Data && e.Packet.Class != trace.TransportAck || e.Packet.Destination.Node < 0 {
		return
	}
	switch {
	case e.Layer == trace.Router && (e.Kind == trace.Send || e.Kind == trace.Forward):
		q.forwarded = q.forwarded || e.Kind == trace.Forward
		b := q.backlogOf(e.Node)
		q.sentData = true
		b.remove(e.Packet.UID) // a router may take a packet back, and send it another way
		added := queued{uid: e.Packet.UID, leftThen: b.left, size: e.Packet.Size, at: e.Time}
		b.packets = append(b.packets[max(0, len(b.packets)-longestQueue):], added)
		b.noteArrival(e.Time)
	case e.Kind == trace.Receive && e.Link.EtherType != 0:
		q.observeArrival(q.waiting[e.Link.Transmitter], e.Packet.UID)
	case e.Kind == trace.Drop && e.Layer == trace.Queue && e.Reason == trace.BufferFull:
		q.classDrops++
		q.waiting[e.Node].remove(e.Packet.UID)
	case e.Kind == trace.Drop:
		b := q.waiting[e.Node]
		if place := b.find(e.Packet.UID); place >= 0 && e.Layer == trace.Queue && e.Reason == trace.NoReason {
			q.atDrops[len(b.packets)-1]++
			const linkDelay = 100 * trace.Microsecond // at most; a reset discards packets that have waited
			if p := b.packets[place]; p.arrival >= 0 && e.Time-p.at <= linkDelay {
				b.arrivals[p.arrival].dropped = true
			}
		}
		b.remove(e.Packet.UID)
	}
}

func (q *queues) backlogOf(node trace.NodeID) *backlog {
	if q.waiting[node] == nil {
		q.waiting[node] = &backlog{}
	}
	return q.waiting[node]
}

// observeArrival also forgets the packets ahead of the one that arrived, since those were lost with no line.
func (q *queues) observeArrival(b *backlog, uid int64) {
	if place := b.find(uid); place >= 0 {
		b.longest = max(b.longest, b.left-b.packets[place].leftThen)
		q.longest = max(q.longest, b.longest)
		b.packets = b.packets[place+1:]
		b.left++
	}
}

func (b *backlog) find(uid int64) int {
	if b == nil {
		return -1
	}
	return slices.IndexFunc(b.packets, func(p queued) bool { return p.uid == uid })
}

func (b *backlog) remove(uid int64) {
	if place := b.find(uid); place >= 0 {
		b.packets = slices.Delete(b.packets, place, place+1)
	}
}

// hasOnlyOneHop reports whether routers sent data, and relayed none.
func (q *queues) hasOnlyOneHop() bool { return q.sentData && !q.forwarded }

// length returns queue.length, or 0 if the trace does not show it. It is not exact if the queue was never full.
func (q *queues) length() (packets int, exact bool) {
	const fewestDrops, slack = 3, 3
	if len(q.atDrops) > 0 {
		// Routing packets take up room unseen, and a lost packet counts until the next arrives.
		byDrops := func(a, b int) int { return cmp.Compare(q.atDrops[a], q.atDrops[b]) }
		commonest := slices.MaxFunc(slices.Sorted(maps.Keys(q.atDrops)), byDrops)
		switch {
		case q.atDrops[commonest] < fewestDrops || commonest < 2:
		case max(commonest-defaultQueueLength, defaultQueueLength-commonest) <= slack:
			return defaultQueueLength, true
		default:
			return commonest, true
		}
	}
	if q.longest > defaultQueueLength+slack && q.classDrops == 0 && len(q.atDrops) == 0 {
		return defaultQueueLength * int(math.Ceil(float64(q.longest+slack)/defaultQueueLength)), false
	}
	return 0, false
}

// describe adds to r what the drops show of the interface queue.
func (q *queues) describe(r *Result, inferred trace.Origin) {
	set := func(key, value string) { r.Settings[key] = trace.Setting{Value: value, Origin: inferred} }
	length, exact := q.length()
	switch isDSR := r.Protocol == "dsr"; {
	case !isDSR && q.classDrops > 0:
		set("queue.type", "cmu")
		return
	case q.dropsEarly():
		q.describeRED(r, inferred)
		return
	case length == 0, isDSR && !exact && q.longest <= 2*defaultQueueLength+2: // DSR's usual queue has more room for acks
		return
	case q.routingDrops > 0 && slices.Contains([]string{"aodv", "aomdv", "dsdv", "dsr", "olsr"}, r.Protocol):
		set("queue.type", "drop-tail") // a PriQueue does not know the packets of other protocols
	case isDSR:
		set("queue.type", "priority")
	}
	set("queue.length", strconv.Itoa(length))
	if !exact {
		r.Warnings = append(r.Warnings, trace.Origin{File: inferred.File}.Sprintf(
			"queue.length is taken to be %d, and not the usual 50: no queue overflowed, and one held %d packets",
			length, q.longest))
	}
}
