package infer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// defaultSegmentSize is ns-2's, for a connection that never got past its SYN.
const defaultSegmentSize = 1000

// observeTCP takes what an agent sent or received.
func (s *Scenario) observeTCP(e *trace.Event) {
	p := &e.Packet
	ends, isAck := endpoints{p.Source, p.Destination}, p.Class == trace.TransportAck
	if isAck {
		ends = ends.reversed()
	}
	c := s.connections[ends]
	switch sending := e.Kind == trace.Send; {
	case sending && p.Type == "tcp":
		if c == nil {
			c = newConnection()
			s.connections[ends] = c
		}
		c.sent(s.lastSend, p)
	case c == nil:
	case sending && isAck:
		c.sink.acknowledged(e.Time, p.Size)
	case isAck:
		c.answered(e.Time, p.Seq)
	case !sending:
		c.sink.arrived(e.Time)
	}
}

// guess is what a TCP connection's application was taken for.
type guess uint8

const (
	bulk guess = iota + 1
	unanswered
	ignored
	limited
	unnumbered
	openLoop
)

var guessWords = [...]string{
	bulk:       "taken for bulk transfer, with endless data from the recorded start to the stop, if the trace shows one",
	unanswered: "never answered, so the trace does not show how much there was to send: endless data is assumed, unless the script is given",
	ignored:    "heard but never acknowledged, as when the sink is a Null or answers another sender: only the recorded segments are sent again",
	limited:    "taken to be limited by the application: the data that the trace shows is offered again at about its times, and no more",
	unnumbered: "fed by an on-off source, whose segments ns-2 does not number: each is offered again at its time, resent ones too",
	openLoop:   "not numbered by segment (FullTcp?): segments and acks are sent again at their recorded times, and do not react",
}

// joinConnections replaces the recorded segments and acks of each connection with one flow over TCP.
func (s *Scenario) joinConnections(r *Result, inferred trace.Origin) {
	r.guesses = map[endpoints]guess{}
	joined := map[endpoints]bool{}
	var numbered, withoutSYN int
	for i := range r.Flows {
		flow := &r.Flows[i]
		ends := endpoints{flow.Source, flow.Destination}
		c := s.connections[ends]
		_, hasAcks := s.flowIndex[flowKey{ends.reversed(), "ack"}]
		switch {
		case flow.PacketType == "tcp" && c != nil && c.isIgnored():
			r.guesses[ends] = ignored
		case flow.PacketType == "tcp" && c != nil && c.numbersSegments():
			// A dead sender's silence says nothing of its application.
			r.guesses[ends] = c.rewrite(flow, cmp.Or(s.nodes[flow.Source.Node].meter.diedAt, s.last))
			if c.isVegas() { // which sends no SYN, whatever tcp.syn says
				break
			}
			numbered++
			if c.openingSize > trace.TCPHeaderSize {
				withoutSYN++
			}
		case flow.PacketType == "tcp":
			r.guesses[ends] = openLoop
		case hasAcks && (flow.PacketType == "exp" || flow.PacketType == "pareto"):
			rewriteUnnumbered(flow)
			r.guesses[ends] = unnumbered
		}
		joined[ends] = joined[ends] || flow.TCP != nil
	}
	r.Flows = slices.DeleteFunc(r.Flows, func(f trace.Flow) bool { return f.PacketType == "ack" && joined[endpoints{f.Destination, f.Source}] })
	if 2*withoutSYN > numbered {
		r.Settings["tcp.syn"] = trace.Setting{Value: "false", Origin: inferred}
	}
}

func (r *Result) connectionWarnings(flows []trace.Flow) (warnings []string) {
	var counts [len(guessWords)]int
	for _, flow := range flows {
		if flow.PacketType != "ack" {
			counts[r.guesses[endpoints{flow.Source, flow.Destination}]]++
		}
	}
	for g := bulk; g <= openLoop; g++ {
		if counts[g] > 0 {
			warnings = append(warnings, countConnections(counts[g])+" "+guessWords[g])
		}
	}
	if slices.ContainsFunc(flows, func(f trace.Flow) bool { return f.TCP != nil }) {
		warnings = append(warnings, "TCP is Tahoe with a window of 20 and no delayed acks unless the trace shows otherwise; "+
			"inspect lists each flow, and --set tcp.variant=reno or newreno changes the variant")
	}
	if slices.ContainsFunc(flows, func(f trace.Flow) bool { return f.TCP != nil && f.TCP.Variant == trace.Vegas }) {
		warnings = append(warnings, "TCP whose segments have no header is Vegas, which is taken to have ns-2's thresholds of 1, 3 and 1")
	}
	if slices.ContainsFunc(flows, func(f trace.Flow) bool { return f.TCP != nil && f.TCP.Variant == trace.Sack }) {
		warnings = append(warnings, "a TCP sender whose acks list blocks is taken to be Sack1")
	}
	return warnings
}

func countConnections(count int) string {
	if count == 1 {
		return "1 TCP connection is"
	}
	return fmt.Sprintf("%d TCP connections are", count)
}

// rewrite makes flow an FTP that supplies what c did. Its sender could be watched until end.
func (c *connection) rewrite(flow *trace.Flow, end trace.Time) guess {
	size := int(c.segmentSize)
	if size == 0 && c.openingSize > trace.TCPHeaderSize || c.isVegas() {
		size = int(c.openingSize)
	}
	size = cmp.Or(size, defaultSegmentSize)
	flow.Kind, flow.Packets, flow.TCP = trace.FTP, nil, c.describe()
	flow.PacketSize, flow.SegmentSize, flow.Steps = size, size, c.demand(size, end)
	switch endless := flow.Steps[len(flow.Steps)-1].Action == trace.Start; {
	case endless && c.acked < 0:
		return unanswered
	case c.highest > 0 && slices.ContainsFunc(flow.Steps, func(step trace.Step) bool { return step.Action == trace.Start }):
		return bulk
	}
	return limited
}

func rewriteUnnumbered(flow *trace.Flow) {
	largest := slices.MaxFunc(flow.Packets, func(a, b trace.RecordedPacket) int { return cmp.Compare(a.Size, b.Size) })
	d := demand{segmentSize: cmp.Or(max(0, int(largest.Size)-trace.TCPHeaderSize), defaultSegmentSize)}
	d.offer(flow.Packets[0].At, 1) // the data that set off the SYN
	first := true
	for _, p := range flow.Packets {
		if p.Size > trace.TCPHeaderSize {
			if !first {
				d.offer(p.At, 1)
			}
			first = false
		}
	}
	flow.Kind, flow.Packets, flow.TCP = trace.FTP, nil, trace.DefaultTCP()
	flow.PacketSize, flow.SegmentSize, flow.Steps = d.segmentSize, d.segmentSize, d.steps
}
