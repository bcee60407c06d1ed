package ns2

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// line is a trace line in the making. fmt would take most of a traced run's time.
type line []byte

func (l line) text(s string) line { return append(l, s...) }

func (l line) int(n int64) line { return strconv.AppendInt(l, n, 10) }

func (l line) hex(n uint32) line { return strconv.AppendUint(l, uint64(n), 16) }

func (l line) fixed(x float64, decimals int) line {
	return strconv.AppendFloat(l, x, 'f', decimals, 64)
}

func (l line) time(t trace.Time) line {
	l = l.int(int64(t / trace.Second))
	point := len(l)
	l = l.int(int64(trace.Second + t%trace.Second)) // the leading 1 keeps the zeros, and makes room for the point
	l[point] = '.'
	return l
}

func (l line) endpoint(end trace.Endpoint, separator string) line {
	return l.int(int64(end.Node)).text(separator).int(int64(end.Port))
}

func reasonText(reason trace.Reason) string {
	if reason == trace.NoReason {
		return noReason
	}
	return string(reason)
}

// arpTargetMAC returns the target's MAC address as an ARP packet has it: unknown in a request.
func arpTargetMAC(e *trace.Event) trace.NodeID {
	if e.Route.Message == trace.Request {
		return 0
	}
	return e.Packet.Destination.Node
}

var (
	oldLetters = [...]string{trace.Send: "s ", trace.Receive: "r ", trace.Forward: "f ", trace.Drop: "D "}
	newLetters = [...]string{trace.Send: "s ", trace.Receive: "r ", trace.Forward: "f ", trace.Drop: "d "}
)

func (l line) oldPacket(e *trace.Event) line {
	p, reason := &e.Packet, reasonText(e.Reason)
	l = l.text(oldLetters[e.Kind]).time(e.Time).text(" _").int(int64(e.Node)).text("_ ").text(layerNames[e.Layer]).
		text("     "[min(len(reason), 4):]).text(reason).
		text(" ").int(p.UID).text(" ").text(p.Type).text(" ").int(int64(p.Size)).
		text(" [").hex(uint32(e.Link.Duration / trace.Microsecond)).text(" ").hex(uint32(e.Link.Receiver)).
		text(" ").hex(uint32(e.Link.Transmitter)).text(" ").hex(uint32(e.Link.EtherType)).text("] ")
	if energy := &e.Energy; energy.Level != trace.NoBattery {
		l = l.text("[energy ").fixed(float64(energy.Left), 6).text(" ei ").fixed(float64(energy.Idle), 3).text(" es ").fixed(float64(energy.Sleep), 3).
			text(" et ").fixed(float64(energy.Transmit), 3).text(" er ").fixed(float64(energy.Receive), 3).text("] ")
	}
	switch p.Class {
	case trace.Handshake:
		return l
	case trace.ARP:
		return fmt.Appendf(l, "------- [%s %d/%d %d/%d]", messageNames[e.Route.Message], p.Source.Node, p.Source.Node, arpTargetMAC(e), p.Destination.Node)
	default:
	}
	l = l.text("------- [").endpoint(p.Source, ":").text(" ").endpoint(p.Destination, ":").
		text(" ").int(int64(p.TTL)).text(" ").int(int64(max(p.NextHop, 0))).text("] ")
	if p.Class == trace.Control {
		return l.oldControl(p, &e.Route)
	}
	if !countsHops(p.Type) {
		return l
	}
	l = l.text("[").int(int64(p.Seq))
	if isTCP(p.Type) {
		l = l.text(" 0")
	}
	return l.text("] ").int(int64(p.Hops)).text(" 0")
}

// seq prints a sequence number with a sign, as ns-2 does, so the highest is -1.
func (l line) seq(number uint32) line { return l.int(int64(int32(number))) }

func (l line) oldControl(p *trace.Packet, h *trace.RouteHeader) line {
	if p.Type == dsrType {
		return l.dsr(h, &oldDSR)
	}
	if h.Bundle != nil {
		return l.bundle(h.Bundle, &oldBundle)
	}
	if h.Message == 0 {
		return l
	}
	l = l.text("[").text(messageCodes[h.Message]).text(" ").int(int64(h.Hops))
	if h.Message == trace.Request {
		return l.text(" ").int(int64(h.ID)).text(" [").int(int64(h.Target)).text(" ").seq(h.TargetSeq).
			text("] [").int(int64(h.Origin)).text(" ").seq(h.OriginSeq).text("]] (REQUEST)")
	}
	l = l.text(" [").int(int64(h.Target)).text(" ").seq(h.TargetSeq).text("] ").fixed(h.Lifetime.Seconds(), 6).
		text("] (").text(messageNames[h.Message]).text(")")
	if p.Type == "AOMDV" {
		l = l.text(" [").int(int64(h.ID)).text(" ").int(int64(h.FirstHop)).text("]")
	}
	return l
}

