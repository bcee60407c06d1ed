package trace

import "slices"

// StartTime returns when f, which must be valid, first sends or is first given an order.
func (f *Flow) StartTime() Time {
	if f.Kind == Recorded {
		return f.Packets[0].At
	}
	return f.Steps[0].At
}

// IsBroadcast reports whether f's packets are for all the source's neighbours.
func (f *Flow) IsBroadcast() bool { return f.Destination.Node == Broadcast }

// PBCType is the PacketType of ns-2's Agent/PBC. Where there is no routing, its unicasts need no ARP.
const PBCType = "PBC"

// MaxModulation is 802.11Ext's fastest scheme, QAM64. Each scheme doubles the rate of the one below it.
const MaxModulation = 3

// validateBroadcast checks what only broadcasts and beacons have.
func (f *Flow) validateBroadcast() error {
	switch {
	case f.TCP != nil && f.IsBroadcast():
		return f.Origin.Errorf("the flow from node %d is a broadcast, which cannot run over TCP", f.Source.Node)
	case f.Spread < 0 || f.Spread > MaxDuration:
		return f.Origin.Errorf("the spread of the gaps is %v; it must be from 0 to %v", f.Spread, MaxDuration)
	case f.Modulation < 0 || f.Modulation > MaxModulation:
		return f.Origin.Errorf("the modulation is %d; it must be from 0 to %d", f.Modulation, MaxModulation)
	}
	return nil
}

// HasBroadcasts reports whether any of s's flows is a broadcast.
func (s *Scenario) HasBroadcasts() bool {
	return slices.ContainsFunc(s.Flows, func(f Flow) bool { return f.IsBroadcast() })
}
