package ns2

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// firstCluster is the lowest hierarchical address that has a domain or a cluster.
const firstCluster = 1 << levelBits

// survey is what a first pass learns of a trace with wired links or hierarchical addresses. No line says which
// node has an address, and the line that shows it may come long after the first packet to that address.
type survey struct {
	nodes     map[trace.NodeID]sighting // by id
	addresses map[trace.NodeID]sighting
	anywhere  sighting
	claims    map[claim]int
	packets   recent[passage]
	dotted    bool

	// Of packets that went from the air to a wire or back, how many kept the number of their source.
	crossings, agreeing int

	ids map[trace.NodeID]trace.NodeID // by address; nil if addresses are ids
}

// sighting says on which kinds of line a node or an address was seen.
type sighting uint8

const (
	onWire sighting = 1 << iota
	onAir
	atAgent
	atRouter
	heardFrom // an agent received a packet from this address
)

// claim says that a line showed node to have address.
type claim struct {
	strength      strength
	address, node trace.NodeID
}

type strength uint8

const (
	originates strength = iota // on the air
	addressed                  // it took in what was sent to the address
	startsOnWire
	endsOnWire
)

// passage is where a packet was first and last seen.
type passage struct {
	source, destination trace.NodeID
	beganOnWire         bool
	crossed             bool
	arrivedAt           trace.NodeID // NoNode unless its last line is an arrival over a link
}

func newSurvey() *survey {
	s := &survey{nodes: map[trace.NodeID]sighting{}, addresses: map[trace.NodeID]sighting{}, claims: map[claim]int{}}
	s.packets.forget = s.ended
	return s
}

// hintsAtHierarchy reports whether a wireless line may name nodes by something other than their ids.
func hintsAtHierarchy(e *trace.Event) bool {
	return max(e.Node, e.Packet.Source.Node, e.Packet.Destination.Node) >= firstCluster ||
		e.Layer == trace.Agent && e.Kind == trace.Send && e.Packet.Source.Node != e.Node
}

// tooLarge reports whether there are more names than any allowed number of nodes could have.
func (s *survey) tooLarge() bool {
	return len(s.nodes) > trace.MaxNodes || len(s.addresses) > 2*trace.MaxNodes
}

func (s *survey) claim(how strength, address, node trace.NodeID) {
	if key := (claim{how, address, node}); address >= 0 && (len(s.claims) < 4*trace.MaxNodes || s.claims[key] > 0) {
		s.claims[key]++
	}
}

func (s *survey) seeWireless(e *trace.Event) {
	p := &e.Packet
	if e.Layer == 0 {
		s.addresses[e.Node] |= onAir
		return
	}
	seen := onAir
	switch {
	case e.Kind == trace.Drop:
	case e.Layer == trace.Agent:
		seen |= atAgent
	case e.Layer == trace.Router:
		seen |= atRouter
	}
	s.nodes[e.Node] |= seen
	s.anywhere |= seen
	if !hasAddresses(p) {
		return
	}
	sends := e.Kind == trace.Send || e.Kind == trace.Forward
	switch {
	case sends && e.Layer == trace.Agent, sends && p.Class == trace.Control && p.Destination.Node == trace.Broadcast && e.Link.EtherType == 0: // a relayed one has a MAC header
		s.claim(originates, p.Source.Node, e.Node)
	case e.Kind == trace.Receive && e.Layer == trace.Agent:
		s.claim(addressed, p.Destination.Node, e.Node)
		s.addresses[p.Source.Node] |= heardFrom
	case e.Kind == trace.Receive && p.NextHop > 0 && e.Link.Receiver != trace.Broadcast && e.Link.EtherType != 0:
		s.claim(addressed, p.NextHop, e.Node)
	}
	if p.Class != trace.Control {
		s.follow(e, false, trace.NoNode)
	}
}

func (s *survey) seeWired(letter byte, e *trace.Event) {
	s.nodes[e.Node] |= onWire
	if e.Packet.NextHop >= 0 {
		s.nodes[e.Packet.NextHop] |= onWire
	}
	s.anywhere |= onWire
	switch letter {
	case '+':
		if first := s.follow(e, true, trace.NoNode); first {
			s.claim(startsOnWire, e.Packet.Source.Node, e.Node)
		}
	case 'r':
		s.follow(e, true, e.Packet.NextHop)
	}
}

