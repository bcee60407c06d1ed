package generate

import (
	"cmp"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

// Traffic is flows between random pairs of nodes, which start at a uniform time. No two have the same source and destination.
type Traffic struct {
	Flows                 int
	FTP                   bool    // bulk transfers over ns-2's default TCP, in place of CBR over UDP
	PacketSize            int     // bytes
	PacketRate            float64 // per second; for CBR, as is Jitter
	Jitter                bool
	FirstStart, LastStart trace.Time
	Stop                  trace.Time // 0 is never
	// Ring makes flow i go from node i to the next, and the last node's to the first, in place of random pairs.
	Ring bool
}

func (t Traffic) check(nodes int) *fault {
	if t.Flows == 0 {
		return nil
	}
	return cmp.Or(
		within("flows", t.Flows, 0, maxFlows),
		faultIf(t.Flows > pairs(nodes), "flows", "there can be one for each ordered pair of nodes, which makes at most %d", pairs(nodes)),
		faultIf(t.Ring && t.Flows > nodes, "flows", "a ring has at most one for each node, which makes %d", nodes),
		within("packet_size", t.PacketSize, 1, trace.MaxPacketSize),
		faultIf(!t.FTP && !(t.PacketRate > 0 && t.PacketRate <= maxRate), "packet_rate", "it must be above 0 and at most %g per second", maxRate),
		within("first_start", t.FirstStart.Seconds(), 0, trace.MaxDuration.Seconds()),
		faultIf(t.LastStart < t.FirstStart, "last_start", "%v is before first_start, which is %v", t.LastStart, t.FirstStart),
		within("last_start", t.LastStart.Seconds(), 0, trace.MaxDuration.Seconds()),
		faultIf(t.Stop != 0 && t.Stop <= t.LastStart, "stop", "%v is not after last_start, which is %v", t.Stop, t.LastStart))
}

func pairs(nodes int) int { return nodes * (nodes - 1) }

func (t Traffic) flows(nodes int, seed int64) []trace.Flow {
	var flows []trace.Flow
	taken, ports := map[[2]trace.NodeID]bool{}, mobility.Ports{}
	for i := range t.Flows {
		random := mobility.Stream(seed, mobility.ForFlow, i)
		start := t.FirstStart + trace.Time(random.Int64N(int64(t.LastStart-t.FirstStart)+1))
		var pair [2]trace.NodeID
		if t.Ring {
			pair = [2]trace.NodeID{trace.NodeID(i), trace.NodeID((i + 1) % nodes)}
		}
		for pair[0] == pair[1] || taken[pair] {
			pair = [2]trace.NodeID{trace.NodeID(random.IntN(nodes)), trace.NodeID(random.IntN(nodes))}
		}
		taken[pair] = true
		flows = append(flows, t.flow(ports.Next(pair[0]), ports.Next(pair[1]), start))
	}
	return flows
}

func (t Traffic) flow(source, destination trace.Endpoint, start trace.Time) trace.Flow {
	flow := trace.Flow{Source: source, Destination: destination, Origin: generated, PacketSize: t.PacketSize, Steps: []trace.Step{{At: start, Action: trace.Start}}}
	if t.FTP {
		flow.Kind, flow.PacketType, flow.SegmentSize, flow.TCP = trace.FTP, "tcp", t.PacketSize, trace.DefaultTCP()
	} else {
		flow.Kind, flow.PacketType, flow.Rate, flow.Jitter = trace.CBR, "cbr", trace.BitRate(8*float64(t.PacketSize)*t.PacketRate), t.Jitter
	}
	if t.Stop > 0 {
		flow.Steps = append(flow.Steps, trace.Step{At: t.Stop, Action: trace.Stop})
	}
	return flow
}
