package trace

import (
	"errors"
	"fmt"
	"math"
)

// Bounds that keep every distance and airtime within the range of Time.
const (
	// MaxCoordinate is the furthest that a node may be from 0 on any axis, in metres.
	MaxCoordinate = 1e8
	// MaxPacketSize is the largest packet or message, in bytes.
	MaxPacketSize = 1 << 24
)

// Validate returns the first reason why s cannot be run, or nil.
func (s *Scenario) Validate() error {
	switch {
	case len(s.Nodes) == 0:
		return errors.New("the scenario has no nodes: give a movement file or a trace")
	case len(s.Nodes) > MaxNodes:
		return fmt.Errorf("the scenario has %d nodes, and the limit is %d", len(s.Nodes), MaxNodes)
	case s.Duration <= 0:
		return s.DurationOrigin.Errorf("the duration must be above 0 s")
	case s.Duration > MaxDuration:
		return s.DurationOrigin.Errorf("the duration is over the limit of %v", MaxDuration)
	}
	exists, err := s.validateNodes()
	if err != nil {
		return err
	}
	if err := s.validateMoves(exists); err != nil {
		return err
	}
	offered := 0.0
	for i := range s.Flows {
		flow := &s.Flows[i]
		if err := flow.validate(exists, s.Nodes); err != nil {
			return err
		}
		if offered += flow.expectedPackets(s.Duration); offered > MaxPackets {
			return flow.Origin.Errorf("with this flow the run offers about %.3g packets, and the limit is %d: "+
				"lower the rate or the duration", offered, MaxPackets)
		}
	}
	return nil
}

func (s *Scenario) validateNodes() (exists map[NodeID]bool, err error) {
	exists = make(map[NodeID]bool, len(s.Nodes))
	for i, node := range s.Nodes {
		switch {
		case node.ID < 0 || i > 0 && node.ID <= s.Nodes[i-1].ID:
			return nil, fmt.Errorf("node %d: ids must be distinct, rising and not negative", node.ID)
		case !node.Start.inBounds():
			return nil, fmt.Errorf("node %d starts beyond the limit of %g m", node.ID, MaxCoordinate)
		case !(node.Radio.Power >= 0 && node.Radio.RxThreshold >= 0 && node.Radio.SenseThreshold >= 0) || node.Radio.Power > 1e6:
			return nil, fmt.Errorf("node %d has an impossible radio: %+v", node.ID, node.Radio)
		case !(node.Battery >= 0):
			return nil, fmt.Errorf("node %d has a battery of %g J", node.ID, node.Battery)
		}
		exists[node.ID] = true
	}
	return exists, nil
}

func (s *Scenario) validateMoves(exists map[NodeID]bool) error {
	var last Time
	for _, move := range s.Moves {
		switch {
		case !exists[move.Node]:
			return fmt.Errorf("node %d moves at %v but does not exist", move.Node, move.At)
		case move.At < last:
			return fmt.Errorf("the move of node %d at %v is out of order", move.Node, move.At)
		case !move.Target.inBounds() || !(move.Speed >= 0) || math.IsInf(move.Speed, 0):
			return fmt.Errorf("the move of node %d at %v has an impossible target or speed", move.Node, move.At)
		}
		last = move.At
	}
	return nil
}

func (p Position) inBounds() bool {
	return math.Abs(p.X) <= MaxCoordinate && math.Abs(p.Y) <= MaxCoordinate && math.Abs(p.Z) <= MaxCoordinate
}

func (f *Flow) validate(exists map[NodeID]bool, nodes []Node) error {
	for _, end := range []NodeID{f.Source.Node, f.Destination.Node} {
		if !exists[end] {
			return f.Origin.Errorf("the flow from node %d to node %d needs node %d, which does not exist "+
				"(there are %d nodes, with ids %d to %d): correct the flow or give the matching movement file",
				f.Source.Node, f.Destination.Node, end, len(nodes), nodes[0].ID, nodes[len(nodes)-1].ID)
		}
	}
	var last Time
	for _, packet := range f.Packets {
		if packet.At < last || packet.Size < 0 || packet.Size > MaxPacketSize {
			return f.Origin.Errorf("the packet at %v is out of order or has an impossible size", packet.At)
		}
		last = packet.At
	}
	if f.Kind != CBR {
		return nil
	}
	last = 0
	for _, step := range append([]Step{{Action: Change, PacketSize: f.PacketSize, Rate: f.Rate}}, f.Steps...) {
		switch {
		case step.At < last:
			return f.Origin.Errorf("the flow's step at %v is out of order", step.At)
		case step.Action != Change:
		case step.PacketSize <= 0 || step.PacketSize > MaxPacketSize:
			return f.Origin.Errorf("the packet size is %d; it must be from 1 to %d bytes", step.PacketSize, MaxPacketSize)
		case !(step.Rate > 0) || math.IsInf(float64(step.Rate), 0):
			return f.Origin.Errorf("the rate is %g b/s; it must be above 0 and finite", step.Rate)
		}
		last = step.At
	}
	return nil
}

// expectedPackets estimates how many packets f offers before end.
func (f *Flow) expectedPackets(end Time) float64 {
	if f.Kind != CBR {
		return float64(len(f.Packets))
	}
	var messages, pieces float64
	size, rate, running := f.PacketSize, f.Rate, false
	for i, step := range f.Steps {
		if step.At >= end {
			break
		}
		if step.Action == Change {
			size, rate = step.PacketSize, step.Rate
		} else {
			running = step.Action == Start
		}
		until := end
		if i+1 < len(f.Steps) {
			until = min(end, f.Steps[i+1].At)
		}
		if running {
			messages += 1 + (until-step.At).Seconds()*float64(rate)/float64(8*size)
		}
		if f.SegmentSize > 0 {
			pieces = max(pieces, math.Ceil(float64(size)/float64(f.SegmentSize)))
		}
	}
	if f.MaxPackets > 0 {
		messages = min(messages, float64(f.MaxPackets))
	}
	return messages * max(1, pieces)
}
