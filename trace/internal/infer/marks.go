package infer

import "github.com/nsreplay/nsreplay/trace"

// routerMarks names the routing protocol of a trace with no router lines, by what it did to the packets that arrived.
type routerMarks struct {
	sizes  map[int64]int32 // of the first packets, as they were sent
	counts map[string]int  // arrivals, by protocol
	total  int
}

func (m *routerMarks) observe(e *trace.Event) {
	const mostKept = 5000
	p := &e.Packet
	switch {
	case p.Destination.Node < 0 || p.Destination.Node == p.Source.Node:
	case e.Kind == trace.Send && len(m.sizes) < mostKept:
		if m.sizes == nil {
			m.sizes, m.counts = map[int64]int32{}, map[string]int{}
		}
		m.sizes[p.UID] = p.Size
	case e.Kind == trace.Receive && cameByRadio(e):
		if size, known := m.sizes[p.UID]; known {
			m.counts[routerOf(p, p.Size-size)]++
			m.total++
		}
	}
}

// routerOf returns which of stock ns-2's routers delivers a packet so, with that many bytes added, or "".
func routerOf(p *trace.Packet, added int32) string {
	const ipHeader, agentTTL, aodvTTL = 20, 32, 30
	switch firstTTL := p.TTL + p.Hops - 1; {
	case p.Hops < 0:
	case added == 0 && p.Hops == 0: // DumbAgent counts no hop
		return "direct"
	case added == 0 && firstTTL == agentTTL:
		return "dsr"
	case added == ipHeader && firstTTL == agentTTL:
		return "dsdv"
	case firstTTL == aodvTTL:
		return "aodv"
	}
	return ""
}

// mark is a protocol, and what packets do under it.
type mark struct{ protocol, evidence string }

func (m *routerMarks) likeliest(macTraced bool) mark {
	if macTraced && m.total > 0 { // any other router's packets would have MAC lines
		return mark{"direct", "arrive with no need of one, as under DumbAgent"}
	}
	for _, candidate := range [...]mark{
		{"direct", "arrive unchanged and with no hop counted, as under DumbAgent"},
		{"dsr", "arrive with no IP header added, and with a TTL that began at 32"},
		{"dsdv", "arrive with an IP header added, and with a TTL that began at 32"},
		{"aodv", "arrive with a TTL that began at 30, as they would under AOMDV too"},
	} {
		if 2*m.counts[candidate.protocol] > m.total {
			return candidate
		}
	}
	if m.total > 0 {
		return mark{evidence: "do not show the protocol either"}
	}
	return mark{}
}

// GuessProtocol names the protocol by its marks on data packets, if it left any. It is for when no other input names one.
func (r *Result) GuessProtocol(file trace.Origin) {
	if r.likely.protocol != "" {
		r.Protocol = r.likely.protocol
		r.Warnings = append(r.Warnings, file.Sprintf("the trace has no routing packet, and its protocol is taken to be %s: "+
			"data packets %s", r.Protocol, r.likely.evidence))
	} else if r.likely.evidence != "" {
		r.Warnings = append(r.Warnings, file.Sprintf("the trace has no routing packet, and its data packets %s: "+
			"choose the run's own with --protocol", r.likely.evidence))
	}
}
