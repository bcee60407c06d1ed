package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
)

// Signal is a frame as one node senses it.
type Signal struct {
	Node  protocols.Address
	Delay trace.Time
	Power trace.Watts
}

// Medium carries frames between the nodes of a field.
type Medium struct {
	config       *Config
	loss         pathLoss
	rounding     kernel.Rounding
	field        *motion.Field
	noise        random.Stream
	still        []stillSignals
	scratch      []Signal
	hasPlainLoss bool // of free space or two rays
	source       kernel.Source
	measured     kernel.Measurement
	losses       []float64 // each node's system loss; nil while all have the same
	cutoff       cutoff
	paths        []stillPaths // by sender, under Nakagami only
}

// Reach returns the furthest that any frame of the admitted scenario can be sensed.
func (c *Config) Reach(s *trace.Scenario) float64 {
	if c.Propagation == Shadowing {
		return math.Inf(1)
	}
	height := c.antennaHeight
	for _, node := range s.Nodes {
		height = max(height, math.Abs(node.Start.Z+c.antennaHeight))
	}
	for _, move := range s.Moves {
		height = max(height, math.Abs(move.Target.Z+c.antennaHeight))
	}
	return c.Range(c.weakest*c.Power/c.strongest*trace.Watts(c.leastLoss/c.systemLoss/c.nakagami.highestGain()), height)
}

// NewMedium returns the medium over field, which must cover config's Reach.
func NewMedium(config *Config, field *motion.Field, nodes int, noise random.Stream) *Medium {
	m := &Medium{config: config, loss: *config.pathLoss(), field: field, noise: noise, still: make([]stillSignals, nodes)}
	m.cutoff = cutoff{field: field, followsTrace: config.cutoff == newTrace, stored: make([]stored, nodes)}
	m.rounding = roundUp
	if config.Model == simulator.GloMoSim {
		m.rounding = roundToNearest
	}
	m.hasPlainLoss = config.Propagation == TwoRay || config.Propagation == FreeSpace
	height := m.antennaHeight(field.Position(0, 0)) // of all, for as long as the kernel is used
	m.source = kernel.Source{Path: m.loss.between(height * height), Rounding: m.rounding, Weakest: config.weakest}
	return m
}

// Moving reports whether node is under way at now.
func (m *Medium) Moving(node protocols.Address, now trace.Time) bool {
	return m.field.Moving(node, now)
}

// Signals returns what each node senses of a frame that sender starts now.
// The list is read-only, and valid until the next call.
func (m *Medium) Signals(sender protocols.Address, now trace.Time, power trace.Watts) []Signal {
	if m.config.nakagami.chosen {
		return m.fade(sender, now, power)
	}
	if kept := m.keptFor(sender, now, power); kept != nil {
		return kept.list
	}
	if m.suitsKernel() {
		m.scratch = m.list(m.measureLevel(sender, now, power, math.Inf(1)))
	} else {
		m.scratch = m.measure(sender, now, power)
	}
	m.keep(sender, now, power, m.scratch)
	return m.scratch
}

// measure is Signals for any heights and losses, and for shadowing.
func (m *Medium) measure(sender protocols.Address, now trace.Time, power trace.Watts) []Signal {
	signals, from := m.scratch[:0], m.field.Position(sender, now)
	height := m.antennaHeight(from)
	for _, node := range m.field.Near(sender, now) {
		to := m.field.Position(node, now)
		distanceSquared := from.DistanceSquared(to)
		gain := m.loss.meanGain(distanceSquared, height*m.antennaHeight(to))
		if m.loss.shadowing {
			gain *= math.Pow(10, m.noise.NormFloat64()*m.config.shadowingDB/10)
		}
		if m.losses != nil && (distanceSquared > 0 || m.loss.shadowing) {
			gain *= m.config.systemLoss / m.losses[node]
		}
		if received := power * trace.Watts(gain); received >= m.config.weakest {
			signals = append(signals, Signal{node, m.rounding.Delay(distanceSquared), received})
		}
	}
	return signals
}

func (m *Medium) antennaHeight(at trace.Position) float64 {
	if m.config.Model == simulator.GloMoSim {
		return m.config.antennaHeight
	}
	return at.Z + m.config.antennaHeight
}

// The ways of turning a distance into whole nanoseconds.
var (
	// roundUp keeps a detour from beating the straight line, as in ns-2's floating-point time.
	// Otherwise two nodes that chose the same slot could hear each other in time. So could two on one spot.
	roundUp = kernel.Rounding{Whole: 1}
	// roundToNearest is what GloMoSim does.
	roundToNearest = kernel.Rounding{Fraction: 0.5}
)

// Distance returns how many metres a signal travels in the given time.
func Distance(t trace.Time) float64 { return lightSpeed / 1e9 * float64(t) }
