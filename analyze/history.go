package analyze

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// History is a run as it unfolded. Its numbers cover every packet, even if its journeys and broadcasts are a sample.
type History struct {
	// Result is what a [Collector] measured from Start to End.
	Result     Result
	Start, End trace.Time
	// Step is the time between the values of a [Curve]. Of two histories, the longer Step is a multiple of the shorter.
	Step trace.Time

	Totals CurveSet
	Nodes  []NodeHistory // as in Result.Nodes
	Flows  []CurveSet    // as in Result.Flows
	Fates  []Curve       // as in Result.Fates

	Delivered, Lost Sample[Journey] // each in order of sending
	// HopsKnown says that journeys name the nodes between their ends, which takes router or MAC lines.
	HopsKnown bool
	// Requests are the route requests that were sent or relayed, and Broadcasts the data that agents sent to all.
	Requests, Broadcasts Sample[Broadcast] // each in order of time
}

// NodeHistory is one node's part of a History.
type NodeHistory struct {
	Curves CurveSet
	// Battery is what the node began with; 0 if it has no battery, or that is unknown.
	Battery trace.Joules
}

// BatteryLeft is a node's energy when it was last read. Only a [NodeHistory] has it.
const BatteryLeft Metric = "battery_left_j"

// Curve is a metric over time. Its value at a multiple T of [History.Step] is what a [Collector] measures with an
// [Options.End] of T. So a packet counts when it is sent, whenever it arrives. The last value is the final one.
type Curve []Change

// Change gives a Curve's value from a time on. The Value is NaN where it is unknown, as it is before the first Change.
type Change struct {
	At    trace.Time
	Value float64
}

// CurveSet holds the metrics that the run can tell.
type CurveSet map[Metric]Curve

// Broadcast is a node's sending to all its neighbours.
type Broadcast struct {
	At   trace.Time
	Node trace.NodeID
}

// Limits on what a History holds, and so on the size of a page that plays it.
const (
	mostJourneyLines = 120_000 // of delivered packets, and as many of lost ones
	mostBroadcasts   = 100_000
)

// HistoryCollector is a [trace.Sink] that keeps the [History] of one run. A replay must report at its detail Packets.
//
// It has no rules of its own. It passes each event to a Collector, and notes what that changed there.
type HistoryCollector struct {
	collector *Collector
	books     books

	open            map[int64]*openJourney // by the packet's id
	delivered, lost sampler[Journey]
	namesNextHops   bool // some line has a next hop other than 0, which traces also print for none

	requests, broadcasts sampler[Broadcast]
	searches             map[trace.NodeID]int // how many requests each node has begun
}

// NewHistoryCollector returns a HistoryCollector that has seen nothing.
func NewHistoryCollector(options Options) *HistoryCollector {
	return &HistoryCollector{
		collector:  NewCollectorWith(options),
		books:      newBooks(options.Start),
		open:       map[int64]*openJourney{},
		delivered:  newSampler[Journey](mostJourneyLines),
		lost:       newSampler[Journey](mostJourneyLines),
		requests:   newSampler[Broadcast](mostBroadcasts),
		broadcasts: newSampler[Broadcast](mostBroadcasts),
		searches:   map[trace.NodeID]int{},
	}
}

// ReadingTimes implements [trace.TimedSink]. Meters that run between frames have to be read at the end of each step.
func (h *HistoryCollector) ReadingTimes() []trace.Time {
	c := h.collector
	end := min(c.options.End, c.run.Duration)
	h.books.fit(end, c.run.Nodes)
	times, step := c.ReadingTimes(), h.books.step
	for at := (c.options.Start/step + 1) * step; at < end; at += step {
		times = append(times, at-1)
	}
	return times
}

// Record implements [trace.Sink].
func (h *HistoryCollector) Record(e *trace.Event) {
	if e.Layer == 0 {
		h.collector.Record(e)
	} else {
		h.recordPacket(e)
	}
	if e.Energy.Level != trace.NoBattery {
		h.noteLevel(e.Node, e.Time)
	}
}

