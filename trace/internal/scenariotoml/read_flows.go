package scenariotoml

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
	"github.com/nsreplay/nsreplay/trace/tomldoc"
)

// What an absent key means. All are ns-2's defaults.
const (
	defaultTCPSegment = 1000
	defaultPeriod     = 500 * trace.Millisecond
	defaultShape      = 1.5
)

const unsetPort = -1

// everyone stands for the destination of a broadcast.
const everyone = "all"

var (
	actionNames = []string{trace.Start: "start", trace.Stop: "stop", trace.Change: "change", trace.Offer: "offer"}
	traceWord   = lazy.Pattern(`^[!-~]+$`)
)

func defaultPacketType(f *trace.Flow) string {
	switch {
	case f.TCP != nil:
		return "tcp"
	case f.Kind == trace.Echo:
		return trace.PingType
	case f.Kind == trace.Exponential:
		return "exp"
	case f.Kind == trace.Pareto:
		return "pareto"
	case f.Kind == trace.Periodic:
		return trace.PBCType
	}
	return "cbr"
}

func (r *reader) flows(tables []*value) []trace.Flow {
	var flows []trace.Flow
	taken := map[trace.Endpoint]bool{}
	for _, table := range tables {
		f := r.flow(table)
		flows, taken[f.Source], taken[f.Destination] = append(flows, f), true, true
	}
	ports := mobility.Ports{}
	for i := range flows {
		for _, end := range []*trace.Endpoint{&flows[i].Source, &flows[i].Destination} {
			if end.Port == unsetPort && end.Node == trace.Broadcast { // the same port on every node, as with Agent/PBC
				end.Port = flows[i].Source.Port
			}
			for end.Port == unsetPort {
				if next := ports.Next(end.Node); !taken[next] {
					*end = next
				}
			}
		}
	}
	return flows
}

func (r *reader) endpoint(table *value, key string) trace.Endpoint {
	end := trace.Endpoint{Node: trace.Broadcast, Port: unsetPort}
	if node := r.get(table, key); key != "to" || node == nil || node.Kind != tomldoc.String {
		end.Node = trace.NodeID(r.whole(node, 0, math.MaxInt32))
	} else if r.text(node) != everyone {
		r.expected(node, `a node's id, or "`+everyone+`" for a broadcast`)
	}
	if port := r.get(table, key+"_port"); port != nil {
		end.Port = int32(r.whole(port, 0, math.MaxInt32))
	}
	return end
}

func (r *reader) flow(table *value) trace.Flow {
	f := trace.Flow{Origin: table.Origin(), Source: r.endpoint(table, "from"), Destination: r.endpoint(table, "to"),
		Kind: choose(r, r.get(table, "kind"), trace.CBR, trace.Exponential, trace.Pareto, trace.Periodic, trace.FTP, trace.Recorded, trace.Echo)}
	needed := []string{"from", "to"}
	switch f.Kind {
	case trace.Recorded:
		f.Packets, needed = r.packets(r.get(table, "packets")), append(needed, "packets")
	case trace.Echo:
		f.PacketSize, needed = r.whole(r.get(table, "packet_size"), 0, trace.MaxPacketSize), append(needed, "packet_size")
	case trace.FTP:
		r.transport(table, &f)
		f.PacketSize = f.SegmentSize
	default:
		r.transport(table, &f)
		r.pace(table, &f)
		needed = append(needed, "packet_size")
	}
	if f.Kind != trace.Recorded {
		f.MaxPackets = r.whole(r.get(table, "max_packets"), 0, math.MaxInt)
		f.Steps = r.steps(table, &f)
	}
	f.Changes = r.changes(r.get(table, "changes"), flowOrders, trace.FlowVariables())
	f.Modulation = r.whole(r.get(table, "modulation"), 0, trace.MaxModulation)
	f.PacketType = defaultPacketType(&f)
	if v := r.get(table, "packet_type"); v != nil {
		if f.PacketType = r.text(v); !traceWord().MatchString(f.PacketType) {
			r.expected(v, "one word")
		}
	}
	r.finish(table, "a flow of kind "+string(f.Kind), needed...)
	if f.Rate == 0 && f.Kind != trace.Recorded && f.Kind != trace.FTP && f.Kind != trace.Echo {
		r.failf(table, "a flow of kind %s needs an interval or a rate", f.Kind)
	}
	return f
}

func (r *reader) pace(table *value, f *trace.Flow) {
	f.PacketSize = r.whole(r.get(table, "packet_size"), 1, trace.MaxPacketSize)
	f.Rate = r.rate(table, f.PacketSize)
	if f.Kind == trace.Periodic {
		f.Spread = r.time(r.get(table, "spread"))
		return
	}
	f.Jitter = r.flag(r.get(table, "jitter"))
	if f.Kind == trace.CBR {
		return
	}
	f.Bursts = trace.Bursts{On: r.timeOr(r.get(table, "on"), defaultPeriod), Off: r.timeOr(r.get(table, "off"), defaultPeriod)}
	if f.Kind == trace.Pareto {
		shape := r.get(table, "shape")
		if f.Bursts.Shape = cmp.Or(r.number(shape, 1, math.MaxFloat64), defaultShape); f.Bursts.Shape == 1 {
			r.expected(shape, "a number above 1")
		}
	}
}

