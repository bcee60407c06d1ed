package analyze

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// FateClass is how a packet that was sent ended. Each ends in exactly one.
type FateClass string

// The classes, in the order of output.
const (
	Delivered      FateClass = "delivered"
	Dropped        FateClass = "dropped"
	InFlight       FateClass = "in_flight"
	NoRecordedFate FateClass = "no_recorded_fate"
)

// BroadcastDropped is the class of [Result.BroadcastDrops]. One broadcast can be dropped at several nodes.
const BroadcastDropped FateClass = "broadcast_dropped"

// Fate counts the packets that ended in one way.
type Fate struct {
	Class FateClass
	// For Dropped: where and why the last copy was.
	Layer  trace.Layer
	Reason trace.Reason
	Count  int
}

// lastMoment is how recently a packet must have been seen to count as in flight, if no line says so.
const lastMoment = trace.Second

var (
	layerCodes = map[trace.Layer]string{trace.Agent: "AGT", trace.Router: "RTR", trace.Queue: "IFQ", trace.MAC: "MAC", trace.PHY: "PHY"}
	layerWords = map[trace.Layer]string{trace.Agent: "agent", trace.Router: "routing", trace.Queue: "queue", trace.MAC: "MAC", trace.PHY: "radio"}

	reasonWords = map[trace.Reason]string{
		trace.NoRoute: "no route", trace.LinkFailure: "link broke", trace.HopLimit: "too many hops", trace.Loop: "looped",
		trace.TimedOut: "waited too long", trace.NeighborLost: "Hellos stopped", trace.Unresolved: "displaced in ARP",
		trace.RetryLimit: "out of retries", trace.NodeDead: "node was dead", "SAL": "salvaged too often", "REXP": "route expired",
		"FIL": "filtered out", "OUT": "left the subnet", trace.Refused: "refused by the protocol",
		trace.Collision: "collision", trace.Interference: "interference", "ERR": "frame in error", "SLP": "node was asleep",
		trace.OutOfOrder: "came after a later packet", trace.Duplicate: "taken for a duplicate", trace.NoAgent: "agent was detached",
		trace.NodeAbsent: "node had left", trace.Malicious: "swallowed by a malicious node",
		trace.Selfish: "swallowed by a selfish node",
	}
)

// LayerCode returns the layer of a drop as traces spell it, or nothing.
func (f Fate) LayerCode() string { return layerCodes[f.Layer] }

// Label says in plain words what happened.
func (f Fate) Label() string {
	if f.Class != Dropped && f.Class != BroadcastDropped {
		return map[FateClass]string{Delivered: "delivered", InFlight: "in flight at the end", NoRecordedFate: "no recorded fate"}[f.Class]
	}
	words := reasonWords[f.Reason]
	switch {
	case f.Layer == trace.Queue && (f.Reason == trace.NoReason || f.Reason == trace.BufferFull):
		words = "full"
	case f.Reason == trace.BufferFull:
		words = "buffer full"
	case f.Reason == trace.NoReason, f.Reason == trace.Unrecorded:
		words = "no reason given"
	case words == "":
		words = fmt.Sprintf("reason %s", f.Reason)
	}
	if f.Class == BroadcastDropped {
		return "broadcast, " + layerWords[f.Layer] + ": " + words
	}
	return layerWords[f.Layer] + ": " + words
}

// fateOf returns the fate, with no count, of a packet that has not arrived by the end.
func (f *flight) fateOf(end trace.Time) Fate {
	switch {
	case f.dropLayer == 0 && end-f.seen <= lastMoment, f.dropReason == trace.RunEnded:
		return Fate{Class: InFlight}
	case f.dropLayer == 0:
		return Fate{Class: NoRecordedFate}
	}
	return Fate{Class: Dropped, Layer: f.dropLayer, Reason: f.dropReason}
}

// tally counts the packets that did not arrive.
type tally struct {
	byFate      map[Fate]int // whose Count is 0
	byDropper   map[trace.NodeID]int
	bySwallower map[trace.NodeID]int // a part of byDropper
}

func newTally() tally { return tally{map[Fate]int{}, map[trace.NodeID]int{}, map[trace.NodeID]int{}} }

func (t tally) add(f *flight, end trace.Time) {
	if f.flow == nil {
		return
	}
	fate := f.fateOf(end)
	t.byFate[fate]++
	if fate.Class == Dropped {
		t.byDropper[f.dropper]++
	}
	if fate.isSwallowed() {
		t.bySwallower[f.dropper]++
	}
}

