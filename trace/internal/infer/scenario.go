package infer

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// Scenario gathers all that a replay needs. Its memory follows the moves and the packets sent.
type Scenario struct {
	*Run
	// Origin returns the place of the current event.
	Origin func() trace.Origin

	moves       []trace.Move
	strayed     map[trace.NodeID]bool
	flows       []trace.Flow
	flowIndex   map[flowKey]int
	connections map[endpoints]*connection
	lastSend    trace.Time
	multicasts  int
	relayed     bool // some router has relayed broadcast data
	hellos      bool // of AODV's
	air         airLog
	queues      queues
	pings       pingLog
	marks       routerMarks
	ext         extLog
	olsr        olsrLog
	wpan        wpanLog
	charges     []trace.Reading // the first N lines
	// Whether any line is an agent's, and whether any packet line has a position.
	agentTraced, packetsLocated bool
}

type endpoints struct{ source, destination trace.Endpoint }

func (e endpoints) reversed() endpoints { return endpoints{e.destination, e.source} }

type flowKey struct {
	endpoints
	packetType string
}

// NewScenario returns a Scenario that has seen nothing.
func NewScenario() *Scenario {
	return &Scenario{
		Run: NewRun(), strayed: map[trace.NodeID]bool{}, flowIndex: map[flowKey]int{}, connections: map[endpoints]*connection{},
		air:    airLog{stations: map[trace.NodeID]*station{}, delivered: map[[2]trace.NodeID]bool{}},
		queues: queues{waiting: map[trace.NodeID]*backlog{}, atDrops: map[int]int{}},
	}
}

// RecordReadings implements [trace.ReadingSink].
func (s *Scenario) RecordReadings(readings []trace.Reading) {
	s.Run.RecordReadings(readings)
	s.keepCharges(readings...)
}

func (s *Scenario) keepCharges(readings ...trace.Reading) {
	s.charges = append(s.charges, readings[:min(len(readings), mostCharges-len(s.charges))]...)
}

// Record implements [trace.Sink].
func (s *Scenario) Record(e *trace.Event) {
	node := s.observe(e)
	if e.Located {
		s.observePosition(&node.track, e)
	}
	if e.Kind == trace.Metered {
		s.keepCharges(trace.Reading{Time: e.Time, Node: e.Node})
	}
	s.hellos = s.hellos || e.Route.Message == trace.Hello && e.Packet.Type == "AODV"
	s.air.observe(e)
	s.wpan.observe(e, s.Header.MAC)
	s.queues.observe(e)
	s.olsr.observe(e)
	s.ext.observe(e, s.Header.MAC)
	s.relayed = s.relayed || e.Kind == trace.Forward && e.Packet.Class == trace.Data && e.Packet.Destination.Node == trace.Broadcast
	s.packetsLocated = s.packetsLocated || e.Located && e.Layer != 0
	s.agentTraced = s.agentTraced || e.Layer == trace.Agent
	if e.Layer != trace.Agent || e.Packet.Class != trace.Data && e.Packet.Class != trace.TransportAck {
		return
	}
	s.marks.observe(e)
	if !s.pings.isAnswer(e, s.Origin) && e.Kind == trace.Send {
		s.observeSend(e)
	}
	if (e.Kind == trace.Send || e.Kind == trace.Receive) && (e.Packet.Type == "tcp" || e.Packet.Type == "ack") {
		s.observeTCP(e)
	}
}

func (s *Scenario) observeSend(e *trace.Event) {
	p := &e.Packet
	if p.Destination.Node < trace.Broadcast {
		s.multicasts++
		return
	}
	key := flowKey{endpoints{trace.Endpoint{Node: e.Node, Port: p.Source.Port}, p.Destination}, p.Type}
	index, known := s.flowIndex[key]
	if !known {
		index, s.flowIndex[key] = len(s.flows), len(s.flows)
		s.flows = append(s.flows, trace.Flow{Source: key.source, Destination: key.destination,
			Kind: trace.Recorded, PacketType: p.Type, Origin: s.Origin()})
	}
	s.lastSend = max(s.lastSend, e.Time)
	s.flows[index].Packets = append(s.flows[index].Packets, trace.RecordedPacket{At: s.lastSend, Size: p.Size, Seq: p.Seq})
}

