package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// readAbsence declares the setting, which [trace.Scenario.Outages] applies.
func readAbsence(r *setting.Reader) {
	r.Choice(setting.Spec{Key: trace.AbsentNodes, Default: trace.AbsentRelay, Source: setting.NS2,
		Help: "what a vehicle does before it enters and after it leaves"}, trace.AbsentRelay, trace.AbsentOff)
}

// startNodes gives each node its router, at once or when it first enters, and schedules its absences.
func (n *network) startNodes(outages []trace.Absence, newRouter func(protocols.Node) protocols.Router) {
	if outages != nil {
		n.recorder.Absent = make([]bool, len(n.nodes))
	}
	for _, outage := range outages {
		host := &n.nodes[n.addresses[outage.Node]]
		if outage.From == 0 {
			host.setAbsent(true)
		} else {
			n.clock.At(outage.From, func() { host.setAbsent(true) })
		}
		if outage.To >= n.scenario.Duration {
			continue
		}
		n.clock.At(outage.To, func() {
			host.setAbsent(false)
			if host.router == nil {
				host.install(newRouter(host))
			}
		})
	}
	for i := range n.nodes {
		if host := &n.nodes[i]; !host.radio.Absent() {
			host.install(newRouter(host))
		}
	}
}

// setAbsent takes the node out of the scene, or brings it back. Unlike ns-2's off, that silences every layer.
func (n *node) setAbsent(absent bool) {
	n.radio.SetAbsent(absent, n.Now())
	n.network.field.SetAbsent(n.address, absent, n.Now())
	n.network.recorder.Absent[n.address] = absent
	if absent {
		n.link.Reset()
	}
}

// warnOfAbsentEnds says which flows lose time or packets to the absence of their own nodes, whatever the protocol.
func (p *Plan) warnOfAbsentEnds(r *setting.Reader) {
	outages := map[trace.NodeID][]trace.Absence{}
	for _, outage := range p.outages {
		outages[outage.Node] = append(outages[outage.Node], outage)
	}
	var first *trace.Flow
	count := 0
	for i := range p.scenario.Flows {
		flow := &p.scenario.Flows[i]
		if !meets(flow, outages[flow.Source.Node]) && !meets(flow, outages[flow.Destination.Node]) {
			continue
		}
		if count == 0 {
			first = flow
		}
		count++
	}
	if count > 0 {
		r.Warnf("%d of %d flows run while one of their nodes is absent, such as that from node %d to node %d: "+
			"an absent source sends nothing, and what is sent to an absent node counts as lost",
			count, len(p.scenario.Flows), first.Source.Node, first.Destination.Node)
	}
}

// meets reports whether any of the absences lies between a flow's first start and its last stop.
func meets(flow *trace.Flow, absences []trace.Absence) bool {
	from, to := trace.Never, trace.Never
	if count := len(flow.Packets); count > 0 {
		from, to = flow.Packets[0].At, flow.Packets[count-1].At+1
	}
	for _, step := range flow.Steps {
		switch step.Action {
		case trace.Start, trace.Offer:
			from, to = min(from, step.At), trace.Never
		case trace.Stop:
			to = min(to, step.At)
		}
	}
	for _, absence := range absences {
		if absence.From < to && from < absence.To {
			return true
		}
	}
	return false
}
