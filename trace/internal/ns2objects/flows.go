package ns2objects

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

var packetTypes = map[trace.FlowKind]string{trace.CBR: "cbr", trace.Exponential: "exp", trace.Pareto: "pareto", trace.Recorded: "udp"}

func (b *Builder) addFlows() error {
	var unstarted []*application
	b.joinSources()
	for _, app := range b.applications {
		switch {
		case app.kind() == "", app.joined:
			continue
		case !app.used():
			unstarted = append(unstarted, app)
			continue
		case app.agent == nil:
			return app.origin.Errorf("this application is started but has no agent: add $application attach-agent $agent")
		}
		stints := app.closed
		if len(app.open.Steps)+len(app.open.Packets) > 0 {
			stints = append(slices.Clip(stints), stint{app.open, app.agent.route})
		}
		for _, s := range stints {
			if err := b.addFlow(app, s); err != nil {
				return err
			}
		}
	}
	if len(unstarted) == 1 {
		b.warnOnceAt(unstarted[0].origin, "unstarted", "this application is never started, so it is left out")
	} else if len(unstarted) > 1 {
		b.warnOnceAt(unstarted[0].origin, "unstarted", "this application and %d more are never started within the run, so they are left out", len(unstarted)-1)
	}
	return nil
}

func (b *Builder) addFlow(app *application, s stint) error {
	flow, source, sink := s.flow, app.agent, s.route.peer
	if what := app.telnetGap(); what != "" {
		b.addGap(app.origin, what, leaveOutKey, leaveOutValue)
		return nil
	}
	if s.route.broadcast {
		return b.addBroadcasts(app, s)
	}
	if s.route.portGiven.File != "" {
		b.addGap(s.route.portGiven, byHand, leaveOutKey, leaveOutValue)
	}
	if sink != nil && s.route.peerHost == nil { // it was attached only after the connect
		s.route.peerHost, s.route.peerPort = sink.host, sink.port
	}
	if fault := faultOf(source, s, app.kind()); fault != "" && fault != sharedSink && b.Host == nil {
		return app.origin.Errorf("%s", fault)
	} else if fault != "" {
		b.warnOnceAt(app.origin, fault, "%s. It delivers nothing in ns-2, so it and any like it are left out", fault)
		return nil
	}
	if sink.class == pingClass && source.isModelled() { // which would answer it
		b.addGap(sink.origin, "other traffic than pings to "+pingClass, leaveOutKey, leaveOutValue)
	}
	if !source.isModelled() || s.route.host.wired() || sink.host.wired() {
		what := "the traffic of " + source.class
		if source.isModelled() {
			what = "traffic to or from a wired node"
		}
		b.addGap(source.origin, what, leaveOutKey, leaveOutValue)
		return nil
	}
	flow.Source, flow.Destination = trace.Endpoint{Node: s.route.host.id, Port: s.route.port}, trace.Endpoint{Node: s.route.peerHost.id, Port: s.route.peerPort}
	flow.Origin = app.origin
	// If an end is a node that this script does not define, the line that names it is the one to point at.
	for _, end := range []*agent{sink, source} {
		if !end.host.defined && b.named[end.host.name] == end.host {
			return end.attachedAt.Errorf("a flow needs %v, which no input places: correct the name or give the matching movement file", end.host)
		}
		if !end.host.defined {
			flow.Origin = end.attachedAt
		}
	}
	for _, in := range []*instance{&app.instance, &source.instance, &sink.instance} {
		b.nameClassGaps(in)
	}
	flow.Changes = slices.Concat(source.openingChanges(sink), b.sinkChanges(source, s.route))
	if len(flow.Packets) > 0 {
		b.scenario.Flows = append(b.scenario.Flows, trace.Flow{Source: flow.Source, Destination: flow.Destination, Origin: flow.Origin,
			Kind: trace.Recorded, PacketType: source.directType(), Packets: flow.Packets, Changes: flow.Changes})
		return nil
	}
	flow.Changes = slices.Concat(flow.Changes, source.changes, app.changes)
	for _, change := range sink.changes {
		if change.What == trace.ResetSink && source.isTCP() {
			flow.Changes = append(flow.Changes, change)
		}
	}
	app.describe(b, &flow, sink)
	slices.SortStableFunc(flow.Changes, func(x, y trace.TimedChange) int { return cmp.Compare(x.At, y.At) })
	b.scenario.Flows = append(b.scenario.Flows, flow)
	return nil
}

