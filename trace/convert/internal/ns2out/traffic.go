package ns2out

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// udpSegmentSize is the size above which ns-2's UDP agent splits a message, unless told otherwise.
const udpSegmentSize = 1000

var (
	applicationClasses = map[trace.FlowKind]string{
		trace.CBR: "Traffic/CBR", trace.Recorded: "Traffic/CBR", trace.Exponential: "Traffic/Exponential", trace.Pareto: "Traffic/Pareto", trace.FTP: "FTP",
	}
	tcpClasses = map[trace.TCPVariant]string{
		trace.Tahoe: "TCP", trace.Reno: "TCP/Reno", trace.NewReno: "TCP/Newreno", trace.Vegas: "TCP/Vegas", trace.Sack: "TCP/Sack1",
	}
)

// flowWriter writes one flow. Its agents and application are source_(i), sink_(i) and app_(i).
type flowWriter struct {
	*trace.Flow
	job   *export.Job
	file  *export.File
	index int
}

func traffic(j *export.Job) *export.File {
	file := export.NewFile("traffic.ns", "#", "The flows.")
	j.Carried("tcp.variant")
	attachListeners(j, file)
	writePings(j, file)
	for i := range j.Flows {
		if isPing(&j.Flows[i]) {
			continue
		}
		w := flowWriter{&j.Flows[i], j, file, i}
		if w.IsBroadcast() {
			file.Linef("\n# %s from node %d to all", w.Kind, w.Source.Node)
		} else {
			file.Linef("\n# %s from node %d to node %d", w.Kind, w.Source.Node, w.Destination.Node)
		}
		if needsPBC(w.Flow) {
			w.pbc()
			continue
		}
		w.noteWhatOnlyPBCHas()
		w.agents()
		file.Linef("set app_(%d) [new Application/%s]\n$app_(%[1]d) attach-agent $source_(%[1]d)", i, applicationClasses[w.Kind])
		w.changes()
		switch w.Kind {
		case trace.Recorded:
			w.recorded()
		case trace.FTP:
			w.steps()
		default:
			w.pace()
			w.steps()
		}
	}
	return file
}

func (w flowWriter) set(object, variable string, value any) {
	w.file.Linef("$%s_(%d) set %s %v", object, w.index, variable, value)
}

func (w flowWriter) at(t trace.Time, format string, args ...any) {
	w.file.Linef(`$ns_ at %s "$app_(%d) %s"`, literal.Seconds(t), w.index, fmt.Sprintf(format, args...))
}

func (w flowWriter) agents() {
	if w.IsBroadcast() {
		w.broadcastAgent()
		return
	}
	source, sink := "UDP", "Null"
	if w.TCP != nil {
		source, sink = tcpClasses[w.job.TCP(w.Flow).Variant], "TCPSink"
		if w.job.TCP(w.Flow).SackBlocks > 0 {
			sink += "/Sack1"
		}
		if w.TCP.DelayedAck > 0 {
			sink += "/DelAck"
		}
		w.firstThreshold()
	}
	w.file.Linef(`set source_(%d) [new Agent/%s]
$ns_ attach-agent $node_(%d) $source_(%[1]d)
set sink_(%[1]d) [new Agent/%[4]s]
$ns_ attach-agent $node_(%[5]d) $sink_(%[1]d)
$ns_ connect $source_(%[1]d) $sink_(%[1]d)`, w.index, source, w.Source.Node, sink, w.Destination.Node)
	w.set("source", "packetSize_", w.segmentSize())
	if w.TCP == nil {
		return
	}
	w.set("source", "window_", w.TCP.Window)
	w.set("source", "windowInit_", w.TCP.InitialWindow)
	if w.TCP.MaxWindow > 0 {
		w.set("source", "maxcwnd_", w.TCP.MaxWindow)
	}
	if w.TCP.DelayedAck > 0 {
		w.set("sink", "interval_", literal.Seconds(w.TCP.DelayedAck))
	}
	own := w.job.TCP(w.Flow)
	if own.SackBlocks > 0 {
		w.set("sink", "maxSackBlocks_", own.SackBlocks)
	}
	if own.Variant == trace.Vegas {
		w.set("source", "v_alpha_", own.Vegas.Alpha)
		w.set("source", "v_beta_", own.Vegas.Beta)
		w.set("source", "v_gamma_", own.Vegas.Gamma)
	}
}

