package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Bounds that keep every distance and airtime within the range of Time.
const (
	// MaxCoordinate is the furthest that a node may be from 0 on any axis, in metres.
	MaxCoordinate = 1e8
	// MaxPacketSize is the largest packet or message, in bytes.
	MaxPacketSize = 1 << 24
)

const (
	maxInitialWindow = 1_000_000
	// nominalTCPRate is what a bulk transfer is taken to reach when packets are counted: all of ns-2's default channel.
	nominalTCPRate BitRate = 1e6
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
	if err := cmp.Or(s.validateMoves(exists), s.validateChanges(exists)); err != nil {
		return err
	}
	offered := 0.0
	for i := range s.Flows {
		flow := &s.Flows[i]
		if err := flow.validate(exists, s.Nodes); err != nil {
			return err
		}
		offered += flow.extremes().expectedPackets(s.Duration)
		if offered > MaxPackets {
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
	ends := []NodeID{f.Source.Node, f.Destination.Node}
	if f.IsBroadcast() {
		ends = ends[:1]
	}
	for _, end := range ends {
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
	return cmp.Or(f.validateKind(), f.validateTransport(), f.validateBroadcast(), f.validateSteps(), f.validateChanges())
}

func (f *Flow) validateKind() error {
	switch f.Kind {
	case CBR, Periodic, FTP, Recorded:
	case Echo:
		return f.validateEcho()
	case Exponential, Pareto:
		if b := f.Bursts; min(b.On, b.Off) < 0 || max(b.On, b.Off) > MaxDuration {
			return f.Origin.Errorf("the mean burst is %v and the mean idle time %v; each must be from 0 to %v", b.On, b.Off, MaxDuration)
		}
		if shape := f.Bursts.Shape; f.Kind == Pareto && (!(shape > 1) || math.IsInf(shape, 0)) {
			return f.Origin.Errorf("the Pareto shape is %g; it must be above 1 and finite, or the bursts have no mean", shape)
		}
	default:
		return f.Origin.Errorf("the flow from node %d to node %d is of the kind %q, which is not modelled: use cbr, exponential, pareto, periodic or ftp",
			f.Source.Node, f.Destination.Node, f.Kind)
	}
	if f.MaxPackets < 0 {
		return f.Origin.Errorf("the flow may send %d packets; that must not be negative", f.MaxPackets)
	}
	return nil
}

func (f *Flow) validateTransport() error {
	t := f.TCP
	switch {
	case f.SegmentSize < 0 || f.SegmentSize > MaxPacketSize || t != nil && f.SegmentSize == 0:
		return f.Origin.Errorf("the segment size is %d; it must be from 1 to %d bytes", f.SegmentSize, MaxPacketSize)
	case t == nil && f.Kind == FTP:
		return f.Origin.Errorf("the FTP flow from node %d to node %d needs TCP: over UDP, use CBR", f.Source.Node, f.Destination.Node)
	case t == nil:
	case f.Kind == Recorded:
		return f.Origin.Errorf("recorded packets cannot run over TCP: offer their data to an FTP flow")
	case !slices.Contains(TCPVariants(), t.Variant):
		return f.Origin.Errorf("the TCP variant %q is not one of %s, %s, %s, %s, %s", t.Variant, Tahoe, Reno, NewReno, Vegas, Sack)
	case t.SackBlocks < 0 || t.SackBlocks > DefaultSackBlocks:
		return f.Origin.Errorf("TCP's acks list %d blocks; it must be from 0 to %d", t.SackBlocks, DefaultSackBlocks)
	case t.Window < 1:
		return f.Origin.Errorf("TCP's window is %d segments; it must be at least 1", t.Window)
	case t.InitialWindow < 1 || t.InitialWindow > maxInitialWindow:
		return f.Origin.Errorf("TCP's initial window is %d segments; it must be from 1 to %d", t.InitialWindow, maxInitialWindow)
	case t.FirstThreshold < 0:
		return f.Origin.Errorf("TCP's first threshold is %d segments; it must not be negative", t.FirstThreshold)
	case t.MaxWindow < 0:
		return f.Origin.Errorf("the cap on TCP's congestion window is %d segments; it must not be negative", t.MaxWindow)
	case t.DelayedAck < 0 || t.DelayedAck > MaxDuration:
		return f.Origin.Errorf("the delay of TCP's acks is %v; it must be from 0 to %v", t.DelayedAck, MaxDuration)
	}
	return nil
}

func (f *Flow) validateSteps() error {
	steps := f.Steps
	if f.Kind != FTP && f.Kind != Recorded && f.Kind != Echo {
		steps = append([]Step{{Action: Change, PacketSize: f.PacketSize, Rate: f.Rate}}, steps...)
	}
	var last Time
	for _, step := range steps {
		switch {
		case step.At < last:
			return f.Origin.Errorf("the flow's step at %v is out of order", step.At)
		case f.Kind == Recorded || step.Action > Offer || step.Action == Offer && f.Kind != FTP || step.Action == Change && f.Kind == FTP:
			return f.Origin.Errorf("the step at %v is not one that a flow of the kind %s can take", step.At, f.Kind)
		case step.Action == Offer && step.PacketSize <= 0:
			return f.Origin.Errorf("%d bytes are offered at %v; it must be at least 1", step.PacketSize, step.At)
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
	if f.Kind == Recorded || f.Kind == Echo {
		return float64(len(f.Packets))
	}
	var messages, pieces, offered float64
	size, rate, running := f.PacketSize, f.Rate, false
	if f.Kind == FTP {
		size, rate = f.SegmentSize+TCPHeaderSize, nominalTCPRate
	}
	for i, step := range f.Steps {
		if step.At >= end {
			break
		}
		switch step.Action {
		case Change:
			size, rate = step.PacketSize, step.Rate
		case Offer:
			offered += min(math.Ceil(float64(step.PacketSize)/float64(f.SegmentSize)), (end-step.At).Seconds()/f.meanGap(size, rate))
		case Start, Stop:
			running = step.Action == Start
		}
		until := end
		if i+1 < len(f.Steps) {
			until = min(end, f.Steps[i+1].At)
		}
		if running {
			messages += 1 + (until-step.At).Seconds()/f.meanGap(size, rate)
		}
		if f.SegmentSize > 0 && f.Kind != FTP {
			pieces = max(pieces, math.Ceil(float64(size)/float64(f.SegmentSize)))
		}
	}
	if f.MaxPackets > 0 {
		messages = min(messages, float64(f.MaxPackets))
	}
	return messages*max(1, pieces) + offered
}

// meanGap returns the seconds between messages, idle times included.
func (f *Flow) meanGap(size int, rate BitRate) float64 {
	gap := float64(8*size) / float64(rate)
	if f.Kind == Exponential || f.Kind == Pareto {
		return gap + f.Bursts.Off.Seconds()/max(1, f.Bursts.On.Seconds()/gap)
	}
	return gap
}
