package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// SignalsDrawnTwice is Signals under shadowing, for ns-2's 802.15.4. That gives a frame which a node does not
// sense a second draw. If the node would sense that one, the frame is listed, with the power of its first.
func (m *Medium) SignalsDrawnTwice(sender protocols.Address, now trace.Time, power trace.Watts,
	threshold func(protocols.Address) trace.Watts,
) []Signal {
	from := m.field.Position(sender, now)
	m.scratch = m.scratch[:0]
	for _, node := range m.field.Near(sender, now) {
		to := m.field.Position(node, now)
		distanceSquared := from.DistanceSquared(to)
		gain := m.loss.meanGain(distanceSquared, m.antennaHeight(from)*m.antennaHeight(to))
		mean := power * trace.Watts(gain*m.config.systemLoss/m.systemLoss(node))
		draw := func() trace.Watts {
			return mean * trace.Watts(math.Pow(10, m.noise.NormFloat64()*m.config.shadowingDB/10))
		}
		if first := draw(); first >= threshold(node) || draw() >= threshold(node) {
			m.scratch = append(m.scratch, Signal{node, m.rounding.Delay(distanceSquared), first})
		}
	}
	return m.scratch
}
