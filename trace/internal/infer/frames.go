package infer

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	// sameFrame bounds how far apart two receivers log one frame: 6 km.
	sameFrame = 20 * trace.Microsecond
	arpSize   = 28

	// Until this many receptions are kept, every frame is. Then a sender's frames are thinned out.
	everyFrameUntil = 300_000
	// mostWaiting bounds a node's broadcasts that nobody has been seen to receive yet.
	mostWaiting = 8
)

// A cue is what the line that shows a frame's sending marks.
type cue uint8

const (
	noCue      cue = iota
	firstBit       // a MAC line
	handedDown     // a router line
	relayed        // a router line just as a unicast came in, whose ACK goes first
)

// frame is one transmission that held a packet, with those who received it.
type frame struct {
	sender    trace.NodeID
	size      int32 // on the air
	broadcast bool
	cue       cue
	sent      trace.Time
	arrived   trace.Time // the last bit, at the first receiver
	heard     []arrival
	collided  []collision // for a broadcast with a MAC line
}

type arrival struct {
	node trace.NodeID
	late int32 // nanoseconds after the first receiver
}

// sending is a frame that has not been seen to arrive.
type sending struct {
	frame
	uid int64
}

// station is what is under way at one node.
type station struct {
	macTraced  bool
	broadcasts []sending
	unicast    sending
	// latest is the last of the node's frames to arrive, and kept its place in the log, or -1.
	latest trace.Time
	kept   int
	// receivedAt is when a router or agent last took a frame; acknowledging says that it was a unicast.
	receivedAt                   trace.Time
	acknowledging                bool
	broadcastsSeen, unicastsSeen uint
}

// airLog keeps the frames of a trace, from its MAC lines or else its router lines.
type airLog struct {
	frames     []frame
	receptions int
	stations   map[trace.NodeID]*station
	macTraced  bool
	// onAir are the latest frames with a MAC line, of two different senders, newest first.
	onAir [2]frame
	// delivered has the source and destination of each flow that got through.
	delivered map[[2]trace.NodeID]bool
	// precise says that some time has a ninth decimal.
	precise bool
}

func (a *airLog) station(id trace.NodeID) *station {
	s := a.stations[id]
	if s == nil {
		s = &station{kept: -1}
		a.stations[id] = s
	}
	return s
}

func (a *airLog) observe(e *trace.Event) {
	if e.Layer == 0 || e.Packet.Class == trace.Handshake {
		return
	}
	a.precise = a.precise || e.Time%10 != 0
	if e.Layer == trace.Agent && e.Kind == trace.Receive && e.Packet.Source.Node >= 0 {
		a.delivered[[2]trace.NodeID{e.Packet.Source.Node, e.Node}] = true
	}
	s := a.station(e.Node)
	if e.Layer == trace.MAC && e.Kind != trace.Drop && !s.macTraced {
		a.macTraced, s.macTraced, s.broadcasts = true, true, nil
	}
	switch {
	case e.Layer == trace.MAC && e.Kind == trace.Drop:
		a.observeCollision(e)
	case s.macTraced != (e.Layer == trace.MAC):
	case e.Kind == trace.Receive && cameByRadio(e):
		a.observeArrival(s, e)
	case (e.Kind == trace.Send || e.Kind == trace.Forward) && e.Layer != trace.Agent:
		a.observeSending(s, e)
	}
}

// cameByRadio reports whether e's packet has a MAC header. That of 802.11Ext has no EtherType.
func cameByRadio(e *trace.Event) bool {
	return e.Link.EtherType != 0 || e.Link.Duration > 0 || e.Link.Receiver == trace.Broadcast
}

// sizeOnAir is that of the frame that holds e's packet.
func sizeOnAir(e *trace.Event) int32 {
	switch {
	case e.Packet.Class == trace.ARP: // the new format prints no size
		return arpSize + macSize
	case e.Layer == trace.MAC && e.Kind == trace.Send:
		return e.Packet.Size
	}
	return e.Packet.Size + macSize
}