// directType is the type of the packets that a script sends on the agent itself. A source leaves its own there when it starts.
func (a *agent) directType() string {
	for _, app := range a.apps {
		if app != a.direct && app.used() && packetTypes[app.kind()] != "" {
			return packetTypes[app.kind()]
		}
	}
	if a.is("Agent/CBR") {
		return packetTypes[trace.CBR]
	}
	return packetTypes[trace.Recorded]
}

const sharedSink = "this application's TCP shares its sink with a sender that was connected later, " +
	"which gets all the acks: each needs its own Agent/TCPSink"

// faultOf says why a flow cannot deliver anything, if it cannot.
func faultOf(source *agent, s stint, kind trace.FlowKind) string {
	switch sink := s.route.peer; {
	case sink == nil:
		return "this application's agent is not connected: add $ns connect $agent $sink"
	case s.route.host == nil || sink.host == nil:
		return "an agent of this application is on no node: add $ns attach-agent $node $agent"
	case source.isTCP() && !sink.is("Agent/TCPSink") && !sink.is("Agent/TCP/FullTcp"):
		return "this application's TCP is connected to " + sink.class + ", which sends no acks: it needs an Agent/TCPSink"
	case source.isTCP() && sink.answersOnly() != nil && sink.answersOnly() != source:
		return sharedSink
	case source.is("Agent/TCPSink") || source.is("Agent/Null") || source.is(pbcClass) || source.is("Agent/LossMonitor"):
		return "this application is attached to " + source.class + ", which cannot send"
	case kind == trace.FTP && (source.is("Agent/UDP") || source.is("Agent/RTP")) && len(s.flow.Packets) == 0:
		return "this FTP is attached to " + source.class + ", but needs TCP"
	}
	return ""
}

func (app *application) describe(b *Builder, flow *trace.Flow, sink *agent) {
	source := app.agent
	flow.Kind, flow.PacketType, flow.SegmentSize = app.kind(), packetTypes[app.kind()], int(source.number("packetSize_"))
	switch {
	case app.class == telnetClass:
		app.describeTelnet(flow)
	case flow.Kind == trace.CBR:
		flow.Jitter, flow.MaxPackets = app.jitter, packetLimit(float64(app.limit))
	case flow.Kind == trace.FTP:
		flow.PacketSize, flow.Rate = flow.SegmentSize, 0
	default:
		flow.Bursts = trace.Bursts{On: trace.Seconds(app.number("burst_time_")), Off: trace.Seconds(app.number("idle_time_")), Shape: app.number("shape_")}
	}
	if source.is("Agent/RTP") {
		padForRTP(flow)
	}
	if source.isTCP() {
		source.checkResets(b, flow)
		if source.number("window_") < 1 { // which a flow cannot start with
			flow.Changes = slices.Insert(flow.Changes, 0, trace.TimedChange{What: trace.TCPWindow, Origin: source.origin})
		}
		if len(app.closed) > 0 || slices.ContainsFunc(source.apps, func(other *application) bool { return other != app && other.used() && !other.joined }) {
			b.addGap(app.origin, "a TCP sender with more than one source or route", leaveOutKey, leaveOutValue)
		}
		if flow.TCP = source.tcp(b, sink); flow.Kind == trace.CBR || flow.Kind == trace.FTP { // bursty sources keep their own type
			flow.PacketType = "tcp"
		}
	}
}
