package glomosim

import (
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

const (
	joulesPerMilliwattHour = 3.6
	initialTTL             = 64
	// IdlePower is what GloMoSim's radio draws whatever it does.
	IdlePower trace.Watts = 0.9
)

// sum turns the blocks into totals.
func (s *statReader) sum(cut bool) {
	counts := map[trace.NodeID]map[trace.Counter]float64{}
	for node := range s.nodes {
		counts[node] = map[trace.Counter]float64{}
	}
	for _, b := range s.blocks {
		b.count(counts[b.node])
	}
	for _, node := range slices.Sorted(maps.Keys(counts)) {
		s.Totals.Nodes = append(s.Totals.Nodes, trace.NodeTotals{Node: node, Counts: counts[node]})
	}
	if !s.joinFlows() || cut || len(counts[s.lastNode]) < len(s.Totals.Nodes[0].Counts) {
		s.warn("the file seems to be cut short, or to lack some nodes, so its totals may be too low")
	}
}

func (b *block) count(counts map[trace.Counter]float64) {
	// set sums the named statistics, if the first is there.
	set := func(counter trace.Counter, scale float64, names ...string) {
		if _, known := b.values[names[0]]; known {
			for _, name := range names {
				counts[counter] += scale * b.values[name]
			}
		}
	}
	switch {
	case strings.HasPrefix(b.layer, "Radio"):
		set(trace.FramesSent, 1, "Signals transmitted")
		set(trace.FramesDecoded, 1, "Signals received and forwarded to MAC")
		set(trace.Collisions, 1, "Collisions")
		set(trace.EnergyUsed, joulesPerMilliwattHour, "Energy consumption (in mWhr)")
	case b.layer == "NetworkIp":
		set(trace.Forwarded, 1, "Number of Packets Routed For Another Node")
		set(trace.Delivered, 1, "Number of Packets Delivered To this Node")
		if ttls, known := b.values["Total of the TTL's of Delivered Packets"]; known {
			counts[trace.DeliveredHops] = initialTTL*counts[trace.Delivered] - ttls
		}
	case b.layer == "RoutingAodv": // its own count of control packets leaves out the errors
		set(trace.RequestsSent, 1, "Route Requests Txed")
		set(trace.ControlSent, 1, "Route Requests Txed", "Replies Txed", "Route Errors (RERR) Txed", "Route Errors (RERR) Re-sent")
		if own := b.values["CTRL Packets Txed"]; own > counts[trace.ControlSent] { // a modified protocol has more kinds
			counts[trace.ControlSent] = own
		}
	case b.layer == "RoutingDsr":
		set(trace.RequestsSent, 1, "Requests Txed")
		set(trace.ControlSent, 1, "CTRL Packets Txed")
	}
}

// joinFlows gives each client its server's block; a flow that delivered nothing has none. It reports whether every block found its place.
func (s *statReader) joinFlows() (whole bool) {
	type flowKey struct {
		client trace.NodeID
		id     string
	}
	places, ports := map[flowKey]int{}, mobility.Ports{}
	whole = true
	for _, b := range s.blocks {
		if b.layer != "AppCbrClient" {
			continue
		}
		server, addressed := b.values["Server address"]
		sent, counted := b.values["Total number of packets sent"]
		if whole = whole && addressed && counted && s.nodes[trace.NodeID(server)]; addressed && counted {
			places[flowKey{b.node, b.id}] = len(s.Totals.Flows)
			s.Totals.Flows = append(s.Totals.Flows, trace.FlowTotals{Source: ports.Next(b.node), Destination: ports.Next(trace.NodeID(server)),
				Sent: int(sent), FirstSend: trace.Seconds(b.values["First packet sent at [s]"])})
		}
	}
	for _, b := range s.blocks {
		if b.layer != "AppCbrServer" {
			continue
		}
		client, addressed := b.values["Client address"]
		place, found := places[flowKey{trace.NodeID(client), b.id}]
		received, counted := b.values["Total number of packets received"]
		if !addressed || !found || !counted {
			whole = false
			continue
		}
		f := &s.Totals.Flows[place]
		f.Received, f.PayloadBytes = int(received), int64(b.values["Total number of bytes received"])
		f.MeanDelay, f.LastReception = trace.Seconds(b.values["Average end-to-end delay [s]"]), trace.Seconds(b.values["Last packet received at [s]"])
	}
	return whole
}