func (a *airLog) observeSending(s *station, e *trace.Event) {
	sent := sending{frame{sender: e.Node, size: sizeOnAir(e), cue: handedDown, sent: e.Time}, e.Packet.UID}
	// DSR addresses a request to its target.
	isRequest := e.Packet.Class == trace.Control && e.Route.Message == trace.Request
	sent.broadcast = isRequest || e.Packet.Destination.Node == trace.Broadcast
	switch {
	case e.Layer == trace.MAC:
		sent.cue, sent.broadcast = firstBit, e.Link.Receiver == trace.Broadcast
		a.giveUp(s, len(s.broadcasts))
		if a.onAir[0].sender != e.Node {
			a.onAir[1] = a.onAir[0]
		}
		a.onAir[0] = sent.frame
	case s.acknowledging && s.receivedAt == e.Time:
		sent.cue = relayed
	}
	if !sent.broadcast {
		s.unicast = sent
		return
	}
	s.broadcasts = append(s.broadcasts, sent)
	a.giveUp(s, len(s.broadcasts)-mostWaiting)
}

// giveUp logs the oldest of s's waiting broadcasts as heard by nobody.
func (a *airLog) giveUp(s *station, count int) {
	if count <= 0 {
		return
	}
	for _, sent := range s.broadcasts[:count] {
		a.keep(s, sent.frame)
	}
	s.broadcasts = slices.Delete(s.broadcasts, 0, count)
}

func (a *airLog) observeArrival(s *station, e *trace.Event) {
	from, at, broadcast := e.Link.Transmitter, e.Time, e.Link.Receiver == trace.Broadcast
	if e.Layer != trace.MAC {
		if s.receivedAt == e.Time { // a router and its agent may both log one arrival
			return
		}
		s.receivedAt, s.acknowledging = e.Time, !broadcast
		at -= linkDelay
	}
	if from < 0 || from >= trace.MaxNodes || from == e.Node {
		return
	}
	sender := a.station(from)
	if late := at - sender.latest; sender.latest == 0 || late > sameFrame || late < -sameFrame {
		f := sender.claim(frame{sender: from, size: sizeOnAir(e), broadcast: broadcast}, e.Packet.UID)
		f.arrived = at
		sender.latest, sender.kept = at, a.keep(sender, f)
	}
	if sender.kept >= 0 {
		f := &a.frames[sender.kept]
		f.heard = append(f.heard, arrival{e.Node, int32(at - f.arrived)})
		a.receptions++
	}
}

// claim returns the sending of a frame that has arrived, or else that frame as it is.
func (s *station) claim(arrived frame, uid int64) frame {
	matches := func(sent sending) bool {
		return sent.cue == firstBit || sent.cue != noCue && sent.uid == uid && sent.size == arrived.size
	}
	if !arrived.broadcast {
		if matches(s.unicast) {
			arrived, s.unicast = s.unicast.frame, sending{}
		}
		return arrived
	}
	for i, sent := range slices.Backward(s.broadcasts) { // routing packets leave newest first
		if matches(sent) {
			s.broadcasts = slices.Delete(s.broadcasts, i, i+1)
			return sent.frame
		}
	}
	return arrived
}

// keep returns f's place in the log, or -1. A long trace keeps 32 frames of each kind from a sender
// each time that their number doubles.
func (a *airLog) keep(sender *station, f frame) int {
	seen := &sender.unicastsSeen
	if f.broadcast {
		seen = &sender.broadcastsSeen
	}
	*seen++
	stride := uint(1) << bits.Len(*seen/64)
	if a.receptions+len(a.frames) > everyFrameUntil && *seen%stride != 0 {
		return -1
	}
	a.frames = append(a.frames, f)
	return len(a.frames) - 1
}

// lacksHops reports whether packets were delivered between nodes that no chain of logged frames joins.
func (a *airLog) lacksHops() bool {
	links := simple.NewUndirectedGraph()
	for _, f := range a.frames {
		for _, heard := range f.heard {
			if !links.HasEdgeBetween(int64(f.sender), int64(heard.node)) {
				links.SetEdge(simple.Edge{F: simple.Node(f.sender), T: simple.Node(heard.node)})
			}
		}
	}
	part := map[trace.NodeID]int{} // from 1
	for i, nodes := range topo.ConnectedComponents(links) {
		for _, node := range nodes {
			part[trace.NodeID(node.ID())] = i + 1
		}
	}
	for ends := range a.delivered {
		if from, to := ends[0], ends[1]; from != to && (part[from] == 0 || part[from] != part[to]) {
			return true
		}
	}
	return false
}

// finish returns all frames, in order of time.
func (a *airLog) finish() []frame {
	for _, id := range slices.Sorted(maps.Keys(a.stations)) {
		s := a.stations[id]
		a.giveUp(s, len(s.broadcasts))
	}
	slices.SortStableFunc(a.frames, func(f, g frame) int { return cmp.Compare(max(f.arrived, f.sent), max(g.arrived, g.sent)) })
	return a.frames
}
