package analyze

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/nsreplay/nsreplay/analyze/internal/words"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// Collector is a [trace.Sink] that measures one run. Its memory follows the
// nodes, the flows and the packets in flight, not the length of the run.
type Collector struct {
	options  Options
	run      trace.RunInfo
	last     trace.Time
	delivery delivery
	energy   energy
	nodes    nodeCounts
	overhead overhead
	frames   frames
	fired    map[string]int

	broadcasts  broadcastLog
	misbehaving []misbehave.Span
	quirks      []trace.QuirkCount
}

// Options narrow or deepen what a Collector measures.
type Options struct {
	// Only what happens from Start and before End counts, and the packets sent then, whenever they arrive. An End of 0 is none.
	Start, End trace.Time
	// Bin is the length of the spans of Result.OverTime; 0 leaves it to be chosen.
	Bin trace.Time
	// Routes follows each flow's routes and times of sending, in memory that grows with the run.
	Routes bool
	// Broadcasts follows who receives each broadcast, for [Result.MeasureReception]. That memory grows too.
	Broadcasts bool
}

// NewCollector returns a Collector of a whole run that has seen nothing.
func NewCollector() *Collector { return NewCollectorWith(Options{}) }

// NewCollectorWith returns a Collector that has seen nothing.
func NewCollectorWith(options Options) *Collector {
	options.End = cmp.Or(options.End, trace.Never)
	return &Collector{
		options:  options,
		delivery: newDelivery(options),
		energy:   energy{batteries: map[trace.NodeID]*battery{}, start: options.Start, end: options.End},
		overhead: overhead{offPort: map[string]bool{}},
		fired:    map[string]int{},
	}
}

// ReadingTimes implements [trace.TimedSink]: energy is counted between the last readings before the start and the end.
func (c *Collector) ReadingTimes() []trace.Time {
	var times []trace.Time
	for _, edge := range []trace.Time{c.options.Start, c.options.End} {
		if edge > 0 && edge != trace.Never {
			times = append(times, edge-1)
		}
	}
	return times
}

// Record implements [trace.Sink].
func (c *Collector) Record(e *trace.Event) {
	c.last = max(c.last, e.Time)
	if e.Energy.Level != trace.NoBattery {
		c.nodes.of(e.Node)
		c.energy.read(e)
	}
	if e.Run.MAC != "" {
		c.run.MAC = e.Run.MAC
	}
	counts := e.Time >= c.options.Start && e.Time < c.options.End
	switch e.Layer {
	case trace.MAC:
		c.recordMAC(e, counts)
		if c.hasOtherMAC() && e.Kind != trace.Drop && c.classOf(e) == trace.Data {
			c.delivery.recordFrame(e)
		}
	case trace.Router:
		c.recordRouter(e, counts)
	case trace.Agent:
		c.delivery.recordAgent(e, c.nodes.of(e.Node), counts)
		if c.options.Broadcasts && e.Packet.Class == trace.Data {
			c.broadcasts.record(e, counts)
		}
	default:
		c.recordOther(e, counts)
	}
	if e.Kind == trace.Drop {
		c.recordDrop(e, counts)
	}
}

// RecordReadings implements [trace.ReadingSink].
func (c *Collector) RecordReadings(readings []trace.Reading) {
	for _, reading := range readings {
		c.last = max(c.last, reading.Time)
		b := c.energy.battery(reading.Node)
		if !b.seen {
			c.nodes.of(reading.Node)
		}
		c.energy.readLeft(b, reading.Time, reading.Left, false)
	}
}

func (c *Collector) hasOtherMAC() bool { return c.run.MAC != "" && c.run.MAC != trace.IEEE80211 }

func (c *Collector) recordOther(e *trace.Event, counts bool) {
	switch e.Kind {
	case trace.Begin:
		c.run, c.delivery.live = e.Run, e.Run.Live
		for _, mechanism := range e.Run.Mechanisms {
			c.fired[mechanism] = 0
		}
	case trace.Moved:
		c.nodes.of(e.Node)
	case trace.Fired:
		if counts {
			c.fired[e.Mechanism]++
		}
	case trace.Quirked:
		c.quirks = append(c.quirks, *e.Quirk)
	}
}

