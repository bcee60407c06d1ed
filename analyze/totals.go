package analyze

import "github.com/nsreplay/nsreplay/trace"

// energyRounding is how far off a node's energy in glomo.stat may be, in joules.
const energyRounding = 0.0018

var counterMetrics = map[trace.Counter]Metric{
	trace.ControlSent: ControlPackets, trace.RequestsSent: RouteRequests, trace.FramesSent: FramesSent,
	trace.Collisions: Collisions, trace.EnergyUsed: EnergyConsumed, trace.Forwarded: Forwarded,
}

// FromTotals returns the metrics that follow from a file of sums.
func FromTotals(t *trace.Totals) Result {
	r := Result{Metrics: Metrics{}}
	var all flowCount
	sentBy, receivedBy := map[trace.NodeID]int{}, map[trace.NodeID]int{}
	for _, f := range t.Flows {
		count := flowCount{sent: f.Sent, received: f.Received, payloadBytes: f.PayloadBytes, withoutHopCount: f.Received,
			delaySum: float64(f.MeanDelay) * float64(f.Received), firstSend: f.FirstSend, lastReception: f.LastReception}
		r.Flows = append(r.Flows, FlowResult{Source: f.Source, Destination: f.Destination, PacketType: "cbr", Metrics: count.metrics()})
		all.add(&count)
		sentBy[f.Source.Node] += f.Sent
		receivedBy[f.Destination.Node] += f.Received
	}

	sums, tellers := map[trace.Counter]float64{}, map[trace.Counter]int{}
	for _, node := range t.Nodes {
		m := Metrics{}
		if t.Flows != nil {
			m[Sent], m[Received] = float64(sentBy[node.Node]), float64(receivedBy[node.Node])
		}
		for counter, value := range node.Counts {
			sums[counter] += value
			tellers[counter]++
			if metric, shown := counterMetrics[counter]; shown {
				m[metric] = value
			}
		}
		r.Nodes = append(r.Nodes, NodeResult{Node: node.Node, Metrics: m})
	}

	if t.Flows != nil {
		// IP's count of hops covers every packet, so it says something of CBR only if there was nothing else.
		if tellers[trace.DeliveredHops] > 0 && sums[trace.Delivered] == float64(all.received) {
			all.hops, all.withoutHopCount = int(sums[trace.DeliveredHops]), 0
		}
		r.Metrics = all.metrics()
		r.Metrics[Offered] = r.Metrics[Sent]
		r.addLoss()
	}
	r.addSums(t, sums, tellers)
	r.addFairness(EnergyFairness, EnergyConsumed)
	r.addFairness(ForwardingFairness, Forwarded)
	return r
}

func (r *Result) addSums(t *trace.Totals, sums map[trace.Counter]float64, tellers map[trace.Counter]int) {
	m, partial := r.Metrics, false
	for counter, metric := range counterMetrics {
		if tellers[counter] > 0 && metric != Forwarded {
			m[metric], partial = sums[counter], partial || tellers[counter] < len(t.Nodes)
		}
	}
	if partial {
		r.warn("some nodes lack a layer's statistics, so its totals cover only the others")
	}
	if control, known := m[ControlPackets]; known && m[Received] > 0 {
		m[RoutingLoad] = control / m[Received]
	}
	if meters := tellers[trace.EnergyUsed]; meters > 0 && t.IdleEnergy > 0 {
		// Below the lower bound, the file's rounding could be a tenth of the value. Above the upper, the duration is not this run's.
		floor := float64(t.IdleEnergy) * float64(meters)
		if above := m[EnergyConsumed] - floor; above > 10*energyRounding*float64(meters) && above < floor {
			m[EnergyAboveIdle] = above
		}
	}
	if _, hasLayers := m[Collisions]; t.Flows == nil && (hasLayers || tellers[trace.Forwarded]+tellers[trace.ControlSent] > 0) {
		r.warn("there are no CBR statistics (APPLICATION-STATISTICS was off, or no flow was CBR), so delivery and delay are unknown")
	}
}
