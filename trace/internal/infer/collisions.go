package infer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/nsreplay/nsreplay/trace"
)

// collision is a COL line. It proves that a frame reached a node, though not that the node could have decoded it.
type collision struct {
	node trace.NodeID
	at   trace.Time
	// rival is the latest frame of another sender. It too is lost, so nothing else keeps it.
	rival frame
}

// observeCollision looks only at broadcasts: a node that nobody has heard gets no further than its ARP or route requests.
func (a *airLog) observeCollision(e *trace.Event) {
	if e.Reason != trace.Collision || e.Link.Receiver != trace.Broadcast || e.Link.Transmitter == e.Node {
		return
	}
	if sender := a.stations[e.Link.Transmitter]; sender != nil && sender.macTraced && len(sender.broadcasts) > 0 {
		latest := &sender.broadcasts[len(sender.broadcasts)-1]
		rival := a.onAir[0]
		if rival.sender == latest.sender {
			rival = a.onAir[1]
		}
		const enough = 4 // bounds the memory that a crowded network takes
		if len(latest.collided) < enough {
			latest.collided = append(latest.collided, collision{e.Node, e.Time, rival})
		}
	}
}

// flightTo returns the distance that a collision shows, or NaN. A line that marks neither the first bit of its frame nor
// the last marks the first bit of the frame that spoilt it.
func (t *transmission) flightTo(c collision) float64 {
	for _, bit := range []trace.Time{t.sent, t.sent + t.airtime} {
		if metres := metresOf(c.at - bit); metres >= 0 && metres <= farthest {
			return metres
		}
	}
	return math.NaN()
}

// tieByCollisions measures the distances between parts of the network that no received frame joins: hidden terminals.
func (s *Survey) tieByCollisions(rates link) {
	part := s.parts()
	log := &sensingLog{spans: map[span]*sensingCount{}}
	for _, t := range s.broadcasts {
		for _, c := range t.collided {
			node, metres := s.byID[c.node], t.flightTo(c)
			if node != nil && part[node] != part[t.from] && !math.IsNaN(metres) {
				count := log.of(pair{t.from, node, t.start})
				count.flights = append(count.flights, metres)
			}
			rival := s.byID[c.rival.sender]
			if c.rival.cue == firstBit && rival != nil && part[rival] != part[t.from] && rates.overlap(t.frame, &c.rival) {
				log.of(pair{t.from, rival, t.start}).overlaps++
			}
		}
	}
	s.colliding = map[span]bool{}
	for _, count := range log.counts {
		if metres, repeats := count.commonestFlight(); repeats > 1 {
			s.colliding[count.span()] = true
			s.sensedLengths = append(s.sensedLengths, &measuredLink{pair: count.pair, metres: metres})
			s.sensings = append(s.sensings, sensing{count.pair, true, strongest})
		}
	}
	for _, count := range log.counts {
		if count.overlaps > 0 && len(s.colliding) > 0 {
			s.sensings = append(s.sensings, sensing{count.pair, false, float64(min(count.overlaps, strongest))})
		}
	}
}

// overlap reports whether one frame began while the other was on the air, although its sender had listened first.
func (l link) overlap(first, second *frame) bool {
	if second.sent < first.sent {
		first, second = second, first
	}
	listened := second.broadcast || l.withoutRTS
	return listened && (first.broadcast || l.data != 0) &&
		second.sent > first.sent+sameFrame && second.sent < first.sent+l.airtimeOf(first)
}

// parts numbers the groups of nodes that received frames join. The given nodes are all in one.
func (s *Survey) parts() map[*site]int {
	vertex := func(node *site) simple.Node {
		if node.isGiven() {
			return -1
		}
		return simple.Node(node.index)
	}
	links := simple.NewUndirectedGraph()
	for index := -1; index < len(s.unknown); index++ {
		links.AddNode(simple.Node(index))
	}
	for _, link := range s.links {
		links.SetEdge(simple.Edge{F: vertex(link.a), T: vertex(link.b)})
	}
	part := map[*site]int{} // 0 for the given nodes
	for i, group := range topo.ConnectedComponents(links) {
		if !slices.Contains(group, links.Node(-1)) {
			for _, node := range group {
				part[s.unknown[node.ID()]] = i + 1
			}
		}
	}
	return part
}

func (s *Survey) collidingLinks() []*measuredLink {
	return slices.DeleteFunc(slices.Clone(s.sensedLengths), func(l *measuredLink) bool { return !s.colliding[l.span()] })
}

// hiddenNodes returns the senders of the frames that tie parts together by colliding.
func (s *Survey) hiddenNodes() (ids []trace.NodeID) {
	for _, link := range s.collidingLinks() {
		ids = append(ids, link.a.id)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
