package analyze

import (
	"maps"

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
	lastDelay map[[2]trace.Endpoint]trace.Time
	byType    map[string]*AgentCount

	sent, withheld, received      int
	broadcasts, unmatched, reused int
	firstSend, lastReception      trace.Time
	payloadBytes                  int64
	hops, withoutHopCount         int

	delays             histogram
	delaySum           float64 // in nanoseconds, as is jitterSum
	jitterSum, jitters float64
	timeline           timeline
}

type flight struct {
	sent, dropped trace.Time
	payload       int32
	routed        int32 // times sent on by a router, for types whose lines have no hop count
}

func newDelivery() delivery {
	return delivery{inFlight: map[int64]flight{}, lastDelay: map[[2]trace.Endpoint]trace.Time{}, byType: map[string]*AgentCount{}}
}

func (d *delivery) recordAgent(e *trace.Event) {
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
	case e.Kind == trace.Receive:
		d.receive(e)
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
	if d.sent++; d.sent == 1 {
		d.firstSend = e.Time
	}
	payload := e.Packet.Size // as sent: on arrival it includes the IP header
	if e.Packet.Type == "tcp" {
		payload = max(0, payload-tcpHeaderSize)
	}
	before := len(d.inFlight)
	if d.inFlight[e.Packet.UID] = (flight{sent: e.Time, payload: payload}); len(d.inFlight) == before {
		d.reused++
	}
	d.timeline.at(e.Time).sent++
	if e.Time >= d.nextSweep {
		d.nextSweep = e.Time + afterlife/4
		maps.DeleteFunc(d.inFlight, func(_ int64, f flight) bool { return f.dropped != 0 && e.Time-f.dropped > afterlife })
	}
}

func (d *delivery) receive(e *trace.Event) {
	f, expected := d.inFlight[e.Packet.UID]
	if !expected {
		if e.Link.Receiver != trace.Broadcast { // some agents' broadcasts arrive addressed to the receiver
			d.unmatched++
		}
		return
	}
	delete(d.inFlight, e.Packet.UID)
	delay := max(0, e.Time-f.sent)
	d.received++
	d.lastReception = e.Time
	d.payloadBytes += int64(f.payload)
	d.delaySum += float64(delay)
	d.delays.add(delay)
	d.timeline.at(f.sent).received++

	switch {
	case e.Packet.Hops >= 0:
		d.hops += int(e.Packet.Hops)
	case f.routed > 0:
		d.hops += int(f.routed)
	default:
		d.withoutHopCount++
	}
	flow := [2]trace.Endpoint{e.Packet.Source, e.Packet.Destination}
	if previous, found := d.lastDelay[flow]; found {
		d.jitterSum += float64(max(delay-previous, previous-delay))
		d.jitters++
	}
	d.lastDelay[flow] = delay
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
	d.warn(r, run)
	m, received := r.Metrics, float64(d.received)
	m[Sent], m[Received] = float64(d.sent), received
	if run.Live || len(r.deaths) == 0 {
		m[Offered] = float64(d.sent + d.withheld)
	}
	if d.sent > 0 {
		m[DeliveryRatio] = received / float64(d.sent)
	}
	if d.received == 0 {
		return
	}
	m[DelayMean], m[DelayP50], m[DelayP95] = d.delaySum/received/1e9, d.delays.quantile(0.5), d.delays.quantile(0.95)
	if d.jitters > 0 {
		m[JitterMean] = d.jitterSum / d.jitters / 1e9
	}
	if span := d.lastReception - d.firstSend; span > 0 {
		m[Throughput] = 8 * float64(d.payloadBytes) / span.Seconds()
	}
	if d.withoutHopCount == 0 {
		m[HopsMean] = float64(d.hops) / received
	}
}

func (d *delivery) warn(r *Result, run trace.RunInfo) {
	switch {
	case d.sent == 0:
		r.warn("no data packet was sent")
	case d.received == 0:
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
