package analyze

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// Journey is what happened to one data packet, up to its delivery.
type Journey struct {
	UID  int64
	Flow int  // its place in Result.Flows
	Fate Fate // with no Count
	// Lines are the packet's events above the MAC, and those of the MAC that say more: a frame that was given up, and
	// an arrival that no other line shows.
	Lines []JourneyLine
	// Last is the place in Lines of the one that decides the fate.
	Last int

	ends [2]trace.Endpoint
}

// JourneyLine is one event of a Journey.
type JourneyLine struct {
	At      trace.Time
	Node    trace.NodeID
	NextHop trace.NodeID // where a router sent it; otherwise, or if unknown, trace.NoNode
	Kind    trace.Kind
	Layer   trace.Layer
	Reason  trace.Reason
}

// openJourney is a Journey whose packet may still arrive.
type openJourney struct {
	Journey
	flight flight    // as the collector last had it
	before flowCount // of its flow, before the current event
}

// journeyOf returns the open journey that e goes on with, or nil. It must be called before the collector has e.
func (h *HistoryCollector) journeyOf(e *trace.Event) *openJourney {
	c, p := h.collector, &e.Packet
	j := h.open[p.UID]
	if j == nil || c.classOf(e) != trace.Data || e.Kind == trace.Withhold {
		return nil
	}
	if e.Layer == trace.Agent && p.Destination.Node == trace.Broadcast {
		return nil
	}
	remembered := c.delivery.inFlight.find(p.UID) != nil
	if !remembered || e.Layer == trace.Agent && e.Kind == trace.Send { // the latter is another packet with the same id
		h.closeLost(j, trace.Never)
		return nil
	}
	j.before = j.flight.flow.flowCount
	return j
}

// begin opens the journey of a packet that the collector has just counted as sent.
func (h *HistoryCollector) begin(e *trace.Event) *openJourney {
	d, p := &h.collector.delivery, &e.Packet
	if len(h.open) > 2*d.inFlight.count+1000 {
		h.closeForgotten()
	}
	flow := d.flows[[2]trace.Endpoint{p.Source, p.Destination}]
	j := &openJourney{
		Journey: Journey{UID: p.UID, ends: flow.ends},
		flight:  flight{flow: flow, sent: e.Time, seen: e.Time},
		before:  flow.flowCount,
	}
	h.open[p.UID] = j
	h.books.add(h.books.flow(flow.ends), Sent, e.Time, 1)
	return j
}

// follow adds e to j, once the collector has had it.
func (h *HistoryCollector) follow(j *openJourney, e *trace.Event) {
	now := h.collector.delivery.inFlight.find(j.UID)
	changed := now != nil && *now != j.flight
	if changed {
		j.flight = *now
	}
	arrived := j.flight.flow.received > j.before.received
	if e.Layer != trace.MAC || j.learnsFrom(e, changed) {
		h.addLine(j, e)
		if changed || arrived || j.flight.dropLayer == 0 {
			j.Last = len(j.Lines) - 1
		}
	}
	if arrived {
		h.closeDelivered(j, e)
	}
}

// learnsFrom reports whether a line of the MAC says more than the others do.
func (j *openJourney) learnsFrom(e *trace.Event, changedItsFate bool) bool {
	switch e.Kind {
	case trace.Drop:
		return changedItsFate || e.Reason == trace.RetryLimit
	case trace.Receive:
		isAddressed := e.Link.Receiver == e.Node || e.Packet.NextHop == e.Node
		return isAddressed && j.Lines[len(j.Lines)-1].Node != e.Node
	}
	return false
}

func (h *HistoryCollector) addLine(j *openJourney, e *trace.Event) {
	line := JourneyLine{At: e.Time, Node: e.Node, NextHop: trace.NoNode, Kind: e.Kind, Layer: e.Layer}
	if e.Kind == trace.Drop {
		line.Reason = e.Reason
	}
	if e.Layer == trace.Router && (e.Kind == trace.Send || e.Kind == trace.Forward) && e.Packet.NextHop >= 0 {
		line.NextHop = e.Packet.NextHop
		h.namesNextHops = h.namesNextHops || line.NextHop > 0
	}
	if count := len(j.Lines); count > 0 && e.Kind == trace.Receive {
		last := &j.Lines[count-1]
		if last.Layer == trace.MAC && last.Kind == trace.Receive && last.Node == e.Node { // the same arrival
			*last = line
			return
		}
	}
	j.Lines = append(j.Lines, line)
}

func (h *HistoryCollector) closeDelivered(j *openJourney, e *trace.Event) {
	b, flow, sent := &h.books, j.flight.flow, j.flight.sent
	for _, to := range []ledger{b.totals, b.flow(j.ends)} {
		b.add(to, Received, sent, 1)
		b.add(to, delaySum, sent, int64(max(0, e.Time-sent)))
		b.add(to, hopSum, sent, int64(flow.hops-j.before.hops))
		b.add(to, withoutHopCount, sent, int64(flow.withoutHopCount-j.before.withoutHopCount))
	}
	b.add(b.node(e.Node).ledger, Received, sent, 1)
	h.close(j, Fate{Class: Delivered}, &h.delivered)
}

// closeLost takes the end of the run, or trace.Never for a packet that the collector forgot before it.
func (h *HistoryCollector) closeLost(j *openJourney, end trace.Time) {
	fate := j.flight.fateOf(end)
	if fate.Class == Dropped {
		h.books.add(h.books.node(j.flight.dropper).ledger, DroppedHere, j.flight.sent, 1)
	}
	if fate.isSwallowed() {
		h.books.add(h.books.node(j.flight.dropper).ledger, Swallowed, j.flight.sent, 1)
	}
	h.close(j, fate, &h.lost)
}

func (h *HistoryCollector) close(j *openJourney, fate Fate, into *sampler[Journey]) {
	delete(h.open, j.UID)
	j.Fate = fate
	h.books.add(h.books.fate(fate), Packets, j.flight.sent, 1)
	into.add(j.Journey, uint64(j.UID), len(j.Lines))
}

func (h *HistoryCollector) closeForgotten() {
	for uid, j := range h.open {
		if h.collector.delivery.inFlight.find(uid) == nil {
			h.closeLost(j, trace.Never)
		}
	}
}

func (h *HistoryCollector) closeAll() {
	h.closeForgotten()
	for _, j := range h.open {
		h.closeLost(j, max(h.collector.last, h.collector.run.Duration))
	}
}

// journeys completes those that were kept with what is known only at the end.
func (h *HistoryCollector) journeys(from *sampler[Journey], flows []FlowResult) Sample[Journey] {
	places := map[[2]trace.Endpoint]int{}
	for i, flow := range flows {
		places[[2]trace.Endpoint{flow.Source, flow.Destination}] = i
	}
	sample := from.sample()
	for i := range sample.Items {
		j := &sample.Items[i]
		j.Flow = places[j.ends]
		if h.namesNextHops || h.collector.run.Live {
			continue
		}
		for k := range j.Lines {
			j.Lines[k].NextHop = trace.NoNode
		}
	}
	slices.SortStableFunc(sample.Items, func(a, b Journey) int {
		return cmp.Or(cmp.Compare(a.Lines[0].At, b.Lines[0].At), cmp.Compare(a.UID, b.UID))
	})
	return sample
}
