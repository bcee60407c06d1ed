package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/traffic"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// echo is the source of a flow that answers pings.
type echo struct {
	flow *trace.Flow
	send traffic.Send
	sent int32
}

func (n *network) startEcho(flow *trace.Flow, source *agent, changed traffic.Changed) {
	if n.echoes == nil {
		n.echoes = map[protocols.Address][]*echo{}
	}
	at := source.node.address
	n.echoes[at] = append(n.echoes[at], &echo{flow: flow, send: source.send})
	for _, change := range flow.Changes {
		n.clock.At(change.At, func() { changed(change) })
	}
}

// answer lets the node's echoes answer a packet that its agent has received.
func (n *node) answer(p *protocols.Packet) {
	if n.network.echoes == nil {
		return
	}
	request := &n.network.scenario.Flows[p.Flow]
	for _, e := range n.network.echoes[n.address] {
		if e.flow.Answers(request) && e.isOn(n.Now()) {
			e.sent++
			e.send(int32(e.flow.PacketSize), e.sent-1)
		}
	}
}

func (e *echo) isOn(now trace.Time) (on bool) {
	for _, step := range e.flow.Steps {
		if step.At > now {
			break
		}
		on = step.Action == trace.Start
	}
	return on
}

// warnOfIdleEchoes catches a flow of answers whose port is not the one that the pings go to.
func (p *Plan) warnOfIdleEchoes(r *setting.Reader) {
	flows := p.scenario.Flows
	for i := range flows {
		asked := flows[i].Kind != trace.Echo
		for j := 0; !asked && j < len(flows); j++ {
			asked = flows[i].Answers(&flows[j])
		}
		if from := flows[i].Source; !asked {
			r.Warnf("%s", flows[i].Origin.Sprintf(
				"no flow sends packets of the type ping to port %d of node %d, so this one answers nothing",
				from.Port, from.Node))
		}
	}
}
