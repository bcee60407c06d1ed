package ns2out

import (
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// isPing reports whether an Agent/Ping can send f.
func isPing(f *trace.Flow) bool {
	return f.Kind == trace.Echo || f.Kind == trace.Recorded && f.PacketType == trace.PingType
}

// pingWriter writes the ping agents, each of which may serve several flows. They keep their ports.
type pingWriter struct {
	job   *export.Job
	file  *export.File
	peers map[trace.Endpoint]trace.Endpoint // as last written, as are the sizes
	sizes map[trace.Endpoint]int
}

// pingOrder is a request, or the start of a way of answering.
type pingOrder struct {
	at   trace.Time
	size int
	flow *trace.Flow
}

// writePings must come before the other flows, whose agents take the ports that are left.
func writePings(j *export.Job, file *export.File) {
	var flows []*trace.Flow
	var orders []pingOrder
	for i := range j.Flows {
		f := &j.Flows[i]
		if !isPing(f) {
			if f.PacketType == trace.PingType {
				j.FlowLosef(f, "ns-2's pings have no source of their own, so these become plain packets that nobody answers")
			}
			continue
		}
		flows = append(flows, f)
		if len(f.Changes) > 0 {
			j.FlowLosef(f, "ping agents stay attached throughout")
		}
		if f.Kind == trace.Echo {
			orders = append(orders, pingOrder{f.StartTime(), f.PacketSize, f})
		}
		for _, p := range f.Packets {
			orders = append(orders, pingOrder{p.At, int(p.Size), f})
		}
	}
	if flows == nil {
		return
	}
	w := pingWriter{j, file, map[trace.Endpoint]trace.Endpoint{}, map[trace.Endpoint]int{}}
	file.Linef("\n# pings\nAgent/Ping instproc recv args {}")
	w.createAgents(flows)
	slices.SortStableFunc(orders, func(a, b pingOrder) int { return int(a.at - b.at) })
	for _, order := range orders {
		w.give(order)
	}
}

func pingAgent(end trace.Endpoint) string { return fmt.Sprintf("ping_(%d,%d)", end.Node, end.Port) }

func (w pingWriter) createAgents(flows []*trace.Flow) {
	created := map[trace.Endpoint]bool{}
	create := func(end trace.Endpoint, class string) {
		if !created[end] {
			created[end] = true
			w.file.Linef("set %s [new Agent/%s]\n$node_(%d) attach $%[1]s %[4]d", pingAgent(end), class, end.Node, end.Port)
		}
	}
	for _, f := range flows {
		create(f.Source, "Ping")
	}
	for _, f := range flows {
		for node := range w.job.Nodes {
			if id := trace.NodeID(node); f.IsBroadcast() || id == f.Destination.Node {
				create(trace.Endpoint{Node: id, Port: f.Destination.Port}, "Null")
			}
		}
	}
}

// give writes what an agent is first given before the run, and each change at its time.
func (w pingWriter) give(order pingOrder) {
	from, to := order.flow.Source, order.flow.Destination
	write := func(duringRun bool, format string, args ...any) {
		if duringRun {
			format = fmt.Sprintf(`$ns_ at %s "%s"`, literal.Seconds(order.at), format)
		}
		w.file.Linef(format, args...)
	}
	if size, given := w.sizes[from]; !given || size != order.size {
		w.sizes[from] = order.size
		write(given, "$%s set packetSize_ %d", pingAgent(from), order.size)
	}
	if peer, given := w.peers[from]; !order.flow.IsBroadcast() && (!given || peer != to) {
		w.peers[from] = to
		write(given, "$ns_ simplex-connect $%s $%s", pingAgent(from), pingAgent(to))
	}
	switch {
	case order.flow.Kind == trace.Echo:
	case order.flow.IsBroadcast():
		write(true, "$%s start-WL-brdcast", pingAgent(from))
	default:
		write(true, "$%s send", pingAgent(from))
	}
}