func (c *Collector) recordRouter(e *trace.Event, counts bool) {
	if e.Kind == trace.Drop { // ns-2 logs these even with the router's trace off
		return
	}
	c.run.RouterTraced = true
	node, p := c.nodes.of(e.Node), &e.Packet
	sending := e.Kind != trace.Receive
	switch c.classOf(e) {
	case trace.Control:
		c.overhead.seen = true
		c.overhead.sent = c.overhead.sent || sending
		if sending && counts {
			c.recordControl(e, node)
		}
		return
	case trace.Data:
		sentSize := c.delivery.recordHop(e)
		if sending && counts {
			c.overhead.onData += routingHeader(p, sentSize)
		}
	case trace.TransportAck:
		if sending && counts {
			c.overhead.onAcks += routingHeader(p, cmp.Or(c.delivery.ackSize, p.Size))
		}
	default:
		return
	}
	if sending && counts && p.Source.Node != e.Node {
		node.forwarded++
	}
}

func (c *Collector) recordDrop(e *trace.Event, counts bool) {
	c.delivery.dropsTraced = true
	switch p := &e.Packet; {
	case c.classOf(e) != trace.Data:
	case p.Destination.Node == trace.Broadcast:
		if counts && e.Reason != trace.RunEnded {
			c.delivery.broadcastDrops[Fate{Class: BroadcastDropped, Layer: e.Layer, Reason: e.Reason}]++
		}
	case e.Layer != trace.MAC, e.Reason == trace.RetryLimit:
		c.delivery.recordDrop(e)
	case c.hasOtherMAC() && p.NextHop == e.Node && e.Reason != trace.Duplicate:
		// 802.11 tries again, or logs that it gave up. With other MACs, this line may be the packet's last.
		c.delivery.recordLostFrame(e)
	}
}

// Result is what a Collector measured.
type Result struct {
	Metrics  Metrics
	Flows    []FlowResult // by source
	Nodes    []NodeResult // by id
	Fates    []Fate       // of the packets sent; nil if those are unknown
	Warnings []string
	// BroadcastDrops count the copies of broadcast data that were dropped, the commonest first.
	BroadcastDrops []Fate
	// AgentPackets counts, by type, the lines of the agent layer: acks, broadcasts and repeats too.
	AgentPackets map[string]AgentCount
	// Mechanisms counts how often each of the protocol's mechanisms acted. A trace does not tell.
	Mechanisms map[string]int
	// Quirks counts the bugs of ns-2 that acted in the whole of a replay. Each has one of the Warnings.
	Quirks []trace.QuirkCount
	// Extras are nil until [Result.MeasureExtras] is called.
	Extras Metrics

	broadcasts      *broadcastLog // until MeasureReception has made reception of it
	reception       *reception
	timeline        timeline
	delays          coarseHistogram
	deaths          []trace.Time
	batteries       int
	start, duration trace.Time // the latter from time 0
	cut             bool       // Options.End is before the run's
}

// AgentCount is how many packets agents sent and received.
type AgentCount struct {
	Sent     int `json:"sent"`
	Received int `json:"received"`
}

// Result returns the measurements of the events so far.
func (c *Collector) Result() Result {
	r := Result{Metrics: Metrics{}, Mechanisms: maps.Clone(c.fired), duration: max(c.last, c.run.Duration)}
	for _, quirk := range c.quirks {
		r.Quirks, r.Warnings = append(r.Quirks, quirk), append(r.Warnings, words.Quirk(quirk, 1))
	}
	if len(c.broadcasts.sends) > 0 {
		r.broadcasts = &c.broadcasts
	}
	c.energy.report(&r, c.run.FewReadings)
	c.delivery.report(&r, c.run)
	drops := c.reportFates(&r, r.duration)
	if r.cut = c.options.End < r.duration; c.options.Start >= r.duration && c.options.Start > 0 {
		r.warn("the run ends at %v, before the start that was asked for", r.duration)
	}
	if r.start, r.duration = c.options.Start, min(r.duration, c.options.End); c.options.Bin > 0 && r.timeline.width > c.options.Bin {
		r.warn("stretches of %v would be too many, so they are %v long", c.options.Bin, r.timeline.width)
	}
	c.reportOverhead(&r)
	c.reportFrames(&r)
	c.reportNodes(&r, drops)
	r.addFairness(EnergyFairness, EnergyConsumed)
	r.addFairness(ForwardingFairness, Forwarded)
	return r
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}
