package analyze

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	tcpHeaderSize = 40
	// afterlife is how long a dropped packet is remembered. A drop is of one
	// copy, and another can still arrive, after waits in buffers of 30 s each.
	afterlife = 600 * trace.Second
)

// delivery follows each data packet, by its id, from one agent to the other.
type delivery struct {
	inFlight  map[int64]flight
	nextSweep trace.Time
	flows     map[[2]trace.Endpoint]*flowState
	byType    map[string]*AgentCount

	withheld, broadcasts, unmatched, reused int

	delays   histogram
	timeline timeline
}

type flowState struct {
	flowCount
	packetType string
	lastDelay  trace.Time
}

type flight struct {
	flow          *flowState
	sent, dropped trace.Time
	payload       int32
	routed        int32 // times sent on by a router, for types whose lines have no hop count
}

func newDelivery() delivery {
	return delivery{inFlight: map[int64]flight{}, flows: map[[2]trace.Endpoint]*flowState{}, byType: map[string]*AgentCount{}}
}

func (d *delivery) recordAgent(e *trace.Event, node *nodeCount) {
	if e.Kind == trace.Send || e.Kind == trace.Receive {
		d.countByType(e)
	}
	switch {
	case e.Packet.Class != trace.Data:
	case e.Packet.Destination.Node == trace.Broadcast:
		if e.Kind == trace.Send {
			d.broadcasts++
		}
	case e.Kind == trace.Send:
		d.send(e)
		node.sent++
	case e.Kind == trace.Receive:
		if d.receive(e) {
			node.received++
		}
	case e.Kind == trace.Withhold:
		d.withheld++
	}
}

func (d *delivery) countByType(e *trace.Event) {
	count := d.byType[e.Packet.Type]
	if count == nil {
		count = &AgentCount{}
		d.byType[e.Packet.Type] = count
	}
	if e.Kind == trace.Send {
		count.Sent++
	} else {
		count.Received++
	}
}

func (d *delivery) send(e *trace.Event) {
	ends := [2]trace.Endpoint{e.Packet.Source, e.Packet.Destination}
	flow := d.flows[ends]
	if flow == nil {
		flow = &flowState{flowCount: flowCount{firstSend: e.Time}, packetType: e.Packet.Type}
		d.flows[ends] = flow
	}
	flow.sent++
	payload := e.Packet.Size // as sent: on arrival it includes the IP header
	if e.Packet.Type == "tcp" {
		payload = max(0, payload-tcpHeaderSize)
	}
	before := len(d.inFlight)
	if d.inFlight[e.Packet.UID] = (flight{flow: flow, sent: e.Time, payload: payload}); len(d.inFlight) == before {
		d.reused++
	}
	d.timeline.at(e.Time).sent++
	if e.Time >= d.nextSweep {
		d.nextSweep = e.Time + afterlife/4
		maps.DeleteFunc(d.inFlight, func(_ int64, f flight) bool { return f.dropped != 0 && e.Time-f.dropped > afterlife })
	}
}

func (d *delivery) receive(e *trace.Event) (counted bool) {
	f, expected := d.inFlight[e.Packet.UID]
	if !expected {
		if e.Link.Receiver != trace.Broadcast { // some agents' broadcasts arrive addressed to the receiver
			d.unmatched++
		}
		return false
	}
	delete(d.inFlight, e.Packet.UID)
	flow, delay := f.flow, max(0, e.Time-f.sent)
	flow.received++
	flow.lastReception = e.Time
	flow.payloadBytes += int64(f.payload)
	flow.delaySum += float64(delay)
	d.delays.add(delay)
	d.timeline.at(f.sent).received++

	switch {
	case e.Packet.Hops >= 0:
		flow.hops += int(e.Packet.Hops)
	case f.routed > 0:
		flow.hops += int(f.routed)
	default:
		flow.withoutHopCount++
	}
	if flow.received > 1 {
		flow.jitterSum += float64(max(delay-flow.lastDelay, flow.lastDelay-delay))
		flow.jitters++
	}
	flow.lastDelay = delay
	return true
}

func (d *delivery) recordHop(e *trace.Event) {
	if f, found := d.inFlight[e.Packet.UID]; found {
		f.routed++
		d.inFlight[e.Packet.UID] = f
	}
}

func (d *delivery) recordDrop(e *trace.Event) {
	if f, found := d.inFlight[e.Packet.UID]; found {
		f.dropped = e.Time
		d.inFlight[e.Packet.UID] = f
	}
}

// report needs r's deaths to be known.
func (d *delivery) report(r *Result, run trace.RunInfo) {
	r.timeline, r.AgentPackets = d.timeline.clone(), map[string]AgentCount{}
	for packetType, count := range d.byType {
		r.AgentPackets[packetType] = *count
	}
	if len(d.byType) == 0 && run.Duration == 0 {
		r.warn("there are no AGT lines (agentTrace was off), so delivery, delay and throughput are unknown")
		return
	}
	var all flowCount
	byEnds := func(a, b [2]trace.Endpoint) int {
		return cmp.Or(compareEndpoints(a[0], b[0]), compareEndpoints(a[1], b[1]))
	}
	for _, ends := range slices.SortedFunc(maps.Keys(d.flows), byEnds) {
		flow := d.flows[ends]
		all.add(&flow.flowCount)
		r.Flows = append(r.Flows, FlowResult{ends[0], ends[1], flow.packetType, flow.metrics()})
	}
	d.warn(r, run, &all)
	maps.Copy(r.Metrics, all.metrics())
	if run.Live || len(r.deaths) == 0 {
		r.Metrics[Offered] = float64(all.sent + d.withheld)
	}
	if all.received > 0 {
		r.Metrics[DelayP50], r.Metrics[DelayP95] = d.delays.quantile(0.5), d.delays.quantile(0.95)
	}
}

func (d *delivery) warn(r *Result, run trace.RunInfo, all *flowCount) {
	switch {
	case all.sent == 0:
		r.warn("no data packet was sent")
	case all.received == 0:
		r.warn("no data packet was delivered")
	}
	if d.broadcasts > 0 {
		r.warn("%d broadcast data packets are left out of the metrics", d.broadcasts)
	}
	if d.unmatched > 0 && !run.Live { // in a replay they can only be repeats, which casts no doubt
		r.warn("%d receptions are repeats, or of packets whose sending is not recorded, and are not counted", d.unmatched)
	}
	if d.reused > 0 {
		r.warn("%d packets have the id of another still in flight, so delivery and delay cannot be trusted", d.reused)
	}
}
