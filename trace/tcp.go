package trace

import "cmp"

// TCPVariants returns the variants that are modelled.
func TCPVariants() []TCPVariant { return []TCPVariant{Tahoe, Reno, NewReno, Vegas, Sack} }

// DefaultSackBlocks is ns-2's maxSackBlocks_, and the most that its acks hold.
const DefaultSackBlocks = 3

// VegasThresholds are in segments that wait in the queues along the route.
type VegasThresholds struct {
	Alpha int // with fewer, the window grows (v_alpha_)
	Beta  int // with more, it shrinks (v_beta_)
	Gamma int // with more, slow start ends (v_gamma_)
}

// Thresholds returns the sender's own thresholds for Vegas, or else ns-2's.
func (t TCP) Thresholds() VegasThresholds {
	if t.Vegas != nil {
		return *t.Vegas
	}
	return VegasThresholds{Alpha: 1, Beta: 3, Gamma: 1}
}

// As returns t with another variant, and with the sink that goes with that. An empty variant changes nothing.
func (t TCP) As(variant TCPVariant) TCP {
	switch variant {
	case "":
	case Sack:
		t.Variant, t.SackBlocks = variant, cmp.Or(t.SackBlocks, DefaultSackBlocks)
	default:
		t.Variant, t.SackBlocks = variant, 0
	}
	return t
}
