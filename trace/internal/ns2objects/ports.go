package ns2objects

import "github.com/nsreplay/nsreplay/trace"

// ports remembers which agent has had each port of a node.
type ports struct {
	tenants   map[int32][]tenancy
	firstFree int32 // no lower port is free
}

// tenancy begins when an agent is attached, or with no agent when one is detached.
type tenancy struct {
	from  trace.Time
	agent *agent
}

func (p *ports) lowestFree() int32 {
	for ; ; p.firstFree++ {
		history := p.tenants[p.firstFree]
		if p.firstFree != trace.RoutingPort && (history == nil || history[len(history)-1].agent == nil) {
			return p.firstFree
		}
	}
}

func (p *ports) assign(port int32, a *agent, now trace.Time) {
	if p.tenants == nil {
		p.tenants = map[int32][]tenancy{}
	}
	p.tenants[port] = append(p.tenants[port], tenancy{now, a})
	if a == nil {
		p.firstFree = min(p.firstFree, port)
	}
}

// sinkChanges returns when the port that source sends to loses its agent, and gains one.
func (b *Builder) sinkChanges(source *agent, r route) (changes []trace.TimedChange) {
	hasBegun, attached := false, true
	for _, t := range r.peerHost.ports.tenants[r.peerPort] {
		if hasBegun = hasBegun || t.agent == r.peer; !hasBegun {
			continue
		}
		if t.agent != nil && t.agent != r.peer && (source.isTCP() || t.agent.isTCP() || t.agent.is("Agent/TCPSink")) {
			b.addGap(t.agent.origin, "an agent that takes over the port of another, with TCP on either side,", leaveOutKey, leaveOutValue)
		}
		if attached == (t.agent != nil) {
			continue
		}
		attached = !attached
		what := trace.DetachSink
		if attached {
			what = trace.AttachSink
		}
		changes = append(changes, trace.TimedChange{At: t.from, What: what, Origin: r.peer.origin})
	}
	return changes
}
