package trace

// PingType is the PacketType of ns-2's Agent/Ping.
const PingType = "ping"

// IsUnknownToAODV reports whether f's packets have a type that ns-2's AODV and AOMDV do not count as data.
func (f *Flow) IsUnknownToAODV() bool {
	return f.PacketType == "exp" || f.PacketType == "pareto" || f.PacketType == "udp" || f.PacketType == PingType
}

// Answers reports whether f is an Echo flow that answers the packets of request. A broadcast is answered by
// broadcasts, from its port on every other node.
func (f *Flow) Answers(request *Flow) bool {
	switch {
	case f.Kind != Echo || request.Kind == Echo || request.PacketType != PingType || request.TCP != nil:
		return false
	case request.IsBroadcast():
		return f.IsBroadcast() && f.Source.Port == request.Destination.Port && f.Source.Node != request.Source.Node
	}
	return !f.IsBroadcast() && f.Source == request.Destination
}

func (f *Flow) validateEcho() error {
	if f.TCP != nil {
		return f.Origin.Errorf("the answers to pings cannot run over TCP")
	}
	if f.PacketSize < 0 || f.PacketSize > MaxPacketSize {
		return f.Origin.Errorf("the packet size is %d; it must be from 0 to %d bytes", f.PacketSize, MaxPacketSize)
	}
	for _, step := range f.Steps {
		if step.Action != Start && step.Action != Stop {
			return f.Origin.Errorf("the step at %v is not one that a flow of the kind %s can take", step.At, f.Kind)
		}
	}
	return nil
}
