package scenariotoml

import (
	"bytes"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

var (
	bareKey   = lazy.Pattern(`^[\w-]+\.[\w-]+$`)
	bareValue = lazy.Pattern(`^(true|false|-?(0|[1-9]\d{0,15})(\.\d+)?(e[-+]?\d\d?)?)$`)
)

// writer lays the file out itself, since the library's encoder cannot keep a move to a line, or a time to the nanosecond.
type writer struct{ bytes.Buffer }

// Write returns s as a scenario.toml. Each flow must have a step or a packet.
func Write(s *trace.Scenario) []byte {
	w := &writer{}
	w.linef("# An nsreplay scenario. Units are seconds, metres, bytes, bits per second, joules and watts.")
	w.linef("format_version = %d\nduration = %s", version, literal.Seconds(s.Duration))
	w.lineIf(s.Protocol != "", "protocol = %s", quote(s.Protocol))
	writeList(w, "warnings", s.Warnings, quote)
	w.lineIf(len(s.Settings) > 0, "\n[settings]")
	for _, key := range slices.Sorted(maps.Keys(s.Settings)) {
		w.linef("%s = %s", quoteUnless(bareKey(), key), quoteUnless(bareValue(), s.Settings[key].Value))
	}
	for _, gap := range s.Gaps {
		w.linef("\n[[gap]]\nwhat = %s\nsetting = %s\nvalue = %s", quote(gap.What), quote(gap.Key), quote(gap.Value))
	}
	withPorts := !hasUsualPorts(s.Flows)
	for i := range s.Flows {
		w.flow(&s.Flows[i], withPorts)
		writeList(w, "changes", s.Flows[i].Changes, changeText)
	}
	moves := map[trace.NodeID][]trace.Move{}
	for _, move := range s.Moves {
		moves[move.Node] = append(moves[move.Node], move)
	}
	changes := map[trace.NodeID][]trace.TimedChange{}
	for _, change := range s.Changes {
		changes[change.Node] = append(changes[change.Node], change.TimedChange)
	}
	for _, node := range s.Nodes {
		w.node(node, moves[node.ID])
		writeList(w, "changes", changes[node.ID], changeText)
	}
	return w.Bytes()
}

func (w *writer) linef(format string, args ...any) { w.Write(fmt.Appendf(nil, format+"\n", args...)) }

func (w *writer) lineIf(wanted bool, format string, args ...any) {
	if wanted {
		w.linef(format, args...)
	}
}

func writeList[T any](w *writer, key string, items []T, text func(T) string) {
	w.lineIf(len(items) > 0, "%s = [", key)
	for _, item := range items {
		w.linef("  %s,", text(item))
	}
	w.lineIf(len(items) > 0, "]")
}

func (w *writer) node(node trace.Node, moves []trace.Move) {
	w.linef("\n[[node]]\nid = %d", node.ID)
	w.lineIf(node.Name != "", "name = %s", quote(node.Name))
	w.linef("position = %s", position(node.Start))
	w.lineIf(node.Estimated, "estimated = true")
	w.lineIf(node.Battery > 0, "battery = %s", literal.Number(node.Battery))
	w.lineIf(node.Radio.Power > 0, "tx_power = %s", literal.Number(node.Radio.Power))
	w.lineIf(node.Radio.RxThreshold > 0, "rx_threshold = %s", literal.Number(node.Radio.RxThreshold))
	w.lineIf(node.Radio.SenseThreshold > 0, "sense_threshold = %s", literal.Number(node.Radio.SenseThreshold))
	writeList(w, "moves", moves, func(move trace.Move) string {
		how := "speed = " + literal.Number(move.Speed)
		if move.Jump {
			how = "jump = true"
		} else if move.Backdated {
			how += ", backdated = true"
		}
		return fmt.Sprintf("{ at = %s, to = %s, %s }", literal.Seconds(move.At), position(move.Target), how)
	})
}

// hasUsualPorts reports whether the reader would choose the same ports by itself.
func hasUsualPorts(flows []trace.Flow) bool {
	ports := mobility.Ports{}
	return !slices.ContainsFunc(flows, func(f trace.Flow) bool {
		if f.IsBroadcast() {
			return ports.Next(f.Source.Node) != f.Source || f.Destination.Port != f.Source.Port
		}
		return ports.Next(f.Source.Node) != f.Source || ports.Next(f.Destination.Node) != f.Destination
	})
}

func (w *writer) flow(f *trace.Flow, withPorts bool) {
	w.linef("\n[[flow]]\nkind = %s\nfrom = %d", quote(string(f.Kind)), f.Source.Node)
	w.lineIf(f.IsBroadcast(), "to = %s", quote(everyone))
	w.lineIf(!f.IsBroadcast(), "to = %d", f.Destination.Node)
	w.lineIf(withPorts && f.Source.Port >= 0, "from_port = %d", f.Source.Port)
	w.lineIf(withPorts && f.Destination.Port >= 0, "to_port = %d", f.Destination.Port)
	w.lineIf(f.PacketType != "" && f.PacketType != defaultPacketType(f), "packet_type = %s", quote(f.PacketType))
	w.lineIf(f.Modulation != 0, "modulation = %d", f.Modulation)
	if f.Kind == trace.Recorded {
		writeList(w, "packets", f.Packets, func(p trace.RecordedPacket) string {
			return fmt.Sprintf("[%s, %d, %d]", literal.Seconds(p.At), p.Size, p.Seq)
		})
		return
	}
	w.lineIf(f.Kind == trace.Echo, "packet_size = %d", f.PacketSize)
	if f.Kind != trace.FTP && f.Kind != trace.Echo {
		w.linef("packet_size = %d\n%s", f.PacketSize, pace(f.PacketSize, f.Rate))
		w.lineIf(f.Jitter, "jitter = true")
		w.lineIf(f.Kind == trace.Periodic, "spread = %s", literal.Seconds(f.Spread))
	}
	w.lineIf(f.Kind == trace.Exponential || f.Kind == trace.Pareto, "on = %s\noff = %s", literal.Seconds(f.Bursts.On), literal.Seconds(f.Bursts.Off))
	w.lineIf(f.Kind == trace.Pareto, "shape = %s", literal.Number(f.Bursts.Shape))
	w.lineIf(f.MaxPackets > 0, "max_packets = %d", f.MaxPackets)
	w.lineIf(f.SegmentSize > 0, "segment_size = %d", f.SegmentSize)
	if tcp := f.TCP; tcp != nil {
		more := ""
		if tcp.SackBlocks > 0 || tcp.Variant == trace.Sack {
			more = fmt.Sprintf(", sack_blocks = %d", tcp.SackBlocks)
		}
		if tcp.FirstThreshold > 0 {
			more += fmt.Sprintf(", first_threshold = %d", tcp.FirstThreshold)
		}
		if own := tcp.Vegas; own != nil {
			more += fmt.Sprintf(", alpha = %d, beta = %d, gamma = %d", own.Alpha, own.Beta, own.Gamma)
		}
		w.linef("tcp = { variant = %s, window = %d, initial_window = %d, max_window = %d, delayed_ack = %s%s }",
			quote(string(tcp.Variant)), tcp.Window, tcp.InitialWindow, tcp.MaxWindow, literal.Seconds(tcp.DelayedAck), more)
	}
	switch steps := f.Steps; {
	case len(steps) == 1 && steps[0].Action == trace.Start:
		w.linef("start = %s", literal.Seconds(steps[0].At))
	case len(steps) == 2 && steps[0].Action == trace.Start && steps[1].Action == trace.Stop:
		w.linef("start = %s\nstop = %s", literal.Seconds(steps[0].At), literal.Seconds(steps[1].At))
	default:
		writeList(w, "steps", steps, step)
	}
}

func step(s trace.Step) string {
	details := ""
	switch s.Action {
	case trace.Change:
		details = fmt.Sprintf(", packet_size = %d, %s", s.PacketSize, pace(s.PacketSize, s.Rate))
	case trace.Offer:
		details = fmt.Sprintf(", bytes = %d", s.PacketSize)
	}
	return fmt.Sprintf("{ at = %s, action = %q%s }", literal.Seconds(s.At), actionNames[s.Action], details)
}

// pace gives the interval if a short one yields the very same rate.
func pace(size int, rate trace.BitRate) string {
	interval, _ := strconv.ParseFloat(fmt.Sprintf("%.9g", float64(8*size)/float64(rate)), 64)
	if rateOf(size, interval) == rate {
		return "interval = " + literal.Number(interval)
	}
	return "rate = " + literal.Number(rate)
}

func position(p trace.Position) string {
	if p.Z == 0 {
		return fmt.Sprintf("[%s, %s]", literal.Number(p.X), literal.Number(p.Y))
	}
	return fmt.Sprintf("[%s, %s, %s]", literal.Number(p.X), literal.Number(p.Y), literal.Number(p.Z))
}

func quoteUnless(bare *regexp.Regexp, text string) string {
	if bare.MatchString(text) {
		return text
	}
	return quote(text)
}

// quote differs from strconv's in using only the escapes that TOML has.
func quote(text string) string {
	var quoted strings.Builder
	for _, c := range text {
		switch {
		case c == '"' || c == '\\':
			quoted.WriteString(`\` + string(c))
		case c < ' ' || c >= 0x7f && c < 0xa0:
			fmt.Fprintf(&quoted, `\u%04x`, c)
		default:
			quoted.WriteRune(c)
		}
	}
	return `"` + quoted.String() + `"`
}
