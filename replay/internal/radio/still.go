package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/trace"
)

// Lists longer than this are not kept, so that a dense network does not take nodes² memory.
const longestKeptList = 512

// stillSignals are a sender's signals at the highest power that it has used, good while no node moves.
type stillSignals struct {
	since   trace.Time
	edition int // of the field's index; 0 if nothing is kept
	power   trace.Watts
	list    []Signal
	spread  kernel.Measurement
	laidOut bool // spread is up to date with list
}

// keptFor returns the signals that were kept for such a frame, or nil.
func (m *Medium) keptFor(sender protocols.Address, now trace.Time, power trace.Watts) *stillSignals {
	kept := &m.still[sender]
	if kept.power != power || kept.since < m.field.StillFrom() || kept.edition != m.field.Edition(now) {
		return nil
	}
	return kept
}

// keep saves a frame's signals, if the next frame will have the same.
func (m *Medium) keep(sender protocols.Address, now trace.Time, power trace.Watts, signals []Signal) {
	kept := &m.still[sender]
	if now < m.field.StillFrom() || power < kept.power || m.loss.shadowing || len(signals) > longestKeptList {
		return
	}
	kept.since, kept.edition, kept.power = now, m.field.Edition(now), power
	kept.list, kept.laidOut = append(kept.list[:0], signals...), false
}

func (m *Medium) keptSpread(kept *stillSignals, sender protocols.Address, now trace.Time) *kernel.Measurement {
	if !kept.laidOut {
		m.layOut(&kept.spread, kept.list, sender, now, math.Inf(1))
		kept.laidOut = true
	}
	return &kept.spread
}
