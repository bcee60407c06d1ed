package ns2

import "github.com/nsreplay/nsreplay/trace"

// wires turns what links did into what agents and routers did, which wired nodes do not log.
type wires struct {
	*survey
	journeys recent[journey]
	leftOut  int // data packets of which an end is not in the trace
}

// journey is how far a packet has come.
type journey struct {
	destination trace.Endpoint // as it was sent; a tunnel has another
	holder      trace.NodeID   // the last to send it on
	links       int32          // wired ones
	hops        int32          // through the air; -1 if unknown
	counted     bool
}

// passWireless notes a wireless line, and adds the wired links to its hop count.
func (w *wires) passWireless(e *trace.Event) {
	p := &e.Packet
	if p.Class != trace.Data && p.Class != trace.TransportAck {
		return
	}
	if e.Layer == trace.Agent && e.Kind == trace.Send {
		j := journey{destination: p.Destination, holder: e.Node, counted: true}
		if w.nodes[e.Node]&(onWire|atRouter) == 0 {
			j.hops = -1
		}
		w.journeys.put(p.UID, j)
		return
	}
	j, known := w.journeys.get(p.UID)
	if !known {
		return
	}
	switch {
	case e.Layer == trace.Router && (e.Kind == trace.Send || e.Kind == trace.Forward):
		j.hops = max(j.hops, p.Hops, 0) + 1
		if p.Hops >= 0 { // sending it again after a failure is not another hop
			j.hops = p.Hops + 1
		}
		w.journeys.put(p.UID, j)
	case e.Layer == trace.Agent && e.Kind == trace.Receive:
		if p.Hops < 0 && j.links > 0 && (j.hops > 0 || w.nodes[e.Node]&onWire != 0) {
			p.Hops = j.hops
		}
		w.journeys.remove(p.UID)
	}
	if p.Hops >= 0 {
		p.Hops += j.links
	}
}

// passWired appends the events that a wired line stands for.
func (w *wires) passWired(letter byte, line *trace.Event, events []trace.Event) []trace.Event {
	p := &line.Packet
	j, known := w.journeys.get(p.UID)
	emit := func(kind trace.Kind, layer trace.Layer, node trace.NodeID) *trace.Event {
		events = append(events, *line)
		e := &events[len(events)-1]
		e.Kind, e.Layer, e.Node, e.Packet.Hops = kind, layer, node, j.links+max(0, j.hops)
		return e
	}
	switch letter {
	case '+':
		if !known {
			if j = w.begin(line); j.counted {
				emit(trace.Send, trace.Agent, line.Node)
			}
		}
		// With the wireless routers silent, wired ones alone would pass for all the routing there was.
		if w.anywhere&(onAir|atRouter) != onAir {
			if e := emit(trace.Forward, trace.Router, line.Node); p.Source.Node == line.Node && j.links == 0 {
				e.Kind = trace.Send
			}
		}
		j.holder = line.Node
		w.journeys.put(p.UID, j)
	case 'r':
		j.links++
		switch to := p.NextHop; {
		case !known:
		case to != j.destination.Node || w.nodes[to]&atAgent != 0: // a base station has its own AGT line
			w.journeys.put(p.UID, j)
		case j.counted:
			if e := emit(trace.Receive, trace.Agent, to); j.hops < 0 {
				e.Packet.Hops = -1
			}
			fallthrough
		default:
			w.journeys.remove(p.UID)
		}
	case 'd', 'e':
		if known && j.holder == line.Node { // every other station on a LAN drops its copy
			emit(trace.Drop, trace.Queue, line.Node).Reason = trace.Unrecorded
		}
	}
	return events
}

// begin starts the journey of a packet that is first seen entering a link.
func (w *wires) begin(e *trace.Event) journey {
	p := &e.Packet
	j := journey{destination: p.Destination}
	if p.Class == trace.Control {
		return j
	}
	arrivalShows := p.Destination.Node == trace.Broadcast || w.nodes[p.Destination.Node]&onWire != 0 || w.anywhere&atAgent != 0
	if j.counted = p.Source.Node == e.Node && arrivalShows; !j.counted && p.Class == trace.Data {
		w.leftOut++
	}
	return j
}