// Result is a trace's scenario, as far as the trace shows it.
type Result struct {
	trace.Scenario
	// Unplaced nodes took part, or may have, but have no position.
	Unplaced []trace.NodeID
	// WhyUnplaced says what the format lacks.
	WhyUnplaced string
	// AgentTraced says that agents logged something.
	AgentTraced bool
	// Silent nodes must have existed, but have no position and never received a packet.
	Silent []trace.NodeID
	// Batteries are the nodes' own, where they differ.
	Batteries map[trace.NodeID]trace.Joules
	// Estimated nodes changed place with no M line, so their tracks are drawn through the positions on packet lines.
	Estimated []trace.NodeID

	guesses map[endpoints]guess // how each TCP connection was read
	likely  mark                // the protocol, where no routing packet shows it
	dead    map[trace.NodeID]bool

	// What a Survey needs.
	run                *Run
	link               link
	ext                *extRadio // nil under any other MAC
	frames             []frame
	charges            []trace.Reading
	macTraced, precise bool
	lacksHops          bool
	wpanHops           *wpanHops // nil under any other MAC
}

// Result returns the scenario of the trace that messages call name.
func (s *Scenario) Result(name string) *Result {
	inferred := trace.Origin{File: name, Note: "inferred"}
	s.ext.recognize(&s.Header)
	slices.SortStableFunc(s.moves, func(a, b trace.Move) int { return cmp.Compare(a.At, b.At) })
	r := &Result{Scenario: trace.Scenario{Moves: s.moves, Flows: slices.Clone(s.flows), Settings: trace.Settings{},
		Duration: s.duration(), DurationOrigin: inferred, Protocol: s.Protocol(), ProtocolOrigin: inferred}}
	r.AgentTraced, r.WhyUnplaced = s.agentTraced, "the old format places only nodes that get a setdest"
	if s.packetsLocated {
		r.WhyUnplaced = "only nodes that log a packet or get a setdest are placed"
	}
	r.Estimated = slices.Sorted(maps.Keys(s.strayed))
	r.run, r.frames, r.charges, r.macTraced, r.precise = s.Run, s.air.finish(), s.charges, s.air.macTraced, s.air.precise
	r.lacksHops = (s.routerTraced || s.air.macTraced) && s.air.lacksHops()
	if r.Protocol == "" && s.air.precise && s.queues.hasOnlyOneHop() { // and no routing packet at all: DumbAgent
		r.Protocol = "direct"
	}
	if r.Protocol == "" && s.air.precise && !s.routerTraced {
		r.likely = s.marks.likeliest(s.air.macTraced)
	}
	s.listNodes(r)
	s.queues.describe(r, inferred)
	s.olsr.describe(r, inferred)
	s.joinConnections(r, inferred)
	s.pings.describe(r)

	set := func(key string, value float64) {
		r.Settings[key] = trace.Setting{Value: strconv.FormatFloat(value, 'g', -1, 64), Origin: inferred}
	}
	switch {
	case s.Header.MAC == trace.IEEE802154:
		s.wpan.describe(r, inferred)
	case s.Header.MAC == trace.IEEE80211Ext:
		s.ext.describe(r, inferred)
	case s.hasOtherMAC():
		r.Gaps = []trace.Gap{{What: "the MAC " + string(s.Header.MAC), Origin: trace.Origin{File: name}, Key: "mac.type", Value: "802.11"}}
	}
	if s.packetsLocated && s.Header.Duration == 0 { // printing positions changes ns-2's run, but not a replay's
		r.Settings["radio.cutoff"] = trace.Setting{Value: "new-trace", Origin: inferred}
	}
	l := s.link()
	if !s.hasOtherMAC() {
		l = l.withRateOfHops(r.frames)
	}
	r.link = l
	if l.data != 0 {
		set("mac.data_rate", float64(l.data))
	}
	if l.basic != 0 {
		set("mac.basic_rate", float64(l.basic))
	}
	if l.withoutRTS {
		set("mac.rts_threshold", 3000) // the usual way to switch RTS/CTS off
	}
	p := s.powers(l)
	var common trace.Joules
	if common, r.Batteries = s.batteries(p); common > 0 {
		set("energy.initial", float64(common))
	}
	for key, watts := range map[string]float64{"energy.tx_power": p.transmit, "energy.rx_power": p.receive, "energy.idle_power": p.idle} {
		if !math.IsNaN(watts) {
			set(key, watts)
		}
	}
	s.warn(r, trace.Origin{File: name})
	return r
}

