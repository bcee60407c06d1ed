package inspect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

type flowEntry struct {
	Source          trace.NodeID   `json:"source"`
	Destination     trace.NodeID   `json:"destination"`
	SourceName      string         `json:"source_name,omitempty"`
	DestinationName string         `json:"destination_name,omitempty"`
	Kind            trace.FlowKind `json:"kind"`
	PacketType      string         `json:"packet_type"`
	PacketSize      *int           `json:"packet_size"` // of a recorded flow, its largest
	Interval        *float64       `json:"interval_s"`  // the mean; for bursts, within one
	Jitter          *bool          `json:"jitter"`
	Start           float64        `json:"start_s"`
	Stop            *float64       `json:"stop_s"`
	Packets         *int           `json:"packets"` // recorded
	MaxPackets      *int           `json:"max_packets"`
	Origin          string         `json:"origin"`
	Transport       string         `json:"transport"`
	TCP             *tcpEntry      `json:"tcp"`
	Bursts          *burstsEntry   `json:"bursts"`
	OfferedBytes    *int           `json:"offered_bytes"`      // handed to TCP in set amounts
	Spread          *float64       `json:"spread_s,omitempty"` // of a periodic flow's gaps, either way
	Modulation      int            `json:"modulation,omitempty"`

	endless bool // it has a start, and not only offers
}

type tcpEntry struct {
	Variant       trace.TCPVariant `json:"variant"`
	SegmentSize   int              `json:"segment_size"`
	Window        int              `json:"window"`
	InitialWindow int              `json:"initial_window"`
	MaxWindow     *int             `json:"max_window"`
	DelayedAck    float64          `json:"delayed_ack_s"`
	SackBlocks    int              `json:"sack_blocks,omitempty"`
}

type burstsEntry struct {
	On    float64  `json:"on_s"`
	Off   float64  `json:"off_s"`
	Shape *float64 `json:"shape"`
}

func describeFlows(s *trace.Scenario) []flowEntry {
	entries := make([]flowEntry, len(s.Flows))
	names := map[trace.NodeID]string{}
	for _, node := range s.Nodes {
		names[node.ID] = node.Name
	}
	for i, flow := range s.Flows {
		e := &entries[i]
		*e = flowEntry{Source: flow.Source.Node, Destination: flow.Destination.Node, Kind: flow.Kind,
			PacketType: flow.PacketType, Start: flow.StartTime().Seconds(), Origin: flow.Origin.String(), Transport: "udp"}
		e.Modulation = flow.Modulation
		e.SourceName, e.DestinationName = names[e.Source], names[e.Destination]
		if flow.TCP != nil || flow.PacketType == "tcp" || flow.PacketType == "ack" {
			e.Transport = "tcp"
		}
		if flow.Kind == trace.Recorded {
			e.describeRecorded(flow.Packets)
			continue
		}
		e.describeSource(&flow)
		if flow.TCP != nil {
			t := flow.TCP.As(trace.TCPVariant(strings.ToLower(s.Settings["tcp.variant"].Value)))
			e.TCP = &tcpEntry{t.Variant, flow.SegmentSize, t.Window, t.InitialWindow, positive(t.MaxWindow),
				t.DelayedAck.Seconds(), t.SackBlocks}
		}
	}
	return entries
}

// positive returns null for a field whose 0 stands for none.
func positive[T int | trace.Watts](n T) *T {
	if n <= 0 {
		return nil
	}
	return &n
}

func (e *flowEntry) describeSource(flow *trace.Flow) {
	e.PacketSize, e.MaxPackets = &flow.PacketSize, positive(flow.MaxPackets)
	if flow.Kind != trace.FTP && flow.Kind != trace.Echo {
		e.Interval = new(8 * float64(flow.PacketSize) / float64(flow.Rate))
	}
	switch flow.Kind {
	case trace.CBR:
		e.Jitter = &flow.Jitter
	case trace.Periodic:
		e.Spread = new(flow.Spread.Seconds())
	case trace.Exponential:
		e.Bursts = &burstsEntry{flow.Bursts.On.Seconds(), flow.Bursts.Off.Seconds(), nil}
	case trace.Pareto:
		e.Bursts = &burstsEntry{flow.Bursts.On.Seconds(), flow.Bursts.Off.Seconds(), &flow.Bursts.Shape}
	default:
	}
	offered := 0
	for _, step := range flow.Steps {
		if e.endless = e.endless || step.Action == trace.Start; step.Action == trace.Offer {
			offered += step.PacketSize
		}
	}
	e.OfferedBytes = positive(offered)
	if last := flow.Steps[len(flow.Steps)-1]; last.Action == trace.Stop || !e.endless {
		e.Stop = new(last.At.Seconds())
	}
}

func (e *flowEntry) describeRecorded(packets []trace.RecordedPacket) {
	largest := slices.MaxFunc(packets, func(a, b trace.RecordedPacket) int { return int(a.Size - b.Size) })
	e.PacketSize, e.Packets, e.Stop = new(int(largest.Size)), new(len(packets)), new(packets[len(packets)-1].At.Seconds())
	if len(packets) > 1 {
		e.Interval = new((*e.Stop - e.Start) / float64(len(packets)-1))
	}
}

func flowsTable(flows []flowEntry) tables.Table {
	table := tables.Table{Header: []string{"Flow", "Kind", "Transport", "Origin", "Bytes", "Interval (s)", "Start (s)", "Stop (s)", "Packets"}, TextColumns: 4}
	for _, f := range flows {
		kind, packets := string(f.Kind), optional("%d", f.Packets)
		switch {
		case f.Kind == trace.Recorded:
			kind += " " + f.PacketType
		case f.Jitter != nil && *f.Jitter:
			kind += ", jittered"
		case f.Spread != nil:
			kind += fmt.Sprintf(", ± %.4g s", *f.Spread)
		case f.Bursts != nil:
			kind += fmt.Sprintf(", %.4g s on, %.4g s off", f.Bursts.On, f.Bursts.Off)
		case f.OfferedBytes != nil && !f.endless:
			kind += fmt.Sprintf(", %d bytes", *f.OfferedBytes)
		}
		if f.Modulation != 0 {
			kind += fmt.Sprint(", modulation ", f.Modulation)
		}
		if f.MaxPackets != nil {
			packets = optional("at most %d", f.MaxPackets)
		}
		ends := nameEntry{f.Source, f.SourceName}.label() + " to " + nameEntry{f.Destination, f.DestinationName}.label()
		if f.Destination == trace.Broadcast {
			ends = nameEntry{f.Source, f.SourceName}.label() + " to all"
		}
		table.Rows = append(table.Rows, []string{ends, kind, f.transportText(), f.Origin,
			optional("%d", f.PacketSize), optional("%.4g", f.Interval), fmt.Sprintf("%.3f", f.Start), optional("%.3f", f.Stop), packets})
	}
	return table
}

func (e *flowEntry) transportText() string {
	if e.TCP == nil {
		return e.Transport
	}
	text := fmt.Sprintf("tcp %s, window %d", e.TCP.Variant, e.TCP.Window)
	if e.TCP.DelayedAck > 0 {
		text += ", delayed acks"
	}
	return text
}

func optional[T any](format string, value *T) string {
	if value == nil {
		return tables.Unknown
	}
	return fmt.Sprintf(format, *value)
}
