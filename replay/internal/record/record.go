// Package record turns what happens inside the engine into trace events.
package record

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/energy"
	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/trace"
)

// EtherTypes, as traces print them.
const (
	etherIP  = 0x800
	etherARP = 0x806
)

// Recorder reports to a sink. It reuses one event, so it allocates nothing.
type Recorder struct {
	Sink        trace.Sink
	Scenario    *trace.Scenario
	ControlType string
	Clock       *clock.Clock
	Field       *motion.Field
	IDs         []trace.NodeID // by address, as is Batteries
	Absent      []bool         // nil if no node ever is
	Batteries   []*energy.Battery
	// UnicastDuration is the duration field of a unicast DATA frame.
	UnicastDuration trace.Time
	// NoEtherType leaves that field of every frame 0.
	NoEtherType bool

	// Packets asks for all that a trace holds above the MAC; Frames for the MAC's part too.
	Packets, Frames bool
	// FrameSent, if set, may be called in place of Frame for one that is sent.
	FrameSent func(trace.Time, trace.NodeID)

	event  trace.Event
	quirks []trace.QuirkCount
}

// Frame is a frame's part of an event.
type Frame struct {
	Name                  string // empty if it holds a packet
	Size                  int32
	Duration              trace.Time
	Receiver, Transmitter protocols.Address
	Packet                *protocols.Packet

	// For a frame of 802.15.4 that holds no packet.
	UID          int64 // of the packet that an ACK answers
	NamesNextHop bool
}

// Packet reports what a layer above the MAC did just now.
func (r *Recorder) Packet(kind trace.Kind, layer trace.Layer, node protocols.Address, p *protocols.Packet, reason trace.Reason) {
	e := r.begin(r.Clock.Now(), kind, layer, node, reason)
	r.describe(p)
	if r.Packets {
		// ns-2 prints whatever the MAC last wrote into the packet.
		switch {
		case reason == trace.LinkFailure:
			e.Link = trace.LinkHeader{Duration: r.UnicastDuration, Receiver: r.id(p.NextHop), Transmitter: e.Node, EtherType: etherIP}
		case p.Hops == 0:
		case p.NextHop == protocols.Broadcast:
			e.Link = trace.LinkHeader{Receiver: trace.Broadcast, Transmitter: r.id(p.PreviousHop), EtherType: etherIP}
		default:
			e.Link = trace.LinkHeader{Duration: r.UnicastDuration, Receiver: e.Node, Transmitter: r.id(p.PreviousHop), EtherType: etherIP}
		}
		if r.NoEtherType {
			e.Link.EtherType = 0
		}
	}
	r.Sink.Record(e)
}

// Drop reports a packet discarded above the MAC. Of a dead or absent node's, only data is reported, so that each has a fate.
func (r *Recorder) Drop(layer trace.Layer, node protocols.Address, p *protocols.Packet, reason trace.Reason) {
	if r.Batteries[node].Empty() {
		if !p.IsTraffic() {
			return
		}
		reason = trace.NodeDead
	} else if r.isAbsent(node) {
		if !p.IsTraffic() {
			return
		}
		reason = trace.NodeAbsent
	}
	r.Packet(trace.Drop, layer, node, p, reason)
}

func (r *Recorder) isAbsent(node protocols.Address) bool { return r.Absent != nil && r.Absent[node] }

// Frame reports what the MAC did at a time close to now.
func (r *Recorder) Frame(at trace.Time, kind trace.Kind, node protocols.Address, f *Frame, reason trace.Reason) {
	e := r.begin(at, kind, trace.MAC, node, reason)
	e.Link.Duration, e.Link.Receiver, e.Link.Transmitter = f.Duration, r.id(f.Receiver), r.id(f.Transmitter)
	if f.Packet == nil {
		e.Packet = trace.Packet{}
		e.Packet.Class, e.Packet.Type, e.Packet.NextHop, e.Packet.UID = trace.Handshake, f.Name, trace.NoNode, f.UID
		if f.NamesNextHop {
			e.Packet.NextHop = e.Link.Receiver
		}
	} else {
		r.describe(f.Packet)
		switch {
		case r.NoEtherType:
		case f.Packet.Class == trace.ARP:
			e.Link.EtherType = etherARP
		default:
			e.Link.EtherType = etherIP
		}
	}
	e.Packet.Size = f.Size
	r.Sink.Record(e)
}

// Battery reports node's energy.
func (r *Recorder) Battery(at trace.Time, node protocols.Address) {
	r.Energy(at, node, r.Batteries[node].Reading(at))
}

// Energy reports a reading of node's battery.
func (r *Recorder) Energy(at trace.Time, node protocols.Address, reading trace.Energy) {
	r.report(trace.Event{Time: at, Kind: trace.Metered, Node: r.id(node), Energy: reading})
}

