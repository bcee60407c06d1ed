package radio

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
)

// Lists longer than this are not kept, so that a dense network does not take nodes² memory.
const longestKeptList = 512

// Signal is a frame as one node senses it.
type Signal struct {
	Node  protocols.Address
	Delay trace.Time
	Power trace.Watts
}

// Medium carries frames between the nodes of a field.
type Medium struct {
	config   *Config
	loss     pathLoss
	rounding rounding
	field    *motion.Field
	noise    random.Stream
	still    []stillSignals
	scratch  []Signal
	losses   []float64 // each node's system loss; nil while all have the same
	cutoff   cutoff
}

// stillSignals are a sender's signals at the highest power that it has used, good while no node moves.
type stillSignals struct {
	validFrom trace.Time
	power     trace.Watts
	signals   []Signal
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
	return c.Range(c.weakest*c.Power/c.strongest*trace.Watts(c.leastLoss/c.systemLoss), height)
}

// NewMedium returns the medium over field, which must cover config's Reach.
func NewMedium(config *Config, field *motion.Field, nodes int, noise random.Stream) *Medium {
	m := &Medium{config: config, loss: *config.pathLoss(), field: field, noise: noise, still: make([]stillSignals, nodes)}
	m.cutoff = cutoff{field: field, followsTrace: config.cutoff == newTrace, stored: make([]stored, nodes)}
	m.rounding = roundUp
	if config.Model == simulator.GloMoSim {
		m.rounding = roundToNearest
	}
	for i := range m.still {
		m.still[i].validFrom = -1
	}
	return m
}

// Moving reports whether node is under way at now.
func (m *Medium) Moving(node protocols.Address, now trace.Time) bool {
	return m.field.Moving(node, now)
}

// Signals returns what each node senses of a frame that sender starts now.
// The list is read-only, and valid until the next call.
func (m *Medium) Signals(sender protocols.Address, now trace.Time, power trace.Watts) []Signal {
	stillFrom, kept := m.field.StillFrom(), &m.still[sender]
	repeatable := now >= stillFrom && power >= kept.power && !m.loss.shadowing
	if repeatable && kept.validFrom >= stillFrom && power == kept.power {
		return kept.signals
	}
	if m.loss.shadowing || !m.field.Level() || m.losses != nil {
		m.scratch = m.measure(sender, now, power)
	} else {
		m.scratch = m.measureLevel(sender, now, power)
	}
	if repeatable && len(m.scratch) <= longestKeptList {
		kept.validFrom, kept.power, kept.signals = now, power, append(kept.signals[:0], m.scratch...)
	}
	return m.scratch
}

func (m *Medium) measure(sender protocols.Address, now trace.Time, power trace.Watts) []Signal {
	signals, from, height := m.scratch[:0], m.field.Position(sender, now), m.antennaHeight(sender, now)
	for _, node := range m.field.Near(sender, now) {
		distanceSquared := from.DistanceSquared(m.field.Position(node, now))
		gain := m.loss.meanGain(distanceSquared, height*m.antennaHeight(node, now))
		if m.loss.shadowing {
			gain *= math.Pow(10, m.noise.NormFloat64()*m.config.shadowingDB/10)
		}
		if m.losses != nil && (distanceSquared > 0 || m.loss.shadowing) {
			gain *= m.config.systemLoss / m.losses[node]
		}
		if received := power * trace.Watts(gain); received >= m.config.weakest {
			signals = append(signals, Signal{node, m.rounding.delay(distanceSquared), received})
		}
	}
	return signals
}

// measureLevel is measure for the usual case: no shadowing, and all antennas at one height.
func (m *Medium) measureLevel(sender protocols.Address, now trace.Time, power trace.Watts) []Signal {
	near, courses := m.field.Near(sender, now), m.field.Courses(now)
	fromX, fromY := courses[sender].At(now)
	height, weakest := m.antennaHeight(sender, now), m.config.weakest
	signals, sensed, path := slices.Grow(m.scratch[:0], len(near))[:len(near)], 0, m.loss.between(height*height)
	for _, node := range near {
		x, y := courses[node].At(now)
		distanceSquared := float64((fromX-x)*(fromX-x)) + float64((fromY-y)*(fromY-y))
		if received := power * trace.Watts(path.gain(distanceSquared)); received >= weakest {
			signals[sensed] = Signal{node, m.rounding.delay(distanceSquared), received}
			sensed++
		}
	}
	return signals[:sensed]
}

func (m *Medium) antennaHeight(node protocols.Address, now trace.Time) float64 {
	if m.config.Model == simulator.GloMoSim {
		return m.config.antennaHeight
	}
	return m.field.Position(node, now).Z + m.config.antennaHeight
}

// rounding turns a distance into whole nanoseconds: it adds a fraction, cuts the sum, and adds a whole.
type rounding struct {
	fraction float64
	whole    trace.Time
}

var (
	// roundUp keeps a detour from beating the straight line, as in ns-2's floating-point time.
	// Otherwise two nodes that chose the same slot could hear each other in time. So could two on one spot.
	roundUp = rounding{whole: 1}
	// roundToNearest is what GloMoSim does.
	roundToNearest = rounding{fraction: 0.5}
)

func (r rounding) delay(distanceSquared float64) trace.Time {
	// The last factor gives the float just below, so that rounding up is math.Ceil in half the time.
	nanoseconds := float64(float64(math.Sqrt(distanceSquared)*(1e9/lightSpeed)) * (1 - 0x1p-53))
	return trace.Time(nanoseconds+r.fraction) + r.whole
}

// Distance returns how many metres a signal travels in the given time.
func Distance(t trace.Time) float64 { return lightSpeed / 1e9 * float64(t) }
