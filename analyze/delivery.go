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
	// mostInFlight is how many packets are remembered before those that vanished without a line are forgotten too.
	mostInFlight = 300_000
	// hardLimit is how many of a trace are remembered at most, however recent.
	hardLimit = 400_000
)

// delivery follows each data packet, by its id, from one agent to the other.
type delivery struct {
	inFlight  flights
	nextSweep trace.Time
	flows     map[[2]trace.Endpoint]*flowState
	byType    map[string]*AgentCount
	lastType  string // of those, the last that was data

	ackSize      int32 // of the first that was sent
	ackSizesVary bool
	shrunk       int // packets that arrived with fewer bytes than they were sent with

	forgotten      tally
	broadcastDrops map[Fate]int
	dropsTraced    bool
	routes         *routeTree // nil unless they are followed
	live           bool
	overflowed     bool

	withheld, unmatched, reused        int
	broadcastsSent, broadcastsReceived int

	delays   histogram
	timeline timeline
}

type flowState struct {
	flowCount
	ends       [2]trace.Endpoint
	packetType string
	lastSize   int32
	lastDelay  trace.Time
	routes     map[routeID]int
	sendings   map[trace.Time]sending
}

// flight is a packet that has not arrived.
type flight struct {
	flow       *flowState // nil if it was sent outside the time that counts
	sent, seen trace.Time
	dropReason trace.Reason
	size       int32        // as its agent sent it
	routed     int32        // by how many routers in turn, for lines that have no hop count
	router     trace.NodeID // the last of them
	dropper    trace.NodeID
	route      routeID
	dropLayer  trace.Layer // 0 unless it was dropped when last seen
}

func newDelivery(options Options) delivery {
	d := delivery{flows: map[[2]trace.Endpoint]*flowState{}, byType: map[string]*AgentCount{},
		forgotten: newTally(), broadcastDrops: map[Fate]int{}, timeline: timeline{width: options.Bin, chosen: options.Bin > 0}}
	if options.Routes {
		d.routes = &routeTree{ids: map[routeStep]routeID{}}
	}
	return d
}

func (d *delivery) recordAgent(e *trace.Event, node *nodeCount, counts bool) {
	if e.Kind == trace.Send || e.Kind == trace.Receive {
		d.countByType(e)
	}
	switch {
	case e.Packet.Class == trace.TransportAck && e.Kind == trace.Send:
		d.ackSize = cmp.Or(d.ackSize, e.Packet.Size)
		d.ackSizesVary = d.ackSizesVary || e.Packet.Size != d.ackSize
	case e.Packet.Class != trace.Data:
	case e.Packet.Destination.Node == trace.Broadcast:
		if counts && e.Kind == trace.Send {
			d.broadcastsSent++
		} else if counts && e.Kind == trace.Receive {
			d.broadcastsReceived++
		}
	case e.Kind == trace.Send && counts:
		d.send(e)
		node.sent++
	case e.Kind == trace.Send:
		d.remember(e, flight{})
	case e.Kind == trace.Receive:
		if d.receive(e, counts) {
			node.received++
		}
	case e.Kind == trace.Withhold && counts:
		d.withheld++
	}
}

func (d *delivery) countByType(e *trace.Event) {
	count := d.byType[e.Packet.Type]
	if count == nil {
		count = &AgentCount{}
		d.byType[e.Packet.Type] = count
	}
	if e.Packet.Class == trace.Data {
		d.lastType = e.Packet.Type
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
		flow = &flowState{flowCount: flowCount{firstSend: e.Time}, ends: ends, packetType: e.Packet.Type}
		if d.flows[ends] = flow; d.routes != nil {
			flow.routes, flow.sendings = map[routeID]int{}, map[trace.Time]sending{}
		}
	}
	flow.sent++
	flow.lastSize = e.Packet.Size
	d.remember(e, flight{flow: flow})
	d.timeline.at(e.Time).sent++
	flow.noteSending(e.Time, sending{sent: 1})
}

func (f *flowState) noteSending(at trace.Time, more sending) {
	if at -= at % sendingStep; f.sendings != nil {
		old := f.sendings[at]
		f.sendings[at] = sending{old.sent + more.sent, old.received + more.received, old.hops + more.hops}
	}
}

func (d *delivery) remember(e *trace.Event, f flight) {
	if old, taken := d.inFlight.take(e.Packet.UID); taken {
		d.forget(&old)
		d.reused++
	}
	f.sent, f.seen, f.size = e.Time, e.Time, e.Packet.Size
	d.inFlight.add(e.Packet.UID, f)
	if d.inFlight.count >= hardLimit && !d.live {
		d.forgetOlderHalf()
	}
	if e.Time < d.nextSweep {
		return
	}
	d.nextSweep = e.Time + afterlife/4
	crowded := d.inFlight.count > mostInFlight && !d.live
	d.inFlight.removeIf(func(f *flight) bool {
		gone := e.Time-f.seen > afterlife && (f.dropLayer != 0 || crowded)
		if gone {
			d.forget(f)
		}
		return gone
	})
}

