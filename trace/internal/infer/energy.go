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
	// longGap is the least silence from which idle power is measured.
	longGap = 100 * trace.Millisecond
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
	changedAt     trace.Time
	diedAt        trace.Time
	charges       [2]charge // the last but one, and the last
}

// reception is a packet that reached a router or agent, with the charges around it.
type reception struct {
	charges [2]charge
	airtime trace.Time // from the last charge
	size    int32
	unicast bool
	ackCost float64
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
	}
	m.read(e.Time, e.Energy.Left, e.Kind == trace.Metered)
}

// RecordReadings implements [trace.ReadingSink].
func (r *Run) RecordReadings(readings []trace.Reading) {
	for _, reading := range readings {
		r.last = max(r.last, reading.Time)
		r.node(reading.Node).meter.read(reading.Time, reading.Left, true)
	}
}

func (m *meter) read(at trace.Time, left trace.Joules, isCharge bool) {
	now := reading{at, float64(left)}
	if !m.fitted {
		m.fitted, m.first, m.firstIsCharge, m.left = true, now, isCharge && at > 0, left
	}
	if isCharge {
		m.charges[0], m.charges[1] = m.charges[1], charge{now, float64(m.left - left), at - m.changedAt}
	}
	if isCharge || left != m.left {
		m.changedAt = at
	}
	if m.left = left; left == 0 && m.diedAt == 0 {
		m.diedAt = at
	}
}

func (r *Run) sampleReception(m *meter, e *trace.Event) {
	unicast := e.Link.Receiver != trace.Broadcast
	// Floods come first and must not crowd out unicasts, which alone show the transmit power.
	if room := enoughSamples - len(r.receptions); room > enoughSamples/2 || room > 0 && unicast {
		r.receptions = append(r.receptions, reception{charges: m.charges, airtime: e.Time - linkDelay - m.charges[1].at,
			size: e.Packet.Size, unicast: unicast, ackCost: m.charges[1].left - float64(e.Energy.Left)})
	}
}

// powers are in watts, and NaN where the trace does not show them.
type powers struct{ transmit, receive, idle float64 }

// estimate gathers the samples of one power, each a cost over a span.
type estimate struct{ watts, errors []float64 }

func (s *estimate) add(joules float64, span trace.Time, relativeError float64) {
	watts := joules / span.Seconds()
	s.watts, s.errors = append(s.watts, watts), append(s.errors, resolution/span.Seconds()+math.Abs(watts)*relativeError)
}

// value averages the samples near the median, which leaves out those that hide a frame of the node's own.
func (s *estimate) value() float64 {
	if len(s.watts) < 3 {
		return math.NaN()
	}
	middle, tolerance := median(s.watts), median(s.errors)
	var sum, count float64
	for _, watts := range s.watts {
		if math.Abs(watts-middle) <= 2*tolerance {
			sum, count = sum+watts, count+1
		}
	}
	if 3*count < float64(len(s.watts)) {
		return math.NaN()
	}
	tolerance = max(tolerance*min(1, max(0.25, 2/math.Sqrt(count))), math.Abs(middle)/400)
	return max(0, roundest(sum/count-tolerance, sum/count+tolerance))
}

// powers solves for the three draws. Each depends a little on the others, so it goes round more than once.
func (r *Run) powers(l link) powers {
	basic := l.basicOrDefault()
	rts, ack := airtime(rtsSize, basic), airtime(ackSize, basic)
	var p powers
	for range 3 {
		idle, receive := orZero(p.idle), orZero(p.receive)
		var transmits, receives, receivesAfterGap, idles estimate
		for _, s := range r.receptions {
			rate, opening, frame := basic, s.charges[1], s.charges[1]
			if s.unicast {
				rate = l.data
			}
			air, explained := s.airtimeAt(rate)
			if !explained {
				continue
			}
			openingAir := air
			if s.unicast { // the ACK has been paid for by the time that the packet goes up
				transmits.add(s.ackCost-idle*sifs.Seconds(), ack, 0)
			}
			switch {
			case s.unicast && near(frame.at-s.charges[0].at, rts+ack+2*sifs): // our CTS, between the two, cost what the ACK did
				receives.add(frame.cost-s.ackCost-idle*sifs.Seconds(), air, 0)
				opening, openingAir = s.charges[0], rts
			case idle == 0 && (!s.unicast || l.withoutRTS):
				receivesAfterGap.add(frame.cost, air, 0)
			}
			if opening.gap > longGap { // it began when an unknown frame ended, most likely an ACK
				idles.add(opening.cost-receive*openingAir.Seconds(), opening.gap-ack, 0.02)
			}
		}
		if p = (powers{transmits.value(), receives.value(), idles.value()}); math.IsNaN(p.receive) {
			p.receive = receivesAfterGap.value() // these agree only if idling is free
		}
	}
	return p
}

// airtimeAt returns the packet's exact airtime, and whether the last charge was for its own frame.
func (s *reception) airtimeAt(rate trace.BitRate) (air trace.Time, explained bool) {
	for _, hidden := range []int32{0, ipHeaderSize} { // DSR takes the header off before the agent's line
		if rate > 0 && near(s.airtime, airtime(s.size+hidden+macSize, rate)) {
			return airtime(s.size+hidden+macSize, rate), true
		}
	}
	return 0, false
}

func near(a, b trace.Time) bool { return max(a-b, b-a) <= flight+trace.Microsecond }

func orZero(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// startRange bounds the battery that the node began with.
func (m *meter) startRange(p powers) (low, high float64) {
	idled := orZero(p.idle) * m.first.at.Seconds()
	switch draw := max(1, orZero(p.transmit), orZero(p.receive)); {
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
	common, each := r.batteries(r.powers(r.rates.infer()))
	for _, id := range r.nodeIDs() {
		if m := &r.nodes[id].meter; m.fitted {
			events = append(events, trace.Event{Time: r.last, Kind: trace.Metered, Node: id,
				Energy: trace.Energy{Level: trace.LeftOnly, Left: m.left, Initial: max(common, each[id])}})
		}
	}
	return events, common
}
