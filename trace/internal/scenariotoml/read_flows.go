package scenariotoml

import (
	"cmp"
	"math"
	"slices"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

// What an absent key means. All are ns-2's defaults.
const (
	defaultTCPSegment = 1000
	defaultPeriod     = 500 * trace.Millisecond
	defaultShape      = 1.5
)

const unsetPort = -1

var (
	actionNames = []string{trace.Start: "start", trace.Stop: "stop", trace.Change: "change", trace.Offer: "offer"}
	traceWord   = lazy.Pattern(`^[!-~]+$`)
)

func defaultPacketType(f *trace.Flow) string {
	switch {
	case f.TCP != nil:
		return "tcp"
	case f.Kind == trace.Exponential:
		return "exp"
	case f.Kind == trace.Pareto:
		return "pareto"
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
	end := trace.Endpoint{Node: trace.NodeID(r.whole(table.get(key), 0, math.MaxInt32)), Port: unsetPort}
	if port := table.get(key + "_port"); port != nil {
		end.Port = int32(r.whole(port, 0, math.MaxInt32))
	}
	return end
}

func (r *reader) flow(table *value) trace.Flow {
	f := trace.Flow{Origin: r.origin(table), Source: r.endpoint(table, "from"), Destination: r.endpoint(table, "to"),
		Kind: choose(r, table.get("kind"), trace.CBR, trace.Exponential, trace.Pareto, trace.FTP, trace.Recorded)}
	needed := []string{"from", "to"}
	switch f.Kind {
	case trace.Recorded:
		f.Packets, needed = r.packets(table.get("packets")), append(needed, "packets")
	case trace.FTP:
		r.transport(table, &f)
		f.PacketSize = f.SegmentSize
	default:
		r.transport(table, &f)
		r.pace(table, &f)
		needed = append(needed, "packet_size")
	}
	if f.Kind != trace.Recorded {
		f.MaxPackets = r.whole(table.get("max_packets"), 0, math.MaxInt)
		f.Steps = r.steps(table, &f)
	}
	f.PacketType = defaultPacketType(&f)
	if v := table.get("packet_type"); v != nil {
		if f.PacketType = r.text(v); !traceWord().MatchString(f.PacketType) {
			r.expected(v, "one word")
		}
	}
	r.finish(table, "a flow of kind "+string(f.Kind), needed...)
	if f.Rate == 0 && f.Kind != trace.Recorded && f.Kind != trace.FTP {
		r.failf(table, "a flow of kind %s needs an interval or a rate", f.Kind)
	}
	return f
}

func (r *reader) pace(table *value, f *trace.Flow) {
	f.PacketSize = r.whole(table.get("packet_size"), 1, trace.MaxPacketSize)
	f.Rate, f.Jitter = r.rate(table, f.PacketSize), r.flag(table.get("jitter"))
	if f.Kind == trace.CBR {
		return
	}
	f.Bursts = trace.Bursts{On: r.timeOr(table.get("on"), defaultPeriod), Off: r.timeOr(table.get("off"), defaultPeriod)}
	if f.Kind == trace.Pareto {
		shape := table.get("shape")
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
	f.SegmentSize = r.whole(flow.get("segment_size"), 1, trace.MaxPacketSize)
	table := flow.get("tcp")
	if table == nil && f.Kind != trace.FTP {
		return
	}
	f.TCP, f.SegmentSize = trace.DefaultTCP(), cmp.Or(f.SegmentSize, defaultTCPSegment)
	if table == nil {
		return
	}
	if table.kind != unstable.Table {
		r.expected(table, `a table such as { variant = "reno" }`)
	}
	f.TCP.Variant = choose(r, table.get("variant"), trace.Tahoe, trace.Reno, trace.NewReno)
	f.TCP.Window = cmp.Or(r.whole(table.get("window"), 1, math.MaxInt32), f.TCP.Window)
	f.TCP.InitialWindow = cmp.Or(r.whole(table.get("initial_window"), 1, math.MaxInt32), f.TCP.InitialWindow)
	f.TCP.MaxWindow = r.whole(table.get("max_window"), 0, math.MaxInt32)
	f.TCP.DelayedAck = r.time(table.get("delayed_ack"))
	r.finish(table, "tcp")
}

func (r *reader) steps(flow *value, f *trace.Flow) []trace.Step {
	start, stop, list := flow.get("start"), flow.get("stop"), flow.get("steps")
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
		step := trace.Step{At: r.time(table.get("at")), Action: trace.Action(slices.Index(actionNames, choose(r, table.get("action"), actionNames...)))}
		needed := []string{"at", "action"}
		switch {
		case step.Action == trace.Change && f.Kind != trace.FTP:
			size = cmp.Or(r.whole(table.get("packet_size"), 1, trace.MaxPacketSize), size)
			rate = cmp.Or(r.rate(table, size), rate)
			step.PacketSize, step.Rate = size, rate
		case step.Action == trace.Offer && f.Kind == trace.FTP:
			step.PacketSize, needed = r.whole(table.get("bytes"), 1, math.MaxInt), append(needed, "bytes")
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
		if v.kind != unstable.Array || len(v.items) < 2 || len(v.items) > 3 {
			r.expected(v, "[time, bytes] or [time, bytes, number]")
			return nil
		}
		packet := trace.RecordedPacket{At: r.time(v.items[0]), Size: int32(r.whole(v.items[1], 0, trace.MaxPacketSize)), Seq: next.Seq}
		if len(v.items) == 3 {
			packet.Seq = int32(r.whole(v.items[2], math.MinInt32, math.MaxInt32))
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
