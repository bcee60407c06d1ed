package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/trace"
)

// Arrangement returns a number that changes whenever a node's place does.
func (m *Medium) Arrangement() int { return m.field.Arrangement() }

// Place returns where the kernels keep node's data.
func (m *Medium) Place(node protocols.Address) kernel.Place { return m.field.Place(node) }

// suitsKernel reports whether a signal's power depends on the distance alone, as [kernel.Measure] has it.
func (m *Medium) suitsKernel() bool { return m.hasPlainLoss && m.field.Level() && m.losses == nil }

// spread is Signals, laid out for the kernels. The outlying nodes are further than halfSide from the sender along an axis.
func (m *Medium) spread(sender protocols.Address, now trace.Time, power trace.Watts, halfSide float64) *kernel.Measurement {
	mayRepeat := now >= m.field.StillFrom() && math.IsInf(halfSide, 1)
	if mayRepeat {
		if kept := m.keptFor(sender, now, power); kept != nil {
			return m.keptSpread(kept, sender, now)
		}
	}
	if m.suitsKernel() && !mayRepeat {
		return m.measureLevel(sender, now, power, halfSide)
	}
	m.layOut(&m.measured, m.Signals(sender, now, power), sender, now, halfSide)
	return &m.measured
}

// measureLevel is spread for a medium that suits the kernel.
func (m *Medium) measureLevel(sender protocols.Address, now trace.Time, power trace.Watts, halfSide float64) *kernel.Measurement {
	near, source := m.field.NearBlocks(sender, now), &m.source
	from := m.field.Position(sender, now)
	source.Now, source.Node, source.X, source.Y = now, int64(sender), from.X, from.Y
	source.Power, source.HalfSide = power, halfSide
	kernel.Measure(source, m.field.Courses(now), near, &m.measured)
	return &m.measured
}

// layOut sets measured to a frame's signals.
func (m *Medium) layOut(measured *kernel.Measurement, signals []Signal, sender protocols.Address, now trace.Time, halfSide float64) {
	measured.Clear()
	from, isBounded := m.field.Position(sender, now), !math.IsInf(halfSide, 1)
	for _, signal := range signals {
		entry := measured.Append(m.field.Place(signal.Node), signal.Power, signal.Delay)
		if !isBounded {
			continue
		}
		if at := m.field.Position(signal.Node, now); math.Abs(at.X-from.X) > halfSide || math.Abs(at.Y-from.Y) > halfSide {
			measured.Outlying.Add(entry)
		}
	}
}

// list returns the signals of a measurement, in order of place.
func (m *Medium) list(measured *kernel.Measurement) []Signal {
	signals := m.scratch[:0]
	for entry := range measured.Reached.All() {
		power, delay := measured.Signal(entry)
		signals = append(signals, Signal{m.field.NodeAt(measured.Place(entry)), delay, power})
	}
	return signals
}
