package infer

import (
	"iter"
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

// enoughACKs bounds the receptions at which every node is looked at for the ACK that it overheard.
const enoughACKs = 500

// reception is a packet that reached a router or agent, with the charges around it.
type reception struct {
	charges [2]charge
	airtime trace.Time // from the last charge
	size    int32
	unicast bool
	ackCost float64
}

func (r *Run) sampleReception(m *meter, e *trace.Event) {
	unicast := e.Link.Receiver != trace.Broadcast
	// Floods come first and must not crowd out unicasts, which alone show the transmit power.
	if room := enoughSamples - len(r.receptions); room > enoughSamples/2 || room > 0 && unicast {
		r.receptions = append(r.receptions, reception{charges: m.charges, airtime: e.Time - linkDelay - m.charges[1].at,
			size: e.Packet.Size, unicast: unicast, ackCost: m.charges[1].left - float64(e.Energy.Left)})
	}
	if unicast && r.unicasts < enoughACKs {
		r.unicasts++
		r.sampleOverheardACK(m.charges[1].at, e.Time-linkDelay+sifs)
	}
}

// sampleOverheardACK looks for a node that sensed both a data frame and its ACK, and so was idle only for the SIFS between.
func (r *Run) sampleOverheardACK(frameAt, ackAt trace.Time) {
	for _, node := range r.inOrder {
		frame, ack := node.meter.charges[0], node.meter.charges[1]
		if near(frame.at, frameAt) && near(ack.at, ackAt) && ack.left > 0 {
			r.overheardACKs = append(r.overheardACKs, ack.cost)
			return
		}
	}
}

// powers are in watts, and NaN where the trace does not show them.
type powers struct{ transmit, receive, idle float64 }

// highestDraw bounds what a radio draws while it is busy.
func (p powers) highestDraw() float64 {
	const sensorDraw = 0.1
	if most := max(p.transmit, p.receive); most < sensorDraw { // which is false if either is unknown
		return 2 * most
	}
	return max(1, orZero(p.transmit), orZero(p.receive))
}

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
	if r.wpanBills != nil {
		return r.wpanBills.powers()
	}
	p := powers{math.NaN(), math.NaN(), math.NaN()}
	for range 4 {
		p.transmit = r.transmitPower(l, orZero(p.idle))
		p.receive = r.receivePower(l, p.idle)
		p.idle = firstKnown(r.idleBeforeReceptions(l, p.receive), r.idleFromTimedSilences(l, p.receive),
			r.idleFromTotals(p), r.idleFromLongestSilence(p))
	}
	return p
}

// explained yields the receptions whose last charge was for their own frame, with its exact airtime.
func (r *Run) explained(l link) iter.Seq2[*reception, trace.Time] {
	return func(yield func(*reception, trace.Time) bool) {
		for i := range r.receptions {
			s, rate := &r.receptions[i], l.basicOrDefault()
			if s.unicast {
				rate = l.data
			}
			if air, found := s.airtimeAt(rate); found && !yield(s, air) {
				return
			}
		}
	}
}

// followsRTS reports whether the charge before the frame's was for its RTS. An ACK and 16 slots of backoff take as long.
func (s *reception) followsRTS(l link) bool {
	return s.unicast && !l.withoutRTS && near(s.charges[1].at-s.charges[0].at, l.rtsTime()+l.ackTime()+2*sifs)
}

// transmitPower goes by the ACK, which has been paid for by the time that a unicast goes up.
func (r *Run) transmitPower(l link, idle float64) float64 {
	var acks estimate
	for s := range r.explained(l) {
		if s.unicast {
			acks.add(s.ackCost-idle*sifs.Seconds(), l.ackTime(), 0)
		}
	}
	return acks.value()
}

// receivePower goes by frames before which the idle time is known, or cost next to nothing.
func (r *Run) receivePower(l link, idle float64) float64 {
	const negligibleShare = 0.002
	var afterCTS, afterGap, overheard estimate
	idleInSIFS := orZero(idle) * sifs.Seconds()
	for s, air := range r.explained(l) {
		switch frame := s.charges[1]; {
		case s.followsRTS(l): // the node's CTS, between the two, cost what its ACK did
			afterCTS.add(frame.cost-s.ackCost-idleInSIFS, air, 0)
		case s.unicast && !l.withoutRTS:
		case idle*frame.gap.Seconds() < negligibleShare*frame.cost: // which is false too if idle is unknown
			afterGap.add(frame.cost, air, 0)
		}
	}
	for _, cost := range r.overheardACKs {
		overheard.add(cost-idleInSIFS, l.ackTime(), 0)
	}
	if l.data == 0 { // the length of an ACK is unknown too
		return afterGap.value()
	}
	return firstKnown(afterCTS.value(), overheard.value(), afterGap.value())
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

func near(a, b trace.Time) bool { return closeTo(a, b, flight+trace.Microsecond) }

func orZero(x float64) float64 { return firstKnown(x, 0) }

func firstKnown(values ...float64) float64 {
	for _, value := range values {
		if !math.IsNaN(value) {
			return value
		}
	}
	return math.NaN()
}