// reportFates lists every class, even an empty one. It returns the tally, with no maps if the drops are unknown.
func (c *Collector) reportFates(r *Result, end trace.Time) tally {
	d := &c.delivery
	if _, known := r.Metrics[Sent]; !known {
		return tally{}
	}
	all := tally{maps.Clone(d.forgotten.byFate), maps.Clone(d.forgotten.byDropper), maps.Clone(d.forgotten.bySwallower)}
	for _, f := range d.inFlight.all() {
		all.add(&f, end)
	}
	inFlight, vanished := all.byFate[Fate{Class: InFlight}], all.byFate[Fate{Class: NoRecordedFate}]
	r.Fates = slices.Concat(
		[]Fate{{Class: Delivered, Count: int(r.Metrics[Received])}},
		commonestFirst(all.byFate, Dropped),
		[]Fate{{Class: InFlight, Count: inFlight}, {Class: NoRecordedFate, Count: vanished}})
	r.BroadcastDrops = commonestFirst(d.broadcastDrops, BroadcastDropped)
	if vanished > 0 && !d.dropsTraced && !c.run.RouterTraced && !c.frames.traced {
		return tally{} // the trace may have been cut down to its AGT lines
	}
	return all
}

func commonestFirst(counts map[Fate]int, class FateClass) []Fate {
	var fates []Fate
	for fate, count := range counts {
		if fate.Class == class {
			fate.Count = count
			fates = append(fates, fate)
		}
	}
	slices.SortFunc(fates, func(a, b Fate) int {
		return cmp.Or(b.Count-a.Count, cmp.Compare(a.Layer, b.Layer), cmp.Compare(a.Reason, b.Reason))
	})
	return fates
}

// addLoss needs r's delivery to be known.
func (r *Result) addLoss() {
	m := r.Metrics
	m[PacketsLost] = m[Sent] - m[Received]
	if m[Sent] > 0 {
		m[LossRatio] = m[PacketsLost] / m[Sent]
	}
}

// recordHop shows that a copy of the packet lives, whatever became of another. It returns the size that it was sent with.
func (d *delivery) recordHop(e *trace.Event) (sentSize int32) {
	p := &e.Packet
	f := d.inFlight.find(p.UID)
	if f == nil {
		if flow := d.flows[[2]trace.Endpoint{p.Source, p.Destination}]; flow != nil { // another copy has arrived
			return flow.lastSize
		}
		return p.Size
	}
	f.seen, f.dropLayer, f.dropReason = e.Time, 0, trace.NoReason
	if e.Kind != trace.Receive && (f.routed == 0 || f.router != e.Node) { // sending it again is no further hop
		f.routed++
		f.router = e.Node
		if d.routes != nil {
			f.route = d.routes.extend(f.route, e.Node)
		}
	}
	return f.size
}

// isRetyped reports whether p is a packet in flight, to which a router has given a type of its own.
func (d *delivery) isRetyped(p *trace.Packet) bool {
	f := d.inFlight.find(p.UID)
	return f != nil && f.flow != nil && f.flow.ends == [2]trace.Endpoint{p.Source, p.Destination}
}

// recordDrop prefers the router's word on a broken link, which comes first, to the MAC's.
func (d *delivery) recordDrop(e *trace.Event) {
	if f := d.inFlight.find(e.Packet.UID); f != nil && (e.Layer != trace.MAC || f.seen < e.Time) {
		f.markDropped(e)
	}
}

// recordLostFrame notes that the packet's next hop failed to receive it.
func (d *delivery) recordLostFrame(e *trace.Event) {
	if f := d.inFlight.find(e.Packet.UID); f != nil && (f.dropLayer == 0 || f.dropLayer == trace.MAC) {
		f.markDropped(e)
	}
}

func (f *flight) markDropped(e *trace.Event) {
	f.seen, f.dropLayer, f.dropReason, f.dropper = e.Time, e.Layer, e.Reason, e.Node
}

// recordFrame shows that a packet has outlived a lost frame.
func (d *delivery) recordFrame(e *trace.Event) {
	if f := d.inFlight.find(e.Packet.UID); f != nil && f.dropLayer == trace.MAC {
		f.seen, f.dropLayer, f.dropReason = e.Time, 0, trace.NoReason
	}
}
