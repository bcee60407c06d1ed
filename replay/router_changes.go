package replay

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// scheduleRouterChanges hands routers the changes that are for them. It must follow startNodes.
func (n *network) scheduleRouterChanges(outages []trace.Absence) {
	enters := map[trace.NodeID]trace.Time{} // a node has no router until then
	for _, outage := range outages {
		if outage.From == 0 {
			enters[outage.Node] = outage.To
		}
	}
	for _, change := range n.scenario.Changes {
		if !change.IsRouting() {
			continue
		}
		host := &n.nodes[n.addresses[change.Node]]
		switch at := max(change.At, enters[change.Node]); {
		case change.IsOrder() && at == n.clock.End(): // scripts print as they finish, but no event runs then
			n.clock.At(at-trace.Nanosecond, func() { host.print(change.What) })
		case change.IsOrder():
			n.clock.At(change.At, func() { host.print(change.What) })
		case at == 0:
			host.changeRouter(change.TimedChange)
		default:
			n.clock.At(at, func() { host.changeRouter(change.TimedChange) })
		}
	}
}

func (n *node) changeRouter(change trace.TimedChange) {
	if router, changes := n.router.(protocols.Changer); changes {
		router.Change(change)
	}
}

func (n *node) print(order string) {
	router, prints := n.router.(protocols.Printer)
	if !prints || !n.network.recorder.Packets {
		return
	}
	if title, rows := router.Print(order); title != "" {
		n.network.recorder.Print(n.address, title, rows)
	}
}
