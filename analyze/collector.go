package analyze

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/nsreplay/nsreplay/trace"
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
	fired    map[string]int

	controlPackets, controlBytes, requests, untyped int
	collisions, frames                              int
	unexplained                                     bool // a MAC dropped a frame, and did not say why
}

// Options narrow or deepen what a Collector measures.
type Options struct {
	// Only what happens from Start and before End counts, and the packets sent then, whenever they arrive. An End of 0 is none.
	Start, End trace.Time
	// Bin is the length of the spans of Result.OverTime; 0 leaves it to be chosen.
	Bin trace.Time
	// Routes follows each flow's routes and times of sending, in memory that grows with the run.
	Routes bool
}

// NewCollector returns a Collector of a whole run that has seen nothing.
func NewCollector() *Collector { return NewCollectorWith(Options{}) }

// NewCollectorWith returns a Collector that has seen nothing.
func NewCollectorWith(options Options) *Collector {
	options.End = cmp.Or(options.End, trace.Never)
	return &Collector{options: options, delivery: newDelivery(options),
		energy: energy{batteries: map[trace.NodeID]*battery{}, start: options.Start, end: options.End}, fired: map[string]int{}}
}

// Record implements [trace.Sink].
func (c *Collector) Record(e *trace.Event) {
	c.last = max(c.last, e.Time)
	if e.Energy.Level != trace.NoBattery {
		c.nodes.of(e.Node)
		c.energy.read(e)
	}
	counts := e.Time >= c.options.Start && e.Time < c.options.End
	switch e.Layer {
	case trace.MAC:
		if c.run.MACTraced = true; counts {
			c.recordMAC(e)
		}
	case trace.Router:
		c.recordRouter(e, counts)
	case trace.Agent:
		c.delivery.recordAgent(e, c.nodes.of(e.Node), counts)
	default:
		c.recordOther(e)
	}
	if e.Kind == trace.Drop && e.Packet.Class == trace.Data && (e.Layer != trace.MAC || e.Reason == trace.RetryLimit) {
		c.delivery.recordDrop(e)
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

func (c *Collector) recordOther(e *trace.Event) {
	switch e.Kind {
	case trace.Begin:
		c.run, c.delivery.live = e.Run, e.Run.Live
		for _, mechanism := range e.Run.Mechanisms {
			c.fired[mechanism] = 0
		}
	case trace.Moved:
		c.nodes.of(e.Node)
	case trace.Fired:
		c.fired[e.Mechanism]++
	}
}

func (c *Collector) recordMAC(e *trace.Event) {
	switch {
	case e.Kind == trace.Send:
		c.frames++
		c.nodes.of(e.Node).frames++
	case e.Reason == trace.Collision:
		c.collisions++
		c.nodes.of(e.Node).collisions++
		c.delivery.timeline.at(e.Time).collisions++
	case e.Reason == trace.Unrecorded:
		c.unexplained = true
	}
}

func (c *Collector) recordRouter(e *trace.Event, counts bool) {
	if e.Kind == trace.Drop { // ns-2 logs these even with the router's trace off
		return
	}
	c.run.RouterTraced = true
	node := c.nodes.of(e.Node)
	if e.Packet.Class == trace.Data {
		c.delivery.recordHop(e)
	}
	switch {
	case e.Kind == trace.Receive || !counts:
	case e.Packet.Class == trace.Data && e.Packet.Source.Node != e.Node, e.Packet.Class == trace.TransportAck && e.Packet.Source.Node != e.Node:
		node.forwarded++
	case e.Packet.Class == trace.Control:
		c.delivery.timeline.at(e.Time).control++
		c.controlPackets++
		node.control++
		c.controlBytes += int(e.Packet.Size)
		if e.Route.Message == trace.Request {
			c.requests++
			node.requests++
		} else if e.Route.Message == 0 && e.Packet.Type != "DSR" && e.Packet.Type != "message" {
			c.untyped++
		}
	}
}

// Result is what a Collector measured.
type Result struct {
	Metrics  Metrics
	Flows    []FlowResult // by source
	Nodes    []NodeResult // by id
	Fates    []Fate       // of the packets sent; nil if those are unknown
	Warnings []string
	// AgentPackets counts, by type, the lines of the agent layer: acks, broadcasts and repeats too.
	AgentPackets map[string]AgentCount
	// Mechanisms counts how often each of the protocol's mechanisms acted. A trace does not tell.
	Mechanisms map[string]int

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
	c.energy.report(&r)
	c.delivery.report(&r, c.run)
	if r.cut = c.options.End < r.duration; c.options.Start >= r.duration && c.options.Start > 0 {
		r.warn("the run ends at %v, before the start that was asked for", r.duration)
	}
	if r.start, r.duration = c.options.Start, min(r.duration, c.options.End); c.options.Bin > 0 && r.timeline.width > c.options.Bin {
		r.warn("stretches of %v would be too many, so they are %v long", c.options.Bin, r.timeline.width)
	}
	m := r.Metrics
	if c.run.RouterTraced {
		m[ControlPackets], m[ControlBytes] = float64(c.controlPackets), float64(c.controlBytes)
		if c.untyped == 0 || c.requests > 0 {
			m[RouteRequests] = float64(c.requests)
		}
		if m[Received] > 0 {
			m[RoutingLoad] = m[ControlPackets] / m[Received]
		}
	} else {
		r.warn("there are no RTR lines (routerTrace was off), so routing overhead is unknown")
	}
	if c.run.MACTraced {
		m[Collisions], m[FramesSent] = float64(c.collisions), float64(c.frames)
	} else {
		r.warn("there are no MAC lines (macTrace was off), so collisions and frames are unknown")
	}
	if c.unexplained {
		delete(m, Collisions)
		r.warn("the tagged format gives no reason for a drop, so collisions are unknown")
	}
	c.reportNodes(&r)
	r.addFairness(EnergyFairness, EnergyConsumed)
	r.addFairness(ForwardingFairness, Forwarded)
	return r
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}
