package ns3out

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// connection is what a flow's sockets get beyond ns-3's NewReno.
type connection struct {
	Flow  int
	Vegas *trace.VegasThresholds // nil for SACK
}

// answer says which flow answers each packet of another.
type answer struct{ Request, Echo int }

func (p *program) addTCP(index int) {
	f := &p.Flows[index]
	switch own := p.TCP(f); {
	case own.Variant == trace.Vegas:
		p.Connections = append(p.Connections, connection{Flow: index, Vegas: own.Vegas})
		p.FlowLosef(f, "ns-3's Vegas follows Linux's, and recovers from a loss as NewReno does")
	case own.Variant == trace.Sack && own.SackBlocks > 0:
		p.Connections = append(p.Connections, connection{Flow: index})
		p.FlowLosef(f, "Sack1 becomes ns-3's NewReno with SACK")
	default:
		p.FlowLosef(f, "this variant of TCP becomes ns-3's NewReno, without SACK")
	}
}

// addAnswers gives each flow of pings the first flow that answers it.
func (p *program) addAnswers() {
	for i := range p.Flows {
		request := &p.Flows[i]
		answers := func(f trace.Flow) bool { return f.Answers(request) }
		switch echo := slices.IndexFunc(p.Flows, answers); {
		case echo < 0:
		case request.IsBroadcast():
			p.FlowLosef(request, "pings that are broadcast get no answers")
		default:
			p.Answers = append(p.Answers, answer{i, echo})
			p.FlowLosef(request, "pings and their answers are UDP packets")
			if slices.ContainsFunc(p.Flows[echo+1:], answers) {
				p.FlowLosef(request, "the answers keep their first size and destination")
			}
		}
	}
}

// UsesRED reports whether the interface queue is RED.
func (p *program) UsesRED() bool { return p.Has("queue.red_weight") }

// addREDDefaults carries what a working RED goes by. In ns-3 too, a 0 asks for an automatic value.
func (p *program) addREDDefaults() {
	p.Carried("queue.type")
	p.Losef("ns-3's RED is set up from the start, as with ns2.quirks=false, and counts IP packets above a short queue in the MAC")
	set := func(name string, value float64, unit string) {
		p.setDefault("ns3::RedQueueDisc::"+name, literal.Number(value)+unit)
	}
	meanSize, scale, unit := p.Number("queue.red_mean_size"), 1.0, "p"
	if p.Number("queue.red_in_bytes") != 0 {
		scale, unit = meanSize, "B"
	}
	low, high := p.Number("queue.red_min"), p.Number("queue.red_max")
	if low == 0 {
		low = high / 3
	} else if high == 0 {
		high = 3 * low
	}
	set("MaxSize", p.Number("queue.length")*scale, unit)
	set("MeanPktSize", meanSize, "")
	set("MinTh", low*scale, "")
	set("MaxTh", high*scale, "")
	set("QW", max(0, p.Number("queue.red_weight")), "")
	set("LInterm", p.Number("queue.red_one_in"), "")
	set("Gentle", p.Number("queue.red_gentle"), "")
	set("Wait", p.Number("queue.red_wait"), "")
	set("LinkBandwidth", p.Number("mac.data_rate"), "bps")
}