// forgetOlderHalf bounds memory where packets are lost faster than the sweep lets them go.
func (d *delivery) forgetOlderHalf() {
	seen := make([]trace.Time, 0, d.inFlight.count)
	for _, f := range d.inFlight.all() {
		seen = append(seen, f.seen)
	}
	slices.Sort(seen)
	uids, kept := make([]int64, 0, len(seen)/2), make([]flight, 0, len(seen)/2)
	for uid, f := range d.inFlight.all() {
		if f.seen > seen[len(seen)/2] {
			uids, kept = append(uids, uid), append(kept, f)
		} else {
			d.forget(&f)
		}
	}
	d.inFlight.clear()
	for i, uid := range uids {
		d.inFlight.add(uid, kept[i])
	}
	d.overflowed = true
}

func (d *delivery) forget(f *flight) {
	d.forgotten.add(f, trace.Never)
}

func (d *delivery) receive(e *trace.Event, counts bool) (counted bool) {
	f, expected := d.inFlight.take(e.Packet.UID)
	switch {
	case expected, !counts:
	case e.Link.Receiver == trace.Broadcast: // some agents' broadcasts arrive addressed to the receiver
		d.broadcastsReceived++
	default:
		d.unmatched++
	}
	if f.flow == nil {
		return false
	}
	flow, delay := f.flow, max(0, e.Time-f.sent)
	flow.received++
	flow.lastReception = e.Time
	if e.Packet.Size < f.size {
		d.shrunk++
	}
	payload := int64(f.size) // as sent: on arrival it includes the IP header
	if e.Packet.Type == "tcp" {
		payload = max(0, payload-tcpHeaderSize)
	}
	flow.payloadBytes += payload
	flow.delaySum += float64(delay)
	d.delays.add(delay)
	d.timeline.at(f.sent).add(bin{received: 1, delaySum: float64(delay)})
	d.timeline.at(e.Time).arrivedBytes += payload

	hops := e.Packet.Hops
	switch {
	case flow.ends[0].Node == e.Node:
		hops = max(0, hops)
	case hops > 0:
	case f.routed > 0: // S-MAC and Mac/Simple leave the count at 0, and most types have none
		hops = f.routed
	default:
		hops = 0
		flow.withoutHopCount++
	}
	flow.hops += int(hops)
	flow.noteSending(f.sent, sending{received: 1, hops: hops})
	if d.routes != nil && f.route != 0 {
		flow.routes[d.routes.extend(f.route, e.Node)]++
	}
	if flow.received > 1 {
		flow.jitterSum += float64(max(delay-flow.lastDelay, flow.lastDelay-delay))
		flow.jitters++
	}
	flow.lastDelay = delay
	return true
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
		result := FlowResult{Source: ends[0], Destination: ends[1], PacketType: flow.packetType, Metrics: flow.metrics(), sendings: maps.Clone(flow.sendings)}
		if d.routes != nil {
			if result.Routes = d.routes.list(flow.routes); flow.routes[-1] > 0 {
				r.warn("the routes are too many, so %d packets from node %d have none", flow.routes[-1], ends[0].Node)
			}
		}
		r.Flows = append(r.Flows, result)
	}
	d.warn(r, run, &all)
	maps.Copy(r.Metrics, all.metrics())
	r.Metrics[BroadcastsSent], r.Metrics[BroadcastsReceived] = float64(d.broadcastsSent), float64(d.broadcastsReceived)
	if run.Wired && d.broadcastsSent > 0 { // a link's lines do not show who joined a group
		delete(r.Metrics, BroadcastsReceived)
	}
	r.addLoss()
	if run.Live || len(r.deaths) == 0 {
		r.Metrics[Offered] = float64(all.sent + d.withheld)
	}
	if all.received > 0 {
		r.Metrics[DelayP50], r.Metrics[DelayP95] = d.delays.quantile(0.5), d.delays.quantile(0.95)
		r.delays = d.delays.coarse()
	}
}

func (d *delivery) warn(r *Result, run trace.RunInfo, all *flowCount) {
	switch {
	case all.sent == 0 && d.broadcastsSent > 0 && run.Live: // the scenario has only broadcasts, as its user knows
		return
	case all.sent == 0:
		r.warn("no data packet was sent to a single node")
	case all.received == 0:
		r.warn("no data packet was delivered")
	}
	if all.withoutHopCount > 0 && (run.MAC == trace.SMAC || run.MAC == trace.SimpleMAC) {
		r.warn("the MAC is %s, which counts no hops, and no RTR lines show them, so hops are unknown", run.MAC)
	}
	if d.broadcastsSent > 0 {
		r.warn("%d broadcast data packets have counts of their own, and are left out of delivery and delay", d.broadcastsSent)
	}
	if d.unmatched > 0 && !run.Live { // in a replay they can only be repeats, which casts no doubt
		r.warn("%d receptions are repeats, or of packets whose sending is not recorded, and are not counted", d.unmatched)
	}
	if d.unmatched > 0 && d.overflowed {
		r.warn("over %d packets were undelivered at once, so the oldest were forgotten; those receptions may be theirs, and delivery too low", hardLimit)
	}
	if d.reused > 0 {
		r.warn("%d packets have the id of another still in flight, so delivery and delay cannot be trusted", d.reused)
	}
}
