package replay

import (
	"context"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/energy"
	"github.com/nsreplay/nsreplay/replay/internal/link"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
)

// Detail is how much a run reports. It never changes what happens.
type Detail uint8

// The levels of detail. Each includes those before it. Below Frames, an event
// of the MAC may be reported some microseconds out of order.
const (
	Metrics Detail = iota // sends, deliveries, drops and deaths: all that the metrics need
	Packets               // also routers' receptions, moves, positions and every change of energy
	Frames                // also the MAC's receptions
)

// Options vary one run of a Plan.
type Options struct {
	Seed   int64
	Detail Detail
	// Progress, if set, is told the simulated time now and then.
	Progress func(trace.Time)
	// FrameSent, if set, is told of each frame that ns-2's 802.11 sends, and the sink is not. Describing those frames
	// takes a twentieth of a run, and the metrics only count them. It is not used above the detail Metrics.
	FrameSent func(at trace.Time, sender trace.NodeID)
}

// eventsPerCheck is how many events run between looks at the context: some milliseconds' worth.
const eventsPerCheck = 1 << 16

// Run replays the plan and reports to sink. It fails only if ctx ends first.
func (p *Plan) Run(ctx context.Context, options Options, sink trace.Sink) error {
	networkSeed := options.Seed
	if p.config.hasNetworkSeed {
		networkSeed = p.config.networkSeed
	}
	streams := random.Seeded(options.Seed, networkSeed)
	if p.config.radio.Model == simulator.GloMoSim {
		streams = random.AsGloMoSim(networkSeed, streams)
	}
	return p.newNetwork(options, streams, sink).run(ctx, options.Progress)
}

// network is the state of one run.
type network struct {
	scenario  *trace.Scenario
	protocol  *protocols.Protocol
	dataRate  trace.BitRate
	clock     *clock.Clock
	field     *motion.Field
	medium    *radio.Medium
	streams   random.Streams
	channel   mac.Channel
	recorder  *record.Recorder
	parcels   link.Pool
	nodes     []node
	addresses map[trace.NodeID]protocols.Address
	nextUID   int64

	connections []connection                  // by flow
	echoes      map[protocols.Address][]*echo // nil if no flow answers pings
	loopbacks   []*loopback

	billsIdleTime bool
}

func (p *Plan) newNetwork(options Options, streams random.Streams, sink trace.Sink) *network {
	s, c := p.scenario, &p.config
	n := &network{
		scenario:  s,
		protocol:  &p.protocol,
		dataRate:  c.mac.Traits().DataRate,
		streams:   streams,
		clock:     clock.New(s.Duration),
		field:     motion.NewField(s.Nodes, c.radio.Reach(s)),
		nodes:     make([]node, len(s.Nodes)),
		addresses: make(map[trace.NodeID]protocols.Address, len(s.Nodes)),
	}
	n.clock.Exact = c.radio.Model == simulator.GloMoSim
	n.recorder = &record.Recorder{
		Sink: sink, Scenario: s, ControlType: p.protocol.PacketType, Clock: n.clock, Field: n.field,
		UnicastDuration: c.mac.Traits().UnicastDuration, Packets: options.Detail >= Packets, Frames: options.Detail >= Frames,
		NoEtherType: c.mac.Traits().Type == trace.IEEE80211Ext,
	}
	if options.Detail == Metrics {
		n.recorder.FrameSent = options.FrameSent
	}
	n.medium = radio.NewMedium(&c.radio, n.field, len(s.Nodes), streams(random.Shadowing, 0))
	n.channel = c.mac.NewChannel(mac.Run{
		Nodes: len(s.Nodes), Radio: &c.radio, Medium: n.medium, Clock: n.clock, Recorder: n.recorder, Streams: streams,
		NextUID: &n.nextUID,
	})
	timed, isTimed := sink.(trace.TimedSink)
	n.recorder.Begin(trace.RunInfo{Protocol: p.protocol.Name, Seed: options.Seed, HasSeed: true, Nodes: len(s.Nodes),
		Duration: s.Duration, RouterTraced: true, MACTraced: true, Live: true, Mechanisms: p.protocol.Mechanisms,
		MAC:         c.mac.Traits().Type,
		FewReadings: !isTimed && !n.recorder.Packets})

	for i, described := range s.Nodes {
		address, host := protocols.Address(i), &n.nodes[i]
		*host = node{network: n, address: address, random: streams(random.Routing, i)}
		host.link = link.NewLayer(address, c.queue, host, n.clock, n.recorder, &n.parcels)
		battery := energy.NewBattery(p.battery(described), &c.energy)
		transceiver := c.radio.NewTransceiver(address, described, battery, n.recorder, streams)
		transceiver.Power.Drawn = c.energy.DrawnToRadiate(transceiver.Power.Radiated)
		host.station = n.channel.NewStation(transceiver, host.link)
		host.radio = host.station.Radio()
		host.link.Attach(host.station, c.mac.Traits().LinkDelay)
		host.link.StartRED(n.dataRate, streams)
		n.addresses[described.ID] = address
		n.recorder.IDs = append(n.recorder.IDs, described.ID)
		n.recorder.Batteries = append(n.recorder.Batteries, &host.radio.Battery)
		if n.recorder.Packets { // so that a trace places nodes that never move
			n.recorder.Move(address, trace.Move{Node: described.ID, Target: described.Start})
		}
	}
	n.recordBatteries()
	if isTimed {
		n.scheduleReadings(timed.ReadingTimes())
	}
	if (c.energy.Continuous || !c.quirks) && c.energy.Idle > 0 {
		n.billIdleTime()
	}
	n.appointCulprits(c.misbehave, options.Seed)
	n.startNodes(p.outages, p.newRouter)
	n.scheduleChanges(s.Changes)
	n.scheduleRouterChanges(p.outages)
	n.scheduleMoves(s.Moves)
	n.connections = make([]connection, len(s.Flows))
	for i := range s.Flows {
		n.startFlow(i, c, streams(random.Traffic, i))
	}
	return n
}

