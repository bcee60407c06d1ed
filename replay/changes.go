package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// scheduleChanges must come before the flows are started, so that a change precedes whatever else is due at its time.
func (n *network) scheduleChanges(changes []trace.NodeChange) {
	for _, change := range changes {
		host := &n.nodes[n.addresses[change.Node]]
		if change.At == 0 {
			host.change(change.TimedChange)
		} else {
			n.clock.At(change.At, func() { host.change(change.TimedChange) })
		}
	}
}

func (n *node) change(change trace.TimedChange) {
	station, canChange := n.station.(mac.Changer)
	switch {
	case change.IsPresence(): // startNodes has seen to it
	case change.IsRouting(): // and scheduleRouterChanges to this
	case change.What == trace.Reset:
		n.link.Reset()
		if router, resets := n.router.(protocols.Resetter); resets {
			router.Reset()
		}
	case change.What == "queue.length":
		n.link.SetQueueLength(int(change.Value))
	case !canChange: // checkChanges has told the user
	case change.What == "radio.system_loss":
		n.network.medium.SetSystemLoss(n.address, change.Value)
	case change.What == trace.EnergyLeft && !n.radio.Battery.Fitted():
	default:
		station.Change(change)
	}
}

// checkChanges names the changes that this run cannot carry out.
func (p *Plan) checkChanges(r *setting.Reader) error {
	hasBattery := map[trace.NodeID]bool{}
	for _, node := range p.scenario.Nodes {
		hasBattery[node.ID] = p.battery(node) > 0
	}
	for _, change := range p.scenario.Changes {
		switch {
		case change.IsPresence(), change.What == trace.Reset, change.What == "queue.length", change.At >= p.scenario.Duration:
		case change.IsRouting():
		case change.IsForWPAN() && p.config.mac.Traits().Type != trace.IEEE802154:
			r.Warnf("the MAC is not 802.15.4, so the commands that only it has (sscs, wpanCmd, node-down) are left out")
		case p.config.radio.Model == simulator.GloMoSim && !r.Given("scenario.unmodelled"):
			return trace.Gap{What: "under radio.model=glomosim, a node's change " + change.String(),
				Origin: change.Origin, Key: "scenario.unmodelled", Value: "leave-out"}
		case p.config.radio.Model == simulator.GloMoSim:
			r.Warnf("under radio.model=glomosim, the changes to single nodes' radios, MACs and batteries are left out")
			return nil
		case change.What == trace.EnergyLeft && !hasBattery[change.Node]:
			return change.Origin.Errorf("node %d has no battery to change: set energy.initial", change.Node)
		}
	}
	return nil
}

// change carries out what a flow's transport has to do with a change.
func (c *connection) change(change trace.TimedChange) {
	switch change.What {
	case trace.DetachSource, trace.AttachSource:
		c.sourceDetached = change.What == trace.DetachSource
	case trace.DetachSink, trace.AttachSink:
		c.sinkDetached = change.What == trace.DetachSink
	case trace.FlowTTL:
		c.source.template.TTL = int32(change.Value)
	case trace.TCPAckTTL:
		c.acks.template.TTL = int32(change.Value)
	case trace.ResetSink:
		c.firstSegment = c.source.node.network.nextUID
		c.sink.Reset()
	case trace.ResetSource:
		c.firstAck = c.source.node.network.nextUID
		c.sender.Change(change)
	default:
		if c.sender != nil {
			c.sender.Change(change)
		}
	}
}

// isDetached reports whether the end that sends p, or else the end that p is for, is off its node.
func (c *connection) isDetached(p *protocols.Packet, sending bool) bool {
	if isFromSink := c.sender != nil && p.Class == trace.TransportAck; isFromSink == sending {
		return c.sinkDetached
	}
	return c.sourceDetached
}