// Move reports that node has just been given move.
func (r *Recorder) Move(node protocols.Address, move trace.Move) {
	r.report(trace.Event{Time: move.At, Kind: trace.Moved, Node: move.Node, Located: true,
		Position: r.Field.Position(node, move.At), Target: move.Target, Speed: move.Speed})
}

// Fired reports that a mechanism acted at node, unless that is dead or absent.
func (r *Recorder) Fired(node protocols.Address, mechanism string) {
	if !r.Batteries[node].Empty() && !r.isAbsent(node) {
		r.report(trace.Event{Time: r.Clock.Now(), Kind: trace.Fired, Node: r.id(node), Mechanism: mechanism})
	}
}

// Begin reports what run this is.
func (r *Recorder) Begin(run trace.RunInfo) {
	r.report(trace.Event{Kind: trace.Begin, Node: trace.NoNode, Run: run})
}

// report sends a rare event, and leaves none of its fields behind for the common ones.
func (r *Recorder) report(e trace.Event) {
	r.event = e
	r.Sink.Record(&r.event)
	r.event = trace.Event{}
}

func (r *Recorder) begin(at trace.Time, kind trace.Kind, layer trace.Layer, node protocols.Address, reason trace.Reason) *trace.Event {
	e := &r.event
	e.Time, e.Kind, e.Layer, e.Node, e.Reason = at, kind, layer, r.id(node), reason
	e.Link = trace.LinkHeader{} // assigned together, the two would go through copies
	e.Route = trace.RouteHeader{}
	if r.Packets {
		e.Position, e.Located = r.Field.Position(node, at), true
		if e.Energy = r.Batteries[node].Reading(at); e.Energy.Unlimited {
			e.Energy = trace.Energy{}
		}
	}
	return e
}

func (r *Recorder) describe(p *protocols.Packet) {
	d := &r.event.Packet
	d.Class, d.UID, d.Size, d.TTL, d.Seq, d.Hops, d.NextHop = p.Class, p.UID, p.Size, p.TTL, p.Seq, p.Hops, r.id(p.NextHop)
	switch p.Class {
	case trace.Control:
		d.Type = r.ControlType
		d.Source = trace.Endpoint{Node: r.id(p.Source), Port: trace.RoutingPort}
		d.Destination = trace.Endpoint{Node: r.id(p.Destination), Port: trace.RoutingPort}
		h := &p.Header
		route := &r.event.Route // set field by field, since a whole one would go through a copy
		route.Message, route.Hops, route.ID, route.Lifetime = h.Message, h.Hops, h.ID, h.Lifetime
		route.Origin, route.OriginSeq = r.id(h.Origin), uint32(h.OriginSeq)
		route.Target, route.TargetSeq, route.FirstHop = r.id(h.Target), uint32(h.TargetSeq), r.id(h.FirstHop)
		if len(h.Unreachable) > 0 { // ns-2 prints an error as if it were a reply
			route.Hops, route.Target = int32(len(h.Unreachable)), r.id(h.Unreachable[0].Destination)
		}
		if !r.Packets {
			break
		}
		switch extension := h.Extension.(type) {
		case protocols.SourceRouted:
			r.outline(extension)
		case protocols.Bundled:
			r.event.Route.Bundle = r.bundle(extension)
		}
	case trace.ARP:
		d.Type, d.NextHop = "ARP", trace.NoNode
		d.Source, d.Destination = trace.Endpoint{Node: r.id(p.Source)}, trace.Endpoint{Node: r.id(p.Destination)}
		r.event.Route.Message = p.Header.Message
	default:
		flow := &r.Scenario.Flows[p.Flow]
		d.Type, d.Source, d.Destination = flow.PacketType, flow.Source, flow.Destination
		if p.Class == trace.TransportAck && flow.TCP != nil {
			d.Type, d.Source, d.Destination = "ack", flow.Destination, flow.Source
		}
	}
}

func (r *Recorder) outline(routed protocols.SourceRouted) {
	route, returned, broken := routed.Outline()
	h := &r.event.Route
	h.Hops, h.Returned, h.Broken, h.Origin, h.Target = int32(len(route)), uint8(len(returned)), uint8(len(broken)), 0, 0
	if len(returned) > 0 {
		h.Origin, h.Target = r.id(returned[0]), r.id(returned[len(returned)-1])
	}
	if len(broken) > 0 {
		last := broken[len(broken)-1]
		h.Tell, h.From, h.To = r.id(last.Tell), r.id(last.From), r.id(last.To)
	}
}

// Address returns the address of the node with the given id, if there is one.
func (r *Recorder) Address(id trace.NodeID) (protocols.Address, bool) {
	i, exists := slices.BinarySearchFunc(r.Scenario.Nodes, id, func(n trace.Node, id trace.NodeID) int { return cmp.Compare(n.ID, id) })
	return protocols.Address(i), exists
}

func (r *Recorder) id(node protocols.Address) trace.NodeID {
	if node < 0 {
		return trace.NodeID(node)
	}
	return r.IDs[node]
}
