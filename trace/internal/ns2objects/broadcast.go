package ns2objects

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// address does what "$agent set dst_addr_" and "set dst_port_" do. The only address that is modelled is the broadcast.
func (a *agent) address(b *Builder, name, text string) {
	number, _ := readAsNS2(text, wholeValue)
	switch {
	case !a.is("Agent/UDP") && !a.is("Agent/CBR"), name == "dst_addr_" && number != -1 && number != math.MaxUint32:
		b.LeaveOut(byHand)
	case name == "dst_addr_":
		a.reroute(b, func(r *route) { r.broadcast = true })
	default:
		origin := b.here()
		a.reroute(b, func(r *route) { r.peerPort, r.portGiven = int32(min(max(number, -1), math.MaxInt32)), origin })
	}
}

const byHand = "traffic that is addressed by hand"

// addBroadcasts adds what an application sends on an agent that is addressed to all.
func (b *Builder) addBroadcasts(app *application, s stint) error {
	flow, source := s.flow, app.agent
	switch {
	case s.route.host == nil || s.route.host.wired():
		return app.origin.Errorf("this application broadcasts, but its agent is on no wireless node: " +
			"add $ns attach-agent $node $agent")
	case app.kind() == trace.FTP && len(flow.Packets) == 0:
		return app.origin.Errorf("this FTP is attached to Agent/UDP, but needs TCP")
	}
	flow.Source = trace.Endpoint{Node: s.route.host.id, Port: s.route.port}
	flow.Destination, flow.Origin = trace.Endpoint{Node: trace.Broadcast, Port: max(0, s.route.peerPort)}, app.origin
	b.nameClassGaps(&app.instance)
	b.nameClassGaps(&source.instance)
	if len(flow.Packets) > 0 {
		flow = trace.Flow{Source: flow.Source, Destination: flow.Destination, Origin: flow.Origin,
			Kind: trace.Recorded, PacketType: source.directType(), Packets: flow.Packets}
	} else {
		flow.Changes = slices.Concat(source.changes, app.changes)
		slices.SortStableFunc(flow.Changes, func(x, y trace.TimedChange) int { return cmp.Compare(x.At, y.At) })
		app.describe(b, &flow, nil)
	}
	flow.Changes = append(source.openingChanges(nil), flow.Changes...)
	b.checkHearers(&flow)
	b.scenario.Flows = append(b.scenario.Flows, flow)
	return nil
}

// checkHearers says so if ns-2 would stop when one of the flow's broadcasts is received.
func (b *Builder) checkHearers(f *trace.Flow) {
	if b.scenario.Protocol == "dsr" {
		b.warnOnceAt(f.Origin, "DSR's broadcasts",
			"ns-2's DSR crashes when a node receives broadcast data; here that goes to its agent")
	}
	port := f.Destination.Port
	if b.checkedPorts[port] {
		return
	}
	if b.checkedPorts == nil {
		b.checkedPorts = map[int32]bool{}
	}
	b.checkedPorts[port] = true
	for _, described := range b.scenario.Nodes {
		if n := b.nodes[described.ID]; n != nil && n.created && n.id != f.Source.Node && n.ports.tenants[port] == nil {
			b.warnOnceAt(f.Origin, "no hearer",
				"%v has no agent on port %d, so ns-2 stops if it hears these broadcasts; "+
					"here every node receives them", n, port)
			return
		}
	}
}
