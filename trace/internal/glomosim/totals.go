package glomosim

import (
	"fmt"
	"maps"
	"math"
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
	evidence := s.joinFlows()
	switch {
	case cut:
		evidence = "the compressed data ends early"
	case s.lastNodeIsShort(counts):
		evidence = fmt.Sprintf("node %d, the last, has fewer statistics than any other", s.lastNode)
	case s.lastServerIsMissing():
		evidence = fmt.Sprintf("node %d, the last, received data but has no CBR server's lines", s.lastNode)
	}
	if evidence != "" {
		s.warn("%s: the file seems to be cut short, or to lack some nodes, so its totals may be too low", evidence)
	}
}

// lastNodeIsShort compares with every other node, since statistics can be off for some.
func (s *statReader) lastNodeIsShort(counts map[trace.NodeID]map[trace.Counter]float64) bool {
	for node, own := range counts {
		if node != s.lastNode && len(own) <= len(counts[s.lastNode]) {
			return false
		}
	}
	return len(counts) > 1
}

// lastServerIsMissing tells a file cut just before the last node's server from a server that received nothing.
func (s *statReader) lastServerIsMissing() bool {
	received := false
	for _, b := range s.blocks {
		if b.node != s.lastNode {
			continue
		}
		if b.layer == "AppCbrServer" {
			return false
		}
		received = received || b.values["Data Packets Received"]+b.values["Data Received"] > 0
	}
	serves := func(f trace.FlowTotals) bool { return f.Destination.Node == s.lastNode }
	return received && len(s.otherApps) == 0 && slices.ContainsFunc(s.Totals.Flows, serves)
}

// listsEveryNode reports whether a node that ran no application would have lines too.
func (s *statReader) listsEveryNode() bool {
	return len(s.belowApps) == len(s.nodes)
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
		set(trace.ControlSent, 1, "Route Requests Txed", "Replies Txed",
			"Route Errors (RERR) Txed", "Route Errors (RERR) Re-sent")
		if own := b.values["CTRL Packets Txed"]; own > counts[trace.ControlSent] { // a modified protocol has more kinds
			counts[trace.ControlSent] = own
		}
	case b.layer == "RoutingDsr":
		set(trace.RequestsSent, 1, "Requests Txed")
		set(trace.ControlSent, 1, "CTRL Packets Txed")
	}
}

// flowKey names a flow, since each client counts its own.
type flowKey struct {
	client trace.NodeID
	id     string
}

// toGroup stands for the place of a flow that is left out, as it is not to one node.
const toGroup = -1

// joinFlows gives each client its server's block; a flow that delivered nothing has none.
// It returns what shows that lines are missing, if anything does.
func (s *statReader) joinFlows() (evidence string) {
	places, evidence := s.addClients()
	for _, b := range s.blocks {
		if b.layer != "AppCbrServer" {
			continue
		}
		client, addressed := b.values["Client address"]
		received, counted := b.values["Total number of packets received"]
		place, found := places[flowKey{trace.NodeID(client), b.id}]
		switch {
		case !addressed || !counted:
			evidence = fmt.Sprintf("the CBR server on line %d is incomplete", b.origin.Line)
		case !found:
			evidence = fmt.Sprintf("the CBR server on line %d has no client", b.origin.Line)
		case place != toGroup:
			f := &s.Totals.Flows[place]
			f.Received, f.PayloadBytes = int(received), int64(b.values["Total number of bytes received"])
			f.MeanDelay = trace.Seconds(b.values["Average end-to-end delay [s]"])
			f.LastReception = trace.Seconds(b.values["Last packet received at [s]"])
		}
	}
	return evidence
}

// addClients adds a flow for each CBR client, and returns their places in the totals.
func (s *statReader) addClients() (places map[flowKey]int, evidence string) {
	places = map[flowKey]int{}
	ports, listsEveryNode := mobility.Ports{}, s.listsEveryNode()
	var leftOut notes
	for _, b := range s.blocks {
		if b.layer != "AppCbrClient" {
			continue
		}
		address, addressed := b.values["Server address"]
		sent, counted := b.values["Total number of packets sent"]
		if kind := groupKind(address); kind != "" {
			places[flowKey{b.node, b.id}] = toGroup
			leftOut.add(b.origin, "the packet metrics leave out this flow, which is %s", kind)
			continue
		}
		if !addressed || !counted || address > math.MaxInt32 {
			evidence = fmt.Sprintf("the CBR client on line %d is incomplete", b.origin.Line)
			continue
		}
		server := trace.NodeID(address)
		if listsEveryNode && !s.nodes[server] {
			evidence = fmt.Sprintf("node %d is a CBR server, but has no lines", server)
		}
		places[flowKey{b.node, b.id}] = len(s.Totals.Flows)
		s.Totals.Flows = append(s.Totals.Flows, trace.FlowTotals{
			Source: ports.Next(b.node), Destination: ports.Next(server),
			Sent: int(sent), FirstSend: trace.Seconds(b.values["First packet sent at [s]"]),
		})
	}
	s.Warnings = append(s.Warnings, leftOut.list...)
	return places, evidence
}
