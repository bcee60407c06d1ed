package link

import (
	"cmp"
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

var (
	redOverflow = trace.Quirk{Name: "red-overflow", Fatal: true,
		Effect: "RED's average overflows, since its automatic q_weight_ is never worked out on a wireless node"}
	redReset = trace.Quirk{Name: "red-reset", Fatal: true, Effect: "a RED queue is reset with no range between its thresholds"}
	takeBack = trace.Quirk{Name: "red-take-back", Fatal: true,
		Effect: "a link breaks, and the router asks a RED queue for its packets"}
)

// red is Random Early Detection (Floyd and Jacobson, 1993), as ns-2 runs it on a wireless node.
type red struct {
	*redConfig
	clock      *clock.Clock
	recorder   *record.Recorder
	draws      random.Stream
	packetRate float64 // of packets of the mean size

	isSetUp   bool
	low, high float64 // the thresholds in use, in the queue's unit
	average   float64
	bytes     int // that wait
	emptiedAt trace.Time

	atRisk            bool // the last arrival was
	count, countBytes int  // the arrivals since the last drop, or since they came to be at risk
}

// StartRED readies the queue, if it is RED.
func (l *Layer) StartRED(rate trace.BitRate, streams random.Streams) {
	c := l.queue.redConfig
	if c == nil {
		return
	}
	q := &red{redConfig: c, clock: l.clock, recorder: l.recorder, draws: streams(random.Drops, int(l.address)),
		packetRate: float64(rate) / float64(8*c.meanSize), low: c.idleMin, high: c.idleMax}
	if !c.quirks {
		q.reset()
	}
	l.queue.red = q
}

// reset is also what sets up the thresholds in ns-2.
func (q *red) reset() {
	q.low, q.high = q.min, cmp.Or(q.max, 3*q.min)
	crashes := q.quirks && q.high == 0 && q.gentle
	if crashes {
		q.recorder.Quirk(redReset)
	}
	if crashes || !q.quirks {
		q.low, q.high = q.thresholds(q.packetRate)
	}
	if q.inBytes {
		q.low, q.high = q.low*float64(q.meanSize), q.high*float64(q.meanSize)
	}
	q.isSetUp, q.average, q.atRisk, q.count, q.countBytes = true, 0, false, 0, 0
}

// admits decides on an arrival of so many bytes, given the packets that wait and the queue's limit.
func (q *red) admits(size, waiting, limit int) bool {
	length := waiting
	if q.inBytes {
		length, limit = q.bytes, limit*q.meanSize
	}
	q.updateAverage(float64(length))
	q.count, q.countBytes = q.count+1, q.countBytes+size

	wasAtRisk, dropped := q.atRisk, false
	switch {
	case q.average < q.low || length <= 1:
		q.atRisk = false
	case !q.lenient && q.average >= q.certainFrom():
		dropped = true
	case !wasAtRisk:
		q.atRisk, q.count, q.countBytes = true, 1, size
	default:
		dropped = q.draws.Float64() <= q.chance(size)
	}
	if dropped || length >= limit {
		q.count, q.countBytes = 0, 0
		return false
	}
	q.bytes += size
	return true
}

func (q *red) left(size int) {
	if q.bytes -= size; q.bytes == 0 {
		q.emptiedAt = q.clock.Now()
	}
}

func (q *red) updateAverage(length float64) {
	weight := q.weight
	if !q.quirks && weight <= 0 {
		weight = automaticWeight(q.packetRate)
	}
	if !q.quirks && length == 0 { // as if packets had found the queue empty all the while
		q.average *= math.Pow(1-weight, (q.clock.Now()-q.emptiedAt).Seconds()*q.packetRate)
		q.emptiedAt = q.clock.Now()
	}
	if math.IsInf(q.average, 0) {
		return
	}
	if q.average = q.average*(1-weight) + weight*length; math.IsInf(q.average, 0) {
		q.recorder.Quirk(redOverflow)
	}
}

// certainFrom returns the average from which the probability is 1.
func (q *red) certainFrom() float64 {
	if q.gentle {
		return 2 * q.high
	}
	return q.high
}

// probability is the share of packets to drop at the present average.
func (q *red) probability() float64 {
	atHigh := 1 / q.oneIn
	switch {
	case !q.gentle && q.average >= q.high:
		return 1
	case !q.isSetUp:
		return 0
	case q.average >= q.high:
		return min(1, atHigh+(1-atHigh)*(q.average-q.high)/q.high)
	}
	return atHigh * (q.average - q.low) / (q.high - q.low)
}

// chance spreads the drops evenly: it grows with the arrivals since the last.
func (q *red) chance(size int) float64 {
	p, count := q.probability(), float64(q.count)
	if q.scalesBySize {
		count = float64(q.countBytes / q.meanSize)
	}
	certainAt := 1.0
	if q.waits {
		certainAt = 2
	}
	switch {
	case q.waits && count*p < 1:
		return 0
	case count*p >= certainAt:
		return 1
	}
	if p /= certainAt - count*p; q.scalesBySize && p < 1 {
		p *= float64(size) / float64(q.meanSize)
	}
	return p
}
