package ns2objects

import (
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	pingClass   = "Agent/Ping"
	pingMethods = "send oneway start-WL-brdcast"
)

// pingFlow is what one Agent/Ping sends on one route: its requests, or its answers of one size.
type pingFlow struct {
	trace.Flow
	agent *agent
	route route
}

// pingRole tells apart the flows that an agent may have at one time.
type pingRole struct {
	agent              *agent
	answers, broadcast bool
}

// pings are the flows of all ping agents.
type pings struct {
	all     []*pingFlow
	latest  map[pingRole]*pingFlow
	checked map[*agent]bool // for its method recv
}

func (a *agent) callPing(b *Builder, method string, args []string) error {
	broadcast := method == "start-WL-brdcast"
	switch {
	case len(args) > 0:
		b.LeaveOut("the method " + method + " of " + pingClass + ", with arguments,")
	case method == "oneway", a.detached: // oneway changes only what recv is told
	case a.host == nil:
		return b.Errorf("this %s is on no node: add $ns attach-agent $node $agent", pingClass)
	case a.host.wired():
		b.LeaveOut("traffic to or from a wired node")
	default:
		return a.ping(b, broadcast)
	}
	return nil
}

func (a *agent) ping(b *Builder, broadcast bool) error {
	f, err := b.pingFlow(pingRole{agent: a, broadcast: broadcast})
	if f == nil {
		return err
	}
	f.Packets = append(f.Packets, trace.RecordedPacket{At: b.Now, Size: int32(a.current("packetSize_")), Seq: int32(len(f.Packets))})
	for _, hearer := range a.pingHearers(b, broadcast) {
		if hearer.class != pingClass {
			continue
		}
		if _, err := b.pingFlow(pingRole{agent: hearer, answers: true, broadcast: broadcast}); err != nil {
			return err
		}
		if !broadcast && hearer.peer != nil {
			b.checkRecv(hearer.peer)
		}
	}
	return nil
}

func (a *agent) pingHearers(b *Builder, broadcast bool) (hearers []*agent) {
	if !broadcast {
		return []*agent{a.peer}
	}
	for _, id := range slices.Sorted(maps.Keys(b.nodes)) {
		n := b.nodes[id]
		if history := n.ports.tenants[a.port]; n != a.host && !n.wired() && history != nil && history[len(history)-1].agent != nil {
			hearers = append(hearers, history[len(history)-1].agent)
		}
	}
	return hearers
}

// pingFlow returns the flow in which an agent now plays a role, or nil if it can send nothing.
func (b *Builder) pingFlow(role pingRole) (*pingFlow, error) {
	a := role.agent
	size := a.current("packetSize_")
	if err := b.inRange("packetSize_", size, 0, trace.MaxPacketSize); err != nil {
		return nil, err
	}
	way := route{host: a.host, port: a.port}
	if !role.broadcast {
		if way = a.route; !b.canPing(a) {
			return nil, nil
		}
	}
	latest := b.pings.latest[role]
	if latest != nil && latest.route == way && (!role.answers || latest.PacketSize == int(size)) {
		return latest, nil
	}
	f := &pingFlow{agent: a, route: way, Flow: trace.Flow{Kind: trace.Recorded, PacketType: trace.PingType, Origin: a.origin}}
	if role.answers {
		f.Kind, f.PacketSize, f.Steps = trace.Echo, int(size), []trace.Step{{At: b.Now, Action: trace.Start}}
		if latest != nil {
			latest.Steps = append(latest.Steps, trace.Step{At: b.Now, Action: trace.Stop})
		}
	}
	if b.pings.latest == nil {
		b.pings.latest, b.pings.checked = map[pingRole]*pingFlow{}, map[*agent]bool{}
	}
	b.pings.latest[role], b.pings.all = f, append(b.pings.all, f)
	return f, nil
}

func (b *Builder) canPing(a *agent) bool {
	switch {
	case a.peer == nil || a.peerHost == nil:
		b.warnOnceAt(a.origin, "lone ping", "this %s is connected to no agent on a node, so ns-2 stops when a node hears it; "+
			"here it, and any like it, sends nothing", pingClass)
	case a.peerHost.wired():
		b.LeaveOut("traffic to or from a wired node")
	case !isOneOf(a.peer.class, pingClass+" Agent/Null Agent/LossMonitor Agent/UDP"):
		b.LeaveOut("a ping to " + a.peer.class)
	default:
		return true
	}
	return false
}

// checkRecv looks at the method that ns-2 would call for each answer that reaches a.
func (b *Builder) checkRecv(a *agent) {
	if b.Host == nil || a.class != pingClass || b.pings.checked[a] {
		return
	}
	b.pings.checked[a] = true
	if !b.Host.Defines(a.handle, "recv") {
		b.WarnOnce("no recv", "ns-2 stops at the first answer to a ping unless the script gives %s a method recv; "+
			"here the run goes on", pingClass)
	} else if b.Host.GivesOrders(a.handle, "recv") {
		b.addGap(a.origin, "the traffic of "+pingClass+", whose recv acts on the run,", leaveOutKey, leaveOutValue)
	}
}

func (b *Builder) addPings() {
	for _, f := range b.pings.all {
		way := f.route
		f.Source = trace.Endpoint{Node: way.host.id, Port: way.port}
		b.nameClassGaps(&f.agent.instance)
		if way.peer == nil {
			f.Destination = trace.Endpoint{Node: trace.Broadcast, Port: way.port}
			b.checkHearers(&f.Flow)
		} else {
			f.Destination = trace.Endpoint{Node: way.peerHost.id, Port: way.peerPort}
			f.Changes = b.sinkChanges(f.agent, way)
		}
		b.scenario.Flows = append(b.scenario.Flows, f.Flow)
	}
}
