package ns2objects

import (
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	pbcClass   = "Agent/PBC"
	pbcMethods = "PeriodicBroadcast singleBroadcast unicast stop send sendmsg"
)

// beacons are what one Agent/PBC sends: a flow for each destination, modulation and spread.
type beacons struct {
	agent    *agent
	flows    []*trace.Flow
	running  *trace.Flow // the periodic flow that is on
	interval float64     // its seconds
}

func (a *agent) callPBC(b *Builder, method string, args []string) error {
	if a.beacons == nil {
		a.beacons = &beacons{agent: a}
		b.beacons = append(b.beacons, a.beacons)
	}
	switch p := a.beacons; {
	case method == "send" || method == "sendmsg":
		b.WarnOnce("PBC send", "%s ignores %s, in ns-2 and here: use singleBroadcast or unicast", pbcClass, method)
	case method == "stop", method == "PeriodicBroadcast" && slices.Equal(args, []string{"OFF"}):
		p.switchOff(b)
	case method == "PeriodicBroadcast" && slices.Equal(args, []string{"ON"}):
		return p.switchOn(b)
	case method == "PeriodicBroadcast":
		return b.Errorf("expected PeriodicBroadcast ON or PeriodicBroadcast OFF, in capitals")
	case method == "singleBroadcast":
		return p.sendOne(b, trace.Broadcast)
	default:
		if err := b.wantArgs(args, 1, "$agent unicast NODE"); err != nil {
			return err
		}
		to, err := b.number(args[0], "the node", -1, math.MaxInt32)
		if err != nil {
			return err
		}
		return p.sendOne(b, trace.NodeID(to))
	}
	return nil
}

// flow returns the flow that has the given shape, and the agent's modulation of this moment.
func (p *beacons) flow(b *Builder, kind trace.FlowKind, to trace.NodeID, spread trace.Time) (*trace.Flow, error) {
	modulation := p.agent.current("modulationScheme")
	if err := b.inRange("modulationScheme", modulation, 0, trace.MaxModulation); err != nil {
		return nil, err
	}
	for _, f := range slices.Backward(p.flows) {
		if f.Kind == kind && f.Destination.Node == to && f.Spread == spread && f.Modulation == int(modulation) {
			return f, nil
		}
	}
	f := &trace.Flow{Kind: kind, PacketType: trace.PBCType, Destination: trace.Endpoint{Node: to},
		Spread: spread, Modulation: int(modulation), Origin: p.agent.origin}
	p.flows = append(p.flows, f)
	return f, nil
}

func (p *beacons) sendOne(b *Builder, to trace.NodeID) error {
	size := p.agent.current("payloadSize")
	if err := b.inRange("payloadSize", size, 0, trace.MaxPacketSize); err != nil || p.agent.detached {
		return err
	}
	f, err := p.flow(b, trace.Recorded, to, 0)
	if err == nil {
		f.Packets = append(f.Packets, trace.RecordedPacket{At: b.Now, Size: int32(size), Seq: int32(len(f.Packets))})
	}
	return err
}

// switchOn takes the interval and its spread as they are now. A second ON changes nothing.
func (p *beacons) switchOn(b *Builder) error {
	if p.running != nil {
		return nil
	}
	interval := p.agent.current("periodicBroadcastInterval")
	spread := math.Abs(p.agent.current("periodicBroadcastVariance"))
	longest := trace.MaxDuration.Seconds()
	if err := b.inRange("periodicBroadcastInterval", interval, 1e-9, longest); err != nil {
		return err
	}
	if err := b.inRange("periodicBroadcastVariance", spread, 0, longest); err != nil {
		return err
	}
	if spread > interval {
		b.WarnOnce("wide spread", "periodicBroadcastVariance, %g s, exceeds the interval, %g s: "+
			"a gap below 0 becomes 0, as in ns-2, so the mean gap is longer than the interval", spread, interval)
	}
	p.interval = interval
	return p.start(b, trace.Seconds(spread))
}