func (s *survey) follow(e *trace.Event, wired bool, arrivedAt trace.NodeID) (first bool) {
	p := &e.Packet
	passed, known := s.packets.get(p.UID)
	if !known {
		passed = passage{source: p.Source.Node, destination: p.Destination.Node, beganOnWire: wired}
		s.addresses[p.Source.Node] |= 0
		s.addresses[p.Destination.Node] |= 0
	}
	if wired != passed.beganOnWire && !passed.crossed {
		passed.crossed = true
		if s.crossings++; p.Source.Node == passed.source && p.Destination.Node == passed.destination {
			s.agreeing++
		}
	}
	passed.arrivedAt = arrivedAt
	s.packets.put(p.UID, passed)
	return !known
}

func (s *survey) ended(p passage) {
	if p.arrivedAt >= 0 {
		s.claim(endsOnWire, p.destination, p.arrivedAt)
	}
}

// conclude pairs addresses with nodes, from the strongest claim down.
func (s *survey) conclude() {
	s.packets.forgetAll()
	claims := slices.SortedFunc(maps.Keys(s.claims), func(a, b claim) int {
		return cmp.Or(cmp.Compare(a.strength, b.strength), cmp.Compare(s.claims[b], s.claims[a]), cmp.Compare(a.address, b.address), cmp.Compare(a.node, b.node))
	})
	// A gateway to an untraced part of the network seems to start or end the packets of every address behind it.
	onlyAddress := map[trace.NodeID]trace.NodeID{}
	for _, c := range claims {
		if address, has := onlyAddress[c.node]; !has {
			onlyAddress[c.node] = c.address
		} else if address != c.address && c.strength == startsOnWire {
			onlyAddress[c.node] = trace.NoNode
		}
	}
	ids, taken := map[trace.NodeID]trace.NodeID{}, map[trace.NodeID]bool{}
	var differ, large, conflict bool
	for _, c := range claims {
		id, named := ids[c.address]
		switch {
		case named && id == c.node:
		case named || taken[c.node]:
			conflict = conflict || c.strength == originates
		case c.strength >= startsOnWire && (s.nodes[c.node]&onAir != 0 || s.addresses[c.address]&onAir != 0 || onlyAddress[c.node] != c.address):
		default:
			ids[c.address], taken[c.node] = c.node, true
			if c.address != c.node && c.strength <= addressed {
				differ, large = differ || c.strength == originates, large || c.address >= firstCluster
			}
		}
	}
	if s.dotted || large || differ && !conflict { // agents that forge their source do not make a hierarchy
		s.ids = ids
	}
}

// id returns the node that has address. One that no line shows keeps its address, unless that is another's id.
func (s *survey) id(address trace.NodeID) (id trace.NodeID, known bool) {
	if s.ids == nil || address < 0 {
		return address, true
	}
	if id, known = s.ids[address]; known {
		return id, true
	}
	if s.nodes[address] != 0 {
		return math.MaxInt32 - 1 - address, false
	}
	return address, false
}

// unnamed returns the addresses that no line ties to a node.
func (s *survey) unnamed() []trace.NodeID {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.addresses)), func(address trace.NodeID) bool {
		_, known := s.id(address)
		return known
	})
}

// rename puts ids in place of the addresses of a wireless or wired line.
func (s *survey) rename(e *trace.Event, wired bool) {
	p := &e.Packet
	switch {
	case s.ids == nil:
	case e.Kind == trace.Moved || e.Kind == trace.Metered:
		e.Node, _ = s.id(e.Node)
	case hasAddresses(p):
		p.Source.Node, _ = s.id(p.Source.Node)
		p.Destination.Node, _ = s.id(p.Destination.Node)
		if e.Route.Message == trace.Request && p.Type != dsrType && e.Route.Origin != trace.NoNode {
			e.Route.Origin, _ = s.id(e.Route.Origin)
		}
		if !wired && p.NextHop > 0 { // 0 may mean none
			p.NextHop, _ = s.id(p.NextHop)
		}
		if e.Kind == trace.Forward && p.Source.Node == e.Node { // ns-2 compares an address with an id
			e.Kind = trace.Send
		}
	}
}

func hasAddresses(p *trace.Packet) bool {
	return p.Class == trace.Data || p.Class == trace.TransportAck || p.Class == trace.Control
}