func (l line) newPacket(e *trace.Event) line {
	p := &e.Packet
	nextHop, left := p.NextHop, e.Energy.Left
	switch {
	case p.Type == dsrType, p.Type == dsdvType, p.Type == olsrType, p.Type == trace.PBCType, p.Class == trace.Handshake:
		// The others never give a broadcast's next hop as -1.
	case e.Route.Message == trace.RouteError:
		nextHop = 0
	case nextHop == trace.Broadcast:
		nextHop = trace.NoNode
	}
	if e.Energy.Level == trace.NoBattery {
		left = -1
	}
	l = l.text(newLetters[e.Kind]).text("-t ").time(e.Time).text(" -Hs ").int(int64(e.Node)).text(" -Hd ").int(int64(nextHop)).
		text(" -Ni ").int(int64(e.Node)).text(" -Nx ").fixed(e.Position.X, 2).text(" -Ny ").fixed(e.Position.Y, 2).text(" -Nz ").fixed(e.Position.Z, 2).
		text(" -Ne ").fixed(float64(left), 6).text(" -Nl ").text(layerNames[e.Layer]).text(" -Nw ").text(reasonText(e.Reason)).
		text(" -Ma ").hex(uint32(e.Link.Duration / trace.Microsecond)).text(" -Md ").hex(uint32(e.Link.Receiver)).
		text(" -Ms ").hex(uint32(e.Link.Transmitter)).text(" -Mt ").hex(uint32(e.Link.EtherType)).text(" ")
	switch p.Class {
	case trace.Handshake:
		return l
	case trace.ARP:
		return fmt.Appendf(l, "-P arp -Po %s -Pms %d -Ps %d -Pmd %d -Pd %d ", messageNames[e.Route.Message], p.Source.Node, p.Source.Node, arpTargetMAC(e), p.Destination.Node)
	default:
	}
	l = l.text("-Is ").endpoint(p.Source, ".").text(" -Id ").endpoint(p.Destination, ".").text(" -It ").text(p.Type).
		text(" -Il ").int(int64(p.Size)).text(" -If 0 -Ii ").int(p.UID).text(" -Iv ").int(int64(p.TTL)).text(" ")
	switch {
	case p.Class == trace.Control:
		return l.newControl(p, &e.Route)
	case !countsHops(p.Type):
		return l
	case isTCP(p.Type):
		l = l.text("-Pn tcp -Ps ").int(int64(p.Seq)).text(" -Pa 0")
	default:
		l = l.text("-Pn cbr -Pi ").int(int64(p.Seq))
	}
	return l.text(" -Pf ").int(int64(p.Hops)).text(" -Po 0 ")
}

func (l line) newControl(p *trace.Packet, h *trace.RouteHeader) line {
	if p.Type == dsrType {
		return l.dsr(h, &newDSR)
	}
	if h.Bundle != nil {
		return l.bundle(h.Bundle, &newBundle)
	}
	if h.Message == 0 {
		return l
	}
	l = l.text("-P ").text(strings.ToLower(p.Type)).text(" -Pt ").text(messageCodes[h.Message]).text(" -Ph ").int(int64(h.Hops))
	if h.Message == trace.Request {
		l = l.text(" -Pb ").int(int64(h.ID))
	}
	l = l.text(" -Pd ").int(int64(h.Target)).text(" -Pds ").seq(h.TargetSeq)
	if h.Message == trace.Request {
		l = l.text(" -Ps ").int(int64(h.Origin)).text(" -Pss ").seq(h.OriginSeq)
	} else {
		l = l.text(" -Pl ").fixed(h.Lifetime.Seconds(), 6)
	}
	return l.text(" -Pc ").text(messageNames[h.Message]).text(" ")
}

// dsrLayout is the text before each number of DSR's tail, and after the last.
type dsrLayout [14]string

var (
	oldDSR = dsrLayout{"", " [", " ", "] [", " ", " ", " ", "->", "] [", " ", " ", " ", "->", "]"}
	newDSR = dsrLayout{"-P dsr -Ph ", " -Pq ", " -Ps ", " -Pp ", " -Pn ", " -Pl ", " -Pe ", "->", " -Pw ", " -Pm ", " -Pc ", " -Pb ", "->", " "}
)

func (l line) dsr(h *trace.RouteHeader, layout *dsrLayout) line {
	var request int64
	if h.Message == trace.Request {
		request = 1
	}
	numbers := [...]int64{
		int64(h.Hops), request, int64(h.ID),
		int64(min(h.Returned, 1)), int64(h.ID), int64(h.Returned), int64(h.Origin), int64(h.Target),
		int64(min(h.Broken, 1)), int64(h.Broken), int64(h.Tell), int64(h.From), int64(h.To),
	}
	for i, n := range numbers {
		l = l.text(layout[i]).int(n)
	}
	return l.text(layout[len(numbers)])
}