func (p *beacons) start(b *Builder, spread trace.Time) (err error) {
	if p.running, err = p.flow(b, trace.Periodic, trace.Broadcast, spread); err != nil {
		return err
	}
	err = p.resize(b)
	p.running.Steps = append(p.running.Steps, trace.Step{At: b.Now, Action: trace.Start})
	return err
}

func (p *beacons) switchOff(b *Builder) {
	f := p.running
	if p.running = nil; f == nil {
		return
	}
	if last := len(f.Steps) - 1; f.Steps[last].Action == trace.Start && f.Steps[last].At == b.Now { // it has sent nothing
		f.Steps = f.Steps[:last]
		return
	}
	f.Steps = append(f.Steps, trace.Step{At: b.Now, Action: trace.Stop})
}

// resize gives the running flow the agent's size of this moment, and keeps its interval.
func (p *beacons) resize(b *Builder) error {
	f, size := p.running, p.agent.current("payloadSize")
	if err := b.inRange("payloadSize", size, 1, trace.MaxPacketSize); err != nil {
		return err
	}
	rate := trace.BitRate(8 * size / p.interval)
	if len(f.Steps) == 0 || len(f.Steps) == 1 && f.Steps[0].At == b.Now {
		f.PacketSize, f.Rate = int(size), rate
	} else {
		f.Steps = append(f.Steps, trace.Step{At: b.Now, Action: trace.Change, PacketSize: int(size), Rate: rate})
	}
	return nil
}

// follow acts on a variable that the script has just set. Only two count while the broadcasts are on.
func (p *beacons) follow(b *Builder, name string) error {
	switch f := p.running; {
	case f == nil:
	case name == "payloadSize":
		return p.resize(b)
	case name == "modulationScheme" && p.agent.current(name) != float64(f.Modulation):
		if f.Steps[len(f.Steps)-1].At != b.Now {
			b.WarnOnce("new modulation", "modulationScheme changes while the broadcasts are on, "+
				"so they start afresh here")
		}
		p.switchOff(b)
		return p.start(b, f.Spread)
	case name == "periodicBroadcastInterval" || name == "periodicBroadcastVariance":
		b.WarnOnce("late interval", "%s has no effect until the next PeriodicBroadcast OFF and ON, in ns-2 or here",
			name)
	}
	return nil
}

// addBeacons adds the flows of every Agent/PBC. Each sends to its own port number.
func (b *Builder) addBeacons() error {
	for _, p := range b.beacons {
		a := p.agent
		for _, f := range p.flows {
			if len(f.Packets) == 0 && !slices.ContainsFunc(f.Steps, func(s trace.Step) bool { return s.Action == trace.Start }) {
				continue
			}
			if a.host == nil || a.host.wired() {
				return a.origin.Errorf("this %s sends, but is on no wireless node: add $ns attach-agent $node $agent",
					pbcClass)
			}
			f.Source, f.Destination.Port = trace.Endpoint{Node: a.host.id, Port: a.port}, a.port
			f.Changes = a.changes
			b.nameClassGaps(&a.instance)
			if f.IsBroadcast() {
				b.checkHearers(f)
			} else {
				b.standInFor(f)
			}
			b.scenario.Flows = append(b.scenario.Flows, *f)
		}
	}
	return nil
}

// standInFor adds the destination of f if the script has created its nodes, and not that one.
// ns-2 sends to it all the same.
func (b *Builder) standInFor(f *trace.Flow) {
	s, id := &b.scenario, f.Destination.Node
	i, exists := slices.BinarySearchFunc(s.Nodes, id, func(n trace.Node, id trace.NodeID) int { return int(n.ID - id) })
	if exists || b.createdNodes == 0 {
		return
	}
	b.warnOnceAt(f.Origin, "stand-in "+strconv.Itoa(int(id)),
		"this agent sends to node %d, which does not exist; a node that is too far away to hear stands in for it", id)
	const farAway = 100e3 // metres
	s.Nodes = slices.Insert(s.Nodes, i, trace.Node{ID: id, Start: trace.Position{X: -farAway}})
}