func (r *reader) timeOr(v *value, absent trace.Time) trace.Time {
	if v == nil {
		return absent
	}
	return r.time(v)
}

func (r *reader) transport(flow *value, f *trace.Flow) {
	f.SegmentSize = r.whole(r.get(flow, "segment_size"), 1, trace.MaxPacketSize)
	table := r.get(flow, "tcp")
	if table == nil && f.Kind != trace.FTP {
		return
	}
	f.TCP, f.SegmentSize = trace.DefaultTCP(), cmp.Or(f.SegmentSize, defaultTCPSegment)
	if table == nil {
		return
	}
	if table.Kind != tomldoc.Table {
		r.expected(table, `a table such as { variant = "reno" }`)
	}
	f.TCP.Variant = choose(r, r.get(table, "variant"), trace.TCPVariants()...)
	f.TCP.Window = cmp.Or(r.whole(r.get(table, "window"), 1, math.MaxInt32), f.TCP.Window)
	f.TCP.InitialWindow = cmp.Or(r.whole(r.get(table, "initial_window"), 1, math.MaxInt32), f.TCP.InitialWindow)
	f.TCP.MaxWindow = r.whole(r.get(table, "max_window"), 0, math.MaxInt32)
	f.TCP.DelayedAck = r.time(r.get(table, "delayed_ack"))
	f.TCP.FirstThreshold = r.whole(r.get(table, "first_threshold"), 1, math.MaxInt32)
	*f.TCP = f.TCP.As(f.TCP.Variant)
	if blocks := r.get(table, "sack_blocks"); blocks != nil {
		f.TCP.SackBlocks = r.whole(blocks, 0, trace.DefaultSackBlocks)
	}
	own := f.TCP.Thresholds()
	for i, threshold := range []*int{&own.Alpha, &own.Beta, &own.Gamma} {
		if v := r.get(table, []string{"alpha", "beta", "gamma"}[i]); v != nil {
			*threshold, f.TCP.Vegas = r.whole(v, 0, math.MaxInt32), &own
		}
	}
	r.finish(table, "tcp")
}

func (r *reader) steps(flow *value, f *trace.Flow) []trace.Step {
	start, stop, list := r.get(flow, "start"), r.get(flow, "stop"), r.get(flow, "steps")
	if list == nil {
		steps := []trace.Step{{At: r.time(start), Action: trace.Start}}
		if stop == nil {
			return steps
		}
		if r.time(stop) < steps[0].At {
			r.failf(stop, "stop is before start")
		}
		return append(steps, trace.Step{At: r.time(stop), Action: trace.Stop})
	}
	if start != nil || stop != nil {
		r.failf(list, "a flow has either steps, or start and stop")
	}
	var steps []trace.Step
	size, rate := f.PacketSize, f.Rate
	for _, table := range r.tables(list) {
		step := trace.Step{At: r.time(r.get(table, "at")), Action: trace.Action(slices.Index(actionNames, choose(r, r.get(table, "action"), actionNames...)))}
		needed := []string{"at", "action"}
		switch {
		case step.Action == trace.Change && f.Kind != trace.FTP:
			size = cmp.Or(r.whole(r.get(table, "packet_size"), 1, trace.MaxPacketSize), size)
			rate = cmp.Or(r.rate(table, size), rate)
			step.PacketSize, step.Rate = size, rate
		case step.Action == trace.Offer && f.Kind == trace.FTP:
			step.PacketSize, needed = r.whole(r.get(table, "bytes"), 1, math.MaxInt), append(needed, "bytes")
		case step.Action == trace.Change, step.Action == trace.Offer:
			r.failf(table, "a flow of kind %s has no action %s", f.Kind, actionNames[step.Action])
		}
		r.finish(table, "this step", needed...)
		if len(steps) > 0 && step.At < steps[len(steps)-1].At {
			r.failf(table, "this step is earlier than the one before it")
		}
		steps = append(steps, step)
	}
	if len(steps) == 0 {
		r.expected(list, "at least one step")
	}
	return steps
}

func (r *reader) packets(list *value) []trace.RecordedPacket {
	var packets []trace.RecordedPacket
	next := trace.RecordedPacket{}
	for _, v := range r.list(list) {
		if v.Kind != tomldoc.List || len(v.Items) < 2 || len(v.Items) > 3 {
			r.expected(v, "[time, bytes] or [time, bytes, number]")
			return nil
		}
		packet := trace.RecordedPacket{At: r.time(v.Items[0]), Size: int32(r.whole(v.Items[1], 0, trace.MaxPacketSize)), Seq: next.Seq}
		if len(v.Items) == 3 {
			packet.Seq = int32(r.whole(v.Items[2], math.MinInt32, math.MaxInt32))
		}
		if packet.At < next.At {
			r.failf(v, "this packet is earlier than the one before it")
		}
		packets, next.At, next.Seq = append(packets, packet), packet.At, packet.Seq+1
	}
	if list != nil && len(packets) == 0 {
		r.expected(list, "at least one packet")
	}
	return packets
}
