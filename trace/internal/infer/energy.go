package infer

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	// resolution is the last digit of a reading; itemizedError is the rounding of the four totals together.
	resolution    = 1e-6
	itemizedError = 0.0021
	// unseenAirtime bounds the frames that a node can have paid for up to its first reading.
	unseenAirtime = 20 * trace.Millisecond
)

type reading struct {
	at   trace.Time
	left float64
}

// charge is an N line: the first bit of a frame, and what it cost together with the gap before it.
type charge struct {
	reading
	cost float64
	gap  trace.Time // since the previous change of energy
}

// meter follows one node's battery.
type meter struct {
	fitted, mains bool
	first         reading
	firstIsCharge bool
	itemizedStart float64 // left plus spent; 0 if no line itemizes them
	left          trace.Joules
	changes       int
	changedAt     trace.Time
	seenAt        trace.Time
	diedAt        trace.Time
	spent         itemized
	longest       silence
	charges       [2]charge // the last but one, and the last
}

func (r *Run) observeEnergy(m *meter, e *trace.Event) {
	if e.Energy.Level == trace.NoBattery {
		m.mains = m.mains || e.Layer != 0
		return
	}
	if m.itemizedStart == 0 && e.Energy.Level >= trace.Itemized && e.Energy.Left > 0 {
		m.itemizedStart = float64(e.Energy.Left + e.Energy.Idle + e.Energy.Sleep + e.Energy.Transmit + e.Energy.Receive)
	}
	if e.Kind == trace.Receive && e.Layer != trace.MAC && e.Link.EtherType != 0 && e.Energy.Left > 0 {
		r.sampleReception(m, e)
		if energy := &e.Energy; energy.Level >= trace.Itemized {
			m.spent = itemized{e.Time, float64(energy.Idle), float64(energy.Transmit), float64(energy.Receive), m.changes}
		}
	}
	r.read(m, e.Time, e.Energy.Left, e.Kind == trace.Metered)
	if r.wpanBills != nil && e.Kind == trace.Metered {
		r.wpanBills.observeCharge(e.Node, e.Time, float64(e.Energy.Left))
	}
}

// RecordReadings implements [trace.ReadingSink].
func (r *Run) RecordReadings(readings []trace.Reading) {
	for _, reading := range readings {
		r.last = max(r.last, reading.Time)
		r.read(&r.node(reading.Node).meter, reading.Time, reading.Left, true)
		if r.wpanBills != nil {
			r.wpanBills.observeCharge(reading.Node, reading.Time, float64(reading.Left))
		}
	}
}

func (r *Run) read(m *meter, at trace.Time, left trace.Joules, isCharge bool) {
	now := reading{at, float64(left)}
	if !m.fitted {
		m.fitted, m.first, m.firstIsCharge, m.left = true, now, isCharge && at > 0, left
		if isCharge { // what that frame cost is unknown
			m.changedAt = at
		}
	}
	cost, gap := float64(m.left-left), at-m.changedAt
	if cost != 0 {
		m.changes++
	}
	switch last := &m.charges[1]; {
	case isCharge:
		if last.gap > longGap && last.left > 0 {
			r.noteSilence(m, silence{last.gap, last.cost, at - last.at})
		}
		m.charges[0], m.charges[1], m.changedAt = *last, charge{now, cost, gap}, at
	case cost != 0:
		if gap > longGap && at-m.seenAt < unseenAirtime && left > 0 { // the node's own frame has just ended a silence
			r.noteSilence(m, silence{length: gap, cost: cost})
		}
		m.changedAt = at
	}
	m.left, m.seenAt = left, at
	if left == 0 && m.diedAt == 0 {
		m.diedAt = at
	}
}

// startRange bounds the battery that the node began with.
func (m *meter) startRange(p powers) (low, high float64) {
	idled := orZero(p.idle) * m.first.at.Seconds()
	switch draw := p.highestDraw(); {
	case m.first.at == 0 && !m.firstIsCharge:
		return m.first.left, m.first.left
	case m.itemizedStart != 0:
		return max(m.first.left, m.itemizedStart-itemizedError), max(m.first.left, m.itemizedStart+itemizedError)
	case m.firstIsCharge:
		return m.first.left + 0.95*idled, m.first.left + 1.05*idled + draw*unseenAirtime.Seconds()
	default: // idle time is not charged before the first frame
		return m.first.left, m.first.left + 1.05*idled + draw*unseenAirtime.Seconds()
	}
}

// batteries returns the battery that all nodes began with, or else each node's own.
func (r *Run) batteries(p powers) (common trace.Joules, each map[trace.NodeID]trace.Joules) {
	low, high, allFitted := 0.0, math.Inf(1), true
	each = map[trace.NodeID]trace.Joules{}
	for id, node := range r.nodes {
		m := &node.meter
		if !m.fitted {
			allFitted = allFitted && !m.mains
			continue
		}
		nodeLow, nodeHigh := m.startRange(p)
		low, high = max(low, nodeLow), min(high, nodeHigh)
		each[id] = trace.Joules(max(resolution, roundest(nodeLow, nodeHigh)))
	}
	if len(each) == 0 || low > high || !allFitted {
		return 0, each
	}
	return trace.Joules(max(resolution, roundest(low, high))), nil
}

// FinalReadings returns a last event for each battery, which adds what it held at the start.
func (r *Run) FinalReadings() (events []trace.Event, common trace.Joules) {
	common, each := r.batteries(r.powers(r.link()))
	for _, id := range r.nodeIDs() {
		if m := &r.nodes[id].meter; m.fitted {
			events = append(events, trace.Event{Time: r.last, Kind: trace.Metered, Node: id,
				Energy: trace.Energy{Level: trace.LeftOnly, Left: m.left, Initial: max(common, each[id])}})
		}
	}
	return events, common
}
