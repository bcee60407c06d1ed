package ns2out

import (
	"fmt"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// needsPBC reports whether only Agent/PBC can send a flow as it is.
func needsPBC(f *trace.Flow) bool {
	return f.Kind == trace.Periodic && f.IsBroadcast() ||
		f.Kind == trace.Recorded && (f.PacketType == trace.PBCType || f.Modulation > 0)
}

// attachListeners gives every node an agent on each port that broadcasts or an Agent/PBC send to: ns-2 stops
// at a packet for an empty port. An Agent/PBC sends to its own port number, so these agents come before all others.
func attachListeners(j *export.Job, file *export.File) {
	byNode, ports := make([][]int, len(j.Nodes)), 0
	for i := range j.Flows {
		if f := &j.Flows[i]; needsPBC(f) {
			byNode[f.Source.Node] = append(byNode[f.Source.Node], i)
			ports = max(ports, len(byNode[f.Source.Node]))
		} else if f.IsBroadcast() && !isPing(f) {
			ports = max(ports, 1)
		}
	}
	if ports == 0 {
		return
	}
	file.Linef("\n# Every node has an agent on the ports that broadcasts go to.")
	first := broadcastPort(j)
	for node, flows := range byNode {
		for slot := range ports {
			agent, port := "[new Agent/Null]", first+slot
			if first <= trace.RoutingPort && port >= trace.RoutingPort {
				port++
			}
			if slot < len(flows) {
				agent = fmt.Sprintf("$source_(%d)", flows[slot])
				file.Linef("set %s [new Agent/PBC]", agent[1:])
			}
			file.Linef("$node_(%d) attach %s %d", node, agent, port)
		}
	}
}

// broadcastPort returns the first of those ports, which is above all that pings keep.
func broadcastPort(j *export.Job) (port int) {
	for i := range j.Flows {
		if f := &j.Flows[i]; isPing(f) {
			port = max(port, int(f.Source.Port)+1, int(f.Destination.Port)+1)
		}
	}
	if port == trace.RoutingPort {
		port++
	}
	return port
}

// broadcastAgent is agents for a flow over UDP to all.
func (w flowWriter) broadcastAgent() {
	w.file.Linef("set source_(%d) [new Agent/UDP]\n$ns_ attach-agent $node_(%d) $source_(%[1]d)", w.index, w.Source.Node)
	w.set("source", "dst_addr_", -1)
	w.set("source", "dst_port_", broadcastPort(w.job))
	w.set("source", "packetSize_", w.segmentSize())
}

func (w flowWriter) orderPBC(t trace.Time, format string, args ...any) {
	w.file.Linef(`$ns_ at %s "$source_(%d) %s"`, literal.Seconds(t), w.index, fmt.Sprintf(format, args...))
}

// pbc writes a flow whose agent attachListeners has made.
func (w flowWriter) pbc() {
	w.set("source", "modulationScheme", w.Modulation)
	if w.PacketType != trace.PBCType {
		w.job.FlowLosef(w.Flow, "packets of the type %s become PBC", w.PacketType)
	}
	if len(w.Changes) > 0 || w.MaxPackets > 0 || w.SegmentSize > 0 {
		w.job.FlowLosef(w.Flow, "Agent/PBC is written without the flow's changes, "+
			"its limit on packets and its segment size")
	}
	if w.Kind == trace.Periodic {
		w.beacons()
		return
	}
	send := "singleBroadcast"
	if !w.IsBroadcast() {
		send = fmt.Sprint("unicast ", w.Destination.Node)
	}
	size := int32(-1)
	for _, packet := range w.Packets {
		if packet.Size != size {
			size = packet.Size
			w.orderPBC(packet.At, "set payloadSize %d", size)
		}
		w.orderPBC(packet.At, "%s", send)
	}
}

func (w flowWriter) beacons() {
	// Twelve digits undo the rounding of an interval that was turned into a rate.
	intervalOf := func(size int, rate trace.BitRate) float64 { return math.Round(8e12*float64(size)/float64(rate)) / 1e12 }
	interval, running := intervalOf(w.PacketSize, w.Rate), false
	w.set("source", "payloadSize", w.PacketSize)
	w.set("source", "periodicBroadcastInterval", literal.Number(interval))
	w.set("source", "periodicBroadcastVariance", literal.Seconds(w.Spread))
	for _, step := range w.Steps {
		switch step.Action {
		case trace.Start, trace.Stop:
			running = step.Action == trace.Start
			w.orderPBC(step.At, "PeriodicBroadcast %s", map[bool]string{true: "ON", false: "OFF"}[running])
		default:
			w.orderPBC(step.At, "set payloadSize %d", step.PacketSize)
			if next := intervalOf(step.PacketSize, step.Rate); next != interval {
				interval = next
				w.orderPBC(step.At, "set periodicBroadcastInterval %s", literal.Number(interval))
				if running {
					w.job.FlowLosef(w.Flow, "Agent/PBC takes a new interval only when it is next started")
				}
			}
		}
	}
}

// noteWhatOnlyPBCHas records what a flow loses by another agent, and makes it one that such an agent can send.
func (w flowWriter) noteWhatOnlyPBCHas() {
	if w.Modulation > 0 && w.job.HasExt() {
		w.job.FlowLosef(w.Flow, "only Agent/PBC chooses a modulation, so the slowest is used")
	}
	if w.Kind == trace.Periodic {
		w.job.FlowLosef(w.Flow, "ns-2's periodic source only broadcasts, so CBR is written, at the mean rate")
		w.Kind = trace.CBR
	}
	if w.IsBroadcast() { // it has no sink
		w.Changes = slices.DeleteFunc(slices.Clone(w.Changes), func(c trace.TimedChange) bool {
			return c.What == trace.DetachSink || c.What == trace.AttachSink
		})
	}
}