// billIdleTime lets a node run flat while it is idle. Frames bring that time forward, so each look is halfway to it.
func (n *network) billIdleTime() {
	n.billsIdleTime = true
	for i, battery := range n.recorder.Batteries {
		var look func()
		look = func() {
			if battery.Empty() || !battery.Fitted() {
				return
			}
			if left := battery.Settle(n.clock.Now()); battery.Empty() {
				n.recorder.Battery(n.clock.Now(), protocols.Address(i))
			} else if battery.Suspended() { // what is left does not shrink, so a short wait would repeat for ever
				n.clock.After(max(left/2, 10*trace.Millisecond), look)
			} else {
				n.clock.After(max(left/2, trace.Microsecond), look)
			}
		}
		look()
	}
}

// scheduleMoves keeps only the next move in the queue of events.
func (n *network) scheduleMoves(moves []trace.Move) {
	var applyDue func()
	applyDue = func() {
		for ; len(moves) > 0 && moves[0].At <= n.clock.Now(); moves = moves[1:] {
			address := n.addresses[moves[0].Node]
			n.medium.Move(address, moves[0])
			if n.recorder.Packets {
				n.recorder.Move(address, moves[0])
			}
		}
		if len(moves) > 0 {
			n.clock.At(moves[0].At, applyDue)
		}
	}
	applyDue()
}

func (n *network) run(ctx context.Context, progress func(trace.Time)) error {
	for running := true; running; {
		if err := ctx.Err(); err != nil {
			return err
		}
		running = n.clock.Run(eventsPerCheck)
		if progress != nil {
			progress(n.clock.Now())
		}
	}
	n.channel.Finish()
	n.recordHeld()
	if n.billsIdleTime {
		for _, battery := range n.recorder.Batteries {
			battery.Settle(n.clock.Now())
		}
	}
	n.recordBatteries()
	n.recorder.ReportQuirks()
	return nil
}

// recordHeld gives each data packet still in the network its fate.
func (n *network) recordHeld() {
	ended := func(layer trace.Layer, at protocols.Address, p *protocols.Packet) {
		if p != nil && p.IsTraffic() {
			n.recorder.Drop(layer, at, p, trace.RunEnded)
		}
	}
	for i := range n.nodes {
		host := &n.nodes[i]
		if host.router == nil { // it never entered
			continue
		}
		for p := range host.router.Held() {
			ended(trace.Router, host.address, p)
		}
		ended(trace.Queue, host.address, host.station.Held())
	}
	for _, l := range n.loopbacks {
		for _, p := range l.held() {
			ended(trace.Queue, l.node.address, &p)
		}
	}
	for address, p := range n.parcels.Held() {
		ended(trace.Queue, address, p)
	}
}

func (n *network) recordBatteries() {
	for i, battery := range n.recorder.Batteries {
		if battery.Fitted() {
			n.recorder.Battery(n.clock.Now(), protocols.Address(i))
		}
	}
}
