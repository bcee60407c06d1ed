package infer

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// What 802.15.4 leaves in a trace. docs/wpan.md has the rules.
const (
	superframe    = 15360 * trace.Microsecond
	wpanTurn      = 192 * trace.Microsecond
	wpanACKTime   = 352 * trace.Microsecond
	usualAccess   = 1440 * trace.Microsecond // the mean time from the start of channel access to the first bit
	longestAccess = 40 * trace.Millisecond
	bandsInAScan  = 3
	usualOrder    = 3
)

// wpanLog follows what a trace shows of 802.15.4's settings, and of the start of a PAN.
// The new format does not name the frames that hold no packet, so they are told apart by address and time.
type wpanLog struct {
	scanners       map[trace.NodeID]*scanner
	lastPacketTo   map[trace.NodeID]trace.Time // the last unicast frame for each node
	unicasts, acks int
	beacons        bool
	hops           wpanHops
}

// scanner is a node that has broadcast a frame with no packet: a beacon request, or in beacon mode a beacon.
type scanner struct {
	first, last trace.Time
	requests    int
	shortestGap trace.Time
	joins       bool // it asked another to admit it
	admits      bool // it answered a beacon request
}

func (w *wpanLog) observe(e *trace.Event, mac trace.MACType) {
	if mac == trace.IEEE802154 {
		w.hops.observe(e)
	}
	isBare := e.Packet.Class == trace.Handshake
	switch {
	case e.Layer != trace.MAC || e.Kind != trace.Send:
	case isBare && e.Link.Receiver == trace.Broadcast:
		w.observeBroadcast(e)
	case mac != trace.IEEE802154 && w.scanners == nil, e.Link.Receiver == trace.Broadcast:
	case isBare && w.answersAFrame(e):
		w.acks++
	case isBare:
		w.observeCommand(e)
	default:
		w.unicasts++
		w.noteUnicast(e)
	}
}

func (w *wpanLog) observeBroadcast(e *trace.Event) {
	if w.scanners == nil {
		w.scanners = map[trace.NodeID]*scanner{}
	}
	s := w.scanners[e.Node]
	if s == nil {
		w.scanners[e.Node] = &scanner{first: e.Time, last: e.Time, requests: 1, shortestGap: trace.Never}
		return
	}
	gap := e.Time - s.last
	periods := (gap + superframe/2) / superframe
	isPeriod := periods > 0 && periods&(periods-1) == 0 && closeTo(gap, periods*superframe, trace.Microsecond)
	w.beacons = w.beacons || e.Packet.Type == "BCN" || e.Packet.Type == "" && isPeriod
	s.last, s.requests, s.shortestGap = e.Time, s.requests+1, min(s.shortestGap, gap)
}

func (w *wpanLog) noteUnicast(e *trace.Event) {
	if w.lastPacketTo == nil {
		w.lastPacketTo = map[trace.NodeID]trace.Time{}
	}
	w.lastPacketTo[e.Link.Receiver] = e.Time
}

// answersAFrame reports whether a unicast frame with no packet is an ACK.
func (w *wpanLog) answersAFrame(e *trace.Event) bool {
	if e.Packet.Type != "" {
		return e.Packet.Type == "ACK"
	}
	const longestFrame = 4256 * trace.Microsecond
	sent, known := w.lastPacketTo[e.Node]
	return known && e.Time-sent <= longestFrame+wpanTurn+flight
}

func (w *wpanLog) observeCommand(e *trace.Event) {
	from, to := w.scanners[e.Node], w.scanners[e.Link.Receiver]
	switch {
	case from == nil:
	case e.Packet.Type == "BCN", e.Packet.Type == "" && to != nil && e.Time-to.last < longestAccess:
		from.admits = true
		return
	case !from.admits:
		from.joins = true
	}
	w.noteUnicast(e)
}

// start returns the order that began a node's first scan. A coordinator scans once, and never asks to join.
func (s *scanner) start() trace.TimedChange {
	change := trace.TimedChange{At: max(0, s.first-usualAccess), What: trace.StartCoordinator, Value: usualOrder}
	if s.shortestGap != trace.Never {
		listened := float64(s.shortestGap-usualAccess)/float64(superframe) - 1
		change.Value = math.Round(math.Log2(max(1, listened)))
	}
	if !s.joins && s.requests == bandsInAScan {
		return change
	}
	if s.shortestGap != trace.Never { // a device listens twice as long
		change.Value = max(0, change.Value-1)
	}
	if change.What = trace.StartDevice; s.admits {
		change.What = trace.StartRouter
	}
	return change
}

// describe gives r the MAC, with what the trace shows of its settings and of the PAN.
func (w *wpanLog) describe(r *Result, inferred trace.Origin) {
	const fewestUnicasts = 20
	file := trace.Origin{File: inferred.File}
	r.wpanHops = &w.hops
	r.Settings["mac.type"] = trace.Setting{Value: string(trace.IEEE802154), Origin: inferred}
	if w.unicasts >= fewestUnicasts && w.acks <= 4*len(w.scanners) { // joining is acknowledged in any case
		r.Settings[trace.WPANAcks] = trace.Setting{Value: "false", Origin: inferred}
	}
	if w.beacons {
		r.Gaps = append(r.Gaps, trace.Gap{What: "802.15.4's beacon mode", Origin: file, Key: "scenario.unmodelled", Value: "leave-out"})
		return
	}
	for _, id := range slices.Sorted(maps.Keys(w.scanners)) {
		change := w.scanners[id].start()
		change.Origin = inferred
		r.Changes = append(r.Changes, trace.NodeChange{Node: id, TimedChange: change})
	}
	slices.SortStableFunc(r.Changes, func(a, b trace.NodeChange) int { return cmp.Compare(a.At, b.At) })
}