// RecordReadings implements [trace.ReadingSink].
func (h *HistoryCollector) RecordReadings(readings []trace.Reading) {
	for i, reading := range readings {
		h.collector.RecordReadings(readings[i : i+1])
		h.noteLevel(reading.Node, reading.Time)
	}
}

func (h *HistoryCollector) noteLevel(node trace.NodeID, at trace.Time) {
	if at < h.collector.options.End {
		h.books.noteLevel(node, at, h.collector.energy.battery(node).level())
	}
}

func (h *HistoryCollector) recordPacket(e *trace.Event) {
	c := h.collector
	before := h.countsAt(e)
	journey := h.journeyOf(e)
	c.Record(e)
	after := h.countsAt(e)

	for i, metric := range eventCounts {
		if more := int64(after[i] - before[i]); more != 0 {
			h.books.add(h.books.totals, metric, e.Time, more)
			h.books.add(h.books.node(e.Node).ledger, metric, e.Time, more)
		}
	}
	if after[sentCount] > before[sentCount] {
		journey = h.begin(e)
	}
	if journey != nil {
		h.follow(journey, e)
	}
	h.noteBroadcast(e)
}

// eventCounts are the metrics that count an event at its own time and node, in the order of countsAt.
var eventCounts = [...]Metric{Sent, Forwarded, ControlPackets, RouteRequests, BroadcastsSent, BroadcastsReceived}

const sentCount = 0

func (h *HistoryCollector) countsAt(e *trace.Event) (counts [len(eventCounts)]int) {
	if e.Layer != trace.Agent && (e.Layer != trace.Router || e.Kind == trace.Drop) {
		return counts // and looking would make the node known to the collector
	}
	node, d := h.collector.nodes.of(e.Node), &h.collector.delivery
	return [...]int{node.sent, node.forwarded, node.control, node.requests, d.broadcastsSent, d.broadcastsReceived}
}

// noteBroadcast keeps requests by whole floods, so that those in a sample still spread.
func (h *HistoryCollector) noteBroadcast(e *trace.Event) {
	c, p := h.collector, &e.Packet
	if e.Kind != trace.Send && e.Kind != trace.Forward || e.Time < c.options.Start || e.Time >= c.options.End {
		return
	}
	sent := Broadcast{e.Time, e.Node}
	isSending := e.Layer == trace.Router || e.Layer == trace.MAC && !c.run.RouterTraced
	switch {
	case e.Layer == trace.Agent && p.Class == trace.Data && p.Destination.Node == trace.Broadcast:
		h.broadcasts.add(sent, uint64(e.Time)+uint64(e.Node), 1)
	case isSending && p.Class == trace.Control && e.Route.Message == trace.Request:
		origin := e.Route.Origin
		if p.Type == "DSR" { // whose relays keep the IP source
			origin = p.Source.Node
		}
		if origin == e.Node {
			h.searches[origin]++
		}
		flood := uint64(origin)<<32 + uint64(h.searches[origin])
		if origin == trace.NoNode { // the lines do not say, so each second stands for one
			flood = uint64(e.Time / trace.Second)
		}
		h.requests.add(sent, flood, 1)
	}
}

// History ends the collection, and returns what was collected.
func (h *HistoryCollector) History() *History {
	c := h.collector
	r := c.Result()
	h.closeAll()
	h.books.fit(r.duration, len(r.Nodes))
	h.books.fitsUntil = trace.Never // the step is now final
	history := &History{
		Result: r, Start: r.start, End: r.duration, Step: h.books.step,
		Delivered: h.journeys(&h.delivered, r.Flows), Lost: h.journeys(&h.lost, r.Flows),
		HopsKnown: c.run.RouterTraced || c.frames.traced,
		Requests:  h.requests.sample(), Broadcasts: h.broadcasts.sample(),
	}
	for _, broadcasts := range [][]Broadcast{history.Requests.Items, history.Broadcasts.Items} {
		slices.SortStableFunc(broadcasts, func(a, b Broadcast) int { return cmp.Compare(a.At, b.At) })
	}
	h.addCurves(history)
	return history
}