// duration is when the nodes were reset, or else the next whole second after the last line.
func (s *Scenario) duration() trace.Time {
	switch {
	case s.Header.Duration > 0:
		return s.Header.Duration
	case s.ended > 0:
		return max(s.ended/trace.Millisecond*trace.Millisecond, s.lastSend+1)
	}
	return max((s.last+trace.Second-1)/trace.Second*trace.Second, s.lastSend+1)
}

func (s *Scenario) listNodes(r *Result) {
	needed := map[trace.NodeID]bool{}
	for _, flow := range s.flows {
		if !flow.IsBroadcast() {
			needed[flow.Destination.Node] = true
		}
	}
	count := trace.NodeID(s.Header.Nodes)
	for id := range s.nodes {
		needed[id], count = true, max(count, id+1)
	}
	// ns-2 numbers its nodes without gaps. Our own traces place every node, whatever its id.
	if count > trace.MaxNodes || s.Header.Duration > 0 {
		count = 0
	}
	for id := range count {
		switch {
		case needed[id]:
		case s.routerTraced:
			r.Silent = append(r.Silent, id)
		default: // it could have relayed unseen
			needed[id] = true
		}
	}
	for _, id := range slices.Sorted(maps.Keys(needed)) {
		if node := s.nodes[id]; node != nil && node.track.placed {
			r.Nodes = append(r.Nodes, trace.Node{ID: id, Start: node.track.start})
		} else {
			r.Unplaced = append(r.Unplaced, id)
		}
	}
}

func (s *Scenario) warn(r *Result, file trace.Origin) {
	warn := func(format string, args ...any) { r.Warnings = append(r.Warnings, file.Sprintf(format, args...)) }
	if len(s.strayed) > 0 {
		warn("%s changed place with no M line; the replay follows the positions on packet lines, which is approximate",
			NameNodes(r.Estimated))
	}
	if s.hellos && s.Header.Duration == 0 {
		warn("this AODV sends Hellos, which that of a stock ns-2 does not, so a replay under aodv has fewer control packets")
	}
	if s.multicasts > 0 {
		warn("%d data packets to groups are not replayed", s.multicasts)
	}
	if s.relayed {
		warn("routers relay broadcast data here, but in a replay it goes one hop, as in stock ns-2")
	}
	r.dead = map[trace.NodeID]bool{}
	for id, node := range s.nodes {
		r.dead[id] = node.meter.diedAt > 0
	}
}

// WarningsOf says what was assumed in reading the given flows, which must be some of r's.
func (r *Result) WarningsOf(flows []trace.Flow) []string {
	warnings := r.connectionWarnings(flows)
	if slices.ContainsFunc(flows, func(f trace.Flow) bool { return f.PacketType == "message" }) {
		warnings = append(warnings, "the packets of Agent/MessagePassing are sent again at their recorded times, "+
			"answers and relayed copies too: what its script does on receiving one is not replayed")
	}
	cutShort := map[trace.NodeID]bool{}
	for _, flow := range flows {
		endless := len(flow.Steps) > 0 && flow.Steps[len(flow.Steps)-1].Action == trace.Start
		if !endless && r.dead[flow.Source.Node] {
			cutShort[flow.Source.Node] = true
		}
	}
	if len(cutShort) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s died in the recorded run, and ns-2 logs nothing from a dead source; "+
			"those flows end there under every protocol", NameNodes(slices.Sorted(maps.Keys(cutShort)))))
	}
	return warnings
}

// NameNodes returns text such as "node 3" or "nodes 0-4, 7" for rising ids.
func NameNodes(ids []trace.NodeID) string {
	const mostRuns = 20
	if len(ids) == 1 {
		return fmt.Sprintf("node %d", ids[0])
	}
	var runs []string
	for len(ids) > 0 && len(runs) < mostRuns {
		length := 1
		for length < len(ids) && ids[length] == ids[length-1]+1 {
			length++
		}
		if length < 3 {
			runs, ids = append(runs, fmt.Sprint(ids[0])), ids[1:]
		} else {
			runs, ids = append(runs, fmt.Sprintf("%d-%d", ids[0], ids[length-1])), ids[length:]
		}
	}
	if len(ids) > 0 {
		runs = append(runs, fmt.Sprintf("and %d more", len(ids)))
	}
	return "nodes " + strings.Join(runs, ", ")
}
