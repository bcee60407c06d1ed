// Package replay runs a scenario under a routing protocol and reports events.
//
// It models what lies below routing in ns-2.35 or GloMoSim 2.03: movement, propagation, 802.11,
// ARP, queues, batteries, traffic and TCP. Equal scenario, protocol and seed give
// equal events.
package replay

import (
	"errors"
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/energy"
	"github.com/nsreplay/nsreplay/replay/internal/link"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/replay/internal/tcp"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Plan is a scenario and a protocol, checked and ready to run. It may run many times at once.
type Plan struct {
	scenario  *trace.Scenario
	protocol  protocols.Protocol
	newRouter protocols.Factory
	config    config
	outages   []trace.Absence
	warnings  []string
}

type config struct {
	radio  radio.Config
	mac    mac.Config
	queue  link.Config
	energy energy.Config
	tcp    tcp.Config

	misbehave *misbehave.Config

	quirks      bool
	onOffIsData bool
	countsLate  bool

	networkSeed    int64
	hasNetworkSeed bool
}

// ReadSettings reads, and so declares and checks, every setting of the engine.
func ReadSettings(r *setting.Reader) { readConfig(r, "") }

func readConfig(r *setting.Reader, queue string) config {
	m := simulator.Read(r)
	var c config
	c.radio, c.mac = readMAC(r, m)
	c.queue = link.ReadConfig(r, m, queue)
	c.energy = energy.ReadConfig(r, m, c.radio.Power)
	c.tcp = tcp.ReadConfig(r)
	c.quirks = r.Quirks()
	c.onOffIsData = r.Bool(setting.Spec{Key: "traffic.on_off_is_data", Default: "false", Source: setting.NS2,
		Help: "AODV notices a broken link by an exp, pareto, udp or ping packet too"})
	c.countsLate = r.Bool(m.Spec("traffic.count_late", m.Pick("true", "false"), "",
		"a UDP packet that arrives after a later one of its flow counts as received"))
	readAbsence(r)
	c.misbehave = misbehave.Read(r)
	r.Choice(setting.Spec{Key: "scenario.unmodelled", Source: setting.Assumed, Help: "replay an input without its parts that are not modelled"}, "leave-out")
	c.networkSeed = int64(r.Int(setting.Spec{Key: "seed.network", Source: setting.Assumed,
		Help: "seeds the MAC and routing in place of the run's seed"}, 0, math.MaxInt32))
	c.hasNetworkSeed = r.Given("seed.network")
	if distance := c.radio.DecodeRange(); distance > c.mac.Traits().LongestUnicast {
		r.Warnf("frames reach %.0f m, but unicast fails beyond %.0f m because replies come too late%s", distance, c.mac.Traits().LongestUnicast, m.Pick(", as in ns-2", ""))
	}
	return c
}

// hasUnknownType reports whether flow's packets get protocols.Packet.UnknownType.
func (c *config) hasUnknownType(flow *trace.Flow) bool {
	return c.quirks && !c.onOffIsData && flow.IsUnknownToAODV()
}

// Prepare checks that s can run under protocol. The Plan keeps s, which must not change afterwards.
func Prepare(s *trace.Scenario, protocol protocols.Protocol) (*Plan, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	var gaps []error
	for _, gap := range s.Gaps {
		gaps = append(gaps, gap)
	}
	if gaps != nil {
		return nil, errors.Join(gaps...)
	}
	r := setting.NewReader(s.Settings)
	plan := &Plan{scenario: s, protocol: protocol, config: readConfig(r, protocol.Queue), newRouter: protocol.Configure(r)}
	if err := errors.Join(r.Err(), r.UnknownInOwnSections()); err != nil {
		return nil, err
	}
	plan.config.radio.Admit(s)
	if err := plan.checkChanges(r); err != nil {
		return nil, err
	}
	fitted := plan.batteries()
	if protocol.ReadsBattery && fitted < len(s.Nodes) {
		r.Warnf("%s routes by the energy left, but %d of %d nodes have no battery and count as full: set energy.initial",
			protocol.Name, len(s.Nodes)-fitted, len(s.Nodes))
	}
	if fitted == 0 && !plan.config.energy.Continuous && (r.Given("energy.tx_power") || r.Given("energy.rx_power") || r.Given("energy.idle_power")) {
		r.Warnf("the energy.* powers have no effect without batteries: set energy.initial")
	}
	plan.outages = s.Outages()
	if err := plan.checkMisbehaviour(r); err != nil {
		return nil, err
	}
	plan.warnOfAbsentEnds(r)
	plan.warnOfFlows(r)
	plan.warnOfFragments(r)
	plan.warnOfIdleEchoes(r)
	plan.warnings = append(r.Warnings(), plan.config.radio.Warnings(s)...)
	if protocol.Warnings != nil {
		plan.warnings = append(plan.warnings, protocol.Warnings(s, r)...)
	}
	return plan, nil
}

func (p *Plan) warnOfFlows(r *setting.Reader) {
	for _, flow := range p.scenario.Flows {
		if flow.Modulation > 0 && p.config.mac.Traits().Type != trace.IEEE80211Ext {
			r.Warnf("only 802.11Ext has modulations, so those of the flows have no effect")
		}
		if flow.Kind == trace.FTP && flow.Source.Node == flow.Destination.Node {
			r.Warnf("%s", flow.Origin.Sprintf("this FTP flow never leaves node %d, so nothing would slow it; it is held to mac.data_rate", flow.Source.Node))
		}
	}
}

// Warnings returns what the user should know about the plan's settings.
func (p *Plan) Warnings() []string { return p.warnings }

func (p *Plan) battery(node trace.Node) trace.Joules {
	if node.Battery > 0 {
		return node.Battery
	}
	return p.config.energy.Initial
}

func (p *Plan) batteries() (count int) {
	for _, node := range p.scenario.Nodes {
		if p.battery(node) > 0 {
			count++
		}
	}
	return count
}
