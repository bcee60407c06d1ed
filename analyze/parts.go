package analyze

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// FlowResult is the share of one flow.
type FlowResult struct {
	Source, Destination trace.Endpoint
	PacketType          string
	Metrics             Metrics // those of FlowMetrics that are known
	Routes              []Route // with Options.Routes, if the routers were traced

	sendings map[trace.Time]sending
}

// NodeResult is the share of one node.
type NodeResult struct {
	Node    trace.NodeID
	Metrics Metrics // those of NodeMetrics that are known
	// Misbehaves holds the ways in which it does, if [Collector.NoteScenario] was called.
	Misbehaves []misbehave.Kind
}

// FlowMetrics returns the metrics that a flow has, in the order of output.
func FlowMetrics() []Metric {
	return []Metric{Sent, Received, DeliveryRatio, DelayMean, JitterMean, Throughput, HopsMean, ShortestHops, Stretch, Reachable}
}

// NodeMetrics returns the metrics that a node has, in the order of output.
func NodeMetrics() []Metric {
	return []Metric{
		Sent, Received, Forwarded, ControlPackets, RouteRequests, FramesSent, Collisions,
		EnergyConsumed, Death, DroppedHere, Swallowed,
	}
}

// flowCount sums the packets of one flow, or of all.
type flowCount struct {
	sent, received           int
	hops, withoutHopCount    int
	payloadBytes             int64
	firstSend, lastReception trace.Time
	delaySum                 float64 // in nanoseconds, as is jitterSum
	jitterSum, jitters       float64
}

func (c *flowCount) add(other *flowCount) {
	if other.sent > 0 && (c.sent == 0 || other.firstSend < c.firstSend) {
		c.firstSend = other.firstSend
	}
	c.sent += other.sent
	c.received += other.received
	c.hops += other.hops
	c.withoutHopCount += other.withoutHopCount
	c.payloadBytes += other.payloadBytes
	c.lastReception = max(c.lastReception, other.lastReception)
	c.delaySum += other.delaySum
	c.jitterSum += other.jitterSum
	c.jitters += other.jitters
}

func (c *flowCount) metrics() Metrics {
	received := float64(c.received)
	m := Metrics{Sent: float64(c.sent), Received: received}
	if c.sent > 0 {
		m[DeliveryRatio] = received / float64(c.sent)
	}
	if c.received == 0 {
		return m
	}
	m[DelayMean] = c.delaySum / received / 1e9
	if c.jitters > 0 {
		m[JitterMean] = c.jitterSum / c.jitters / 1e9
	}
	if span := c.lastReception - c.firstSend; span > 0 {
		m[Throughput] = 8 * float64(c.payloadBytes) / span.Seconds()
	}
	if c.withoutHopCount == 0 {
		m[HopsMean] = float64(c.hops) / received
	}
	return m
}

// nodeCount sums what one node did.
type nodeCount struct {
	sent, received, forwarded    int
	control, requests            int
	frames, collisions, appeared int
}

// denseIDs is the highest id that is looked up by index. Ids are nearly always small, and this is the hot path.
const denseIDs = 1 << 17

// nodeCounts holds a nodeCount for each id. The zero value is empty.
type nodeCounts struct {
	dense  []nodeCount
	sparse map[trace.NodeID]*nodeCount
}

func (n *nodeCounts) of(id trace.NodeID) *nodeCount {
	if id >= 0 && id < denseIDs {
		if int(id) >= len(n.dense) {
			n.dense = append(n.dense, make([]nodeCount, int(id)+1-len(n.dense))...)
		}
		n.dense[id].appeared = 1
		return &n.dense[id]
	}
	if n.sparse[id] == nil {
		if n.sparse == nil {
			n.sparse = map[trace.NodeID]*nodeCount{}
		}
		n.sparse[id] = &nodeCount{}
	}
	return n.sparse[id]
}

func (n *nodeCounts) ids() []trace.NodeID {
	var ids []trace.NodeID
	for id, count := range n.dense {
		if count.appeared > 0 {
			ids = append(ids, trace.NodeID(id))
		}
	}
	return append(ids, slices.Sorted(maps.Keys(n.sparse))...)
}

// reportNodes gives each node the metrics that the run as a whole has.
func (c *Collector) reportNodes(r *Result, lost tally) {
	drops := lost.byDropper
	for id := range drops { // a node may have no line but its drops
		c.nodes.of(id)
	}
	for _, id := range c.nodes.ids() {
		count := c.nodes.of(id)
		m := Metrics{
			Sent: float64(count.sent), Received: float64(count.received), ControlPackets: float64(count.control),
			RouteRequests: float64(count.requests), FramesSent: float64(count.frames), Collisions: float64(count.collisions),
		}
		maps.DeleteFunc(m, func(metric Metric, _ float64) bool { _, known := r.Metrics[metric]; return !known })
		if _, knowsData := r.Metrics[ControlPackets]; knowsData { // and so can tell it from control
			m[Forwarded] = float64(count.forwarded)
		}
		if drops != nil {
			m[DroppedHere] = float64(drops[id])
		}
		if b := c.energy.batteries[id]; b != nil {
			if spent, known := b.spent(); known && !c.energy.lacksEdges(c.run.FewReadings, c.run.Duration) {
				m[EnergyConsumed] = float64(spent)
			}
			if b.dead {
				m[Death] = b.diedAt.Seconds()
			}
		}
		r.Nodes = append(r.Nodes, NodeResult{Node: id, Metrics: m})
	}
	c.reportMisbehaviour(r, lost.bySwallower)
}

// addFairness gives the run Jain's index of what its nodes have of a metric: 1 if all have the same, and 1/n if one has it all.
func (r *Result) addFairness(index, of Metric) {
	var sum, squares, nodes float64
	for _, node := range r.Nodes {
		if value, known := node.Metrics[of]; known {
			sum, squares, nodes = sum+value, squares+float64(value*value), nodes+1
		}
	}
	if squares > 0 {
		r.Metrics[index] = sum * sum / (nodes * squares)
	}
}

func compareEndpoints(a, b trace.Endpoint) int {
	return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.Port, b.Port))
}