// firstThreshold sets the class's window, at which the next sender's first slow start ends.
func (w flowWriter) firstThreshold() {
	hasOwn := func(f trace.Flow) bool { return f.TCP != nil && f.TCP.FirstThreshold > 0 }
	if w.job.Given("tcp.first_threshold") || slices.ContainsFunc(w.job.Flows, hasOwn) {
		w.file.Linef("Agent/TCP set window_ %d", cmp.Or(w.TCP.FirstThreshold, int(w.job.Number("tcp.first_threshold"))))
	}
}

// segmentSize is the flow's own, or one that splits nothing.
func (w flowWriter) segmentSize() int {
	if w.SegmentSize > 0 && w.Kind != trace.Recorded {
		return w.SegmentSize
	}
	size := max(udpSegmentSize, w.PacketSize)
	for _, step := range w.Steps {
		size = max(size, step.PacketSize)
	}
	for _, packet := range w.Packets {
		size = max(size, int(packet.Size))
	}
	return size
}

func (w flowWriter) pace() {
	w.set("app", "packetSize_", w.PacketSize)
	w.set("app", "rate_", literal.Number(w.Rate))
	if w.Kind == trace.CBR {
		if w.Jitter {
			w.set("app", "random_", 1)
		}
		if w.MaxPackets > 0 {
			w.set("app", "maxpkts_", min(w.MaxPackets, math.MaxInt32))
		}
		return
	}
	w.set("app", "burst_time_", literal.Seconds(w.Bursts.On))
	w.set("app", "idle_time_", literal.Seconds(w.Bursts.Off))
	if w.Kind == trace.Pareto {
		w.set("app", "shape_", literal.Number(w.Bursts.Shape))
	}
	if w.MaxPackets > 0 {
		w.job.FlowLosef(w.Flow, "ns-2's on-off sources have no limit on their packets, so they go on past it")
	}
}

func (w flowWriter) steps() {
	syn := 0 // once it is sent, it counts towards what produce asks for
	for _, step := range w.Steps {
		switch {
		case step.Action == trace.Start && w.Kind == trace.FTP && w.MaxPackets > 0:
			w.at(step.At, "produce %d", min(w.MaxPackets+syn, math.MaxInt32-1))
			if w.job.TCP(w.Flow).Variant != trace.Vegas {
				syn = int(w.job.Number("tcp.syn"))
			}
		case step.Action == trace.Start:
			w.at(step.At, "start")
		case step.Action == trace.Stop:
			w.at(step.At, "stop")
		case step.Action == trace.Offer:
			w.at(step.At, "send %d", min(step.PacketSize, math.MaxInt32/2))
		default:
			w.at(step.At, "set packetSize_ %d", step.PacketSize)
			w.at(step.At, "set rate_ %s", literal.Number(step.Rate))
			if w.Kind != trace.CBR {
				w.job.FlowLosef(w.Flow, "ns-2's on-off sources take a new rate only when they are next started")
			}
		}
	}
}

// recorded uses a CBR application, since what an agent is told to send has the type udp, which old awk scripts pass over.
func (w flowWriter) recorded() {
	w.job.NotePacketType(w.Flow)
	packets := slices.Clone(w.Packets)
	for i := range packets {
		if packets[i].Size == 0 {
			w.job.FlowLosef(w.Flow, "ns-2 sends no empty packet, so those get one byte")
			packets[i].Size = 1
		}
	}
	size := packets[0].Size
	w.set("app", "packetSize_", size)
	interval, steady := beat(packets)
	if interval > 0 {
		w.set("app", "rate_", literal.Number(float64(8*size)/interval))
	}
	if steady {
		w.set("app", "maxpkts_", len(packets))
		w.at(packets[0].At, "start")
		return
	}
	w.file.Commentf("That is the mean rate. With this limit, each start sends one packet.")
	w.set("app", "maxpkts_", 1)
	for _, packet := range packets {
		if packet.Size != size {
			size = packet.Size
			w.at(packet.At, "set packetSize_ %d", size)
		}
		w.at(packet.At, "start")
	}
}

// beat returns the mean seconds between packets, and whether a plain CBR source would send them all, to the nanosecond.
func beat(packets []trace.RecordedPacket) (interval float64, steady bool) {
	first := packets[0]
	interval = (packets[len(packets)-1].At - first.At).Seconds() / float64(max(1, len(packets)-1))
	due := first.At.Seconds()
	for _, packet := range packets {
		if packet.Size != first.Size || packet.At != trace.Seconds(due) {
			return interval, false
		}
		due += interval
	}
	return interval, interval > 0
}
