package tcp

import "github.com/nsreplay/nsreplay/trace"

// vegas steers the window by how many segments seem to wait in queues (Brakmo and Peterson, 1995).
// Its times are exact, and in seconds.
type vegas struct {
	*Sender
	limits trace.VegasThresholds
	sent   sendLog

	answered     bool    // any ack has come
	base         float64 // the round trip with empty queues
	mean, spread float64 // of the round trips
	fineTimeout  float64

	// A round lasts until the segment that was next at its start is acknowledged.
	marker     int64
	roundStart trace.Time
	sum        float64
	samples    int
	doubles    bool    // slow start grows in every second round only
	step       float64 // what each new ack adds to the window

	target       float64 // the window once a loss is repaired
	cutAt        trace.Time
	checks       int // new acks that are still to look for another loss
	afterTimeout bool
}

const leastVegasWindow = 2

func (v *vegas) receive(ack int64) {
	if !v.answered {
		first := v.since(v.sent.opening)
		v.answered, v.base, v.mean, v.spread, v.fineTimeout = true, first, first, first/4, 1.5*first
	}
	if ack > v.acked {
		v.advance(ack)
	} else if ack == v.acked {
		v.countDuplicate()
	}
	if v.duplicates == 0 || v.duplicates >= v.config.duplicateAcks {
		v.fillWindow(v.burst())
	}
}

func (v *vegas) noteSent(seq int64) {
	if seq == 0 && v.config.quirks {
		if v.cutAt > 0 { // ns-2 counts time from segment 0, and does not move what it has noted when it resends that
			v.cutAt += v.clock.Now() - v.sent.opening
		}
		v.sent.open(v.clock.Now(), int64(v.own.Window))
	} else if seq == 0 {
		v.sent.open(v.clock.Now(), endless)
	}
	v.sent.note(seq, v.clock.Now())
}

func (v *vegas) since(then trace.Time) float64 { return (v.clock.Now() - then).Seconds() }

func (v *vegas) advance(ack int64) {
	if v.acked == 0 {
		v.congestion = float64(v.own.InitialWindow)
	}
	if v.duplicates > v.config.duplicateAcks && v.congestion > v.target {
		v.congestion, v.threshold = v.target, leastVegasWindow
	}
	before := v.acked
	v.acknowledge(ack)
	if ack >= v.marker {
		v.endRound()
	}
	v.grow()

	sending := v.sent.of(ack)
	v.sent.forget(before+1, ack)
	if sending.count == 1 && sending.at != v.sent.opening {
		v.sample(v.since(sending.at))
	}
	if v.checks == 0 || !v.isOverdue() {
		v.checks = 0
		return
	}
	v.checks--
	v.duplicates = v.config.duplicateAcks
	v.transmit(ack + 1)
}

func (v *vegas) endRound() {
	roundTrip := v.since(max(v.roundStart, v.sent.opening))
	if v.samples > 0 {
		roundTrip = v.sum / float64(v.samples)
	}
	if carried := float64(v.next - v.marker); roundTrip > 0 {
		if roundTrip < v.base || carried <= 1 {
			v.base = roundTrip
		}
		expected, actual := float64(v.next-v.acked)/v.base, carried/roundTrip
		v.steer(int((expected-actual)*v.base + 0.5))
	}
	v.marker, v.roundStart, v.sum, v.samples = v.next, v.clock.Now(), 0, 0
}

// steer takes the segments that seem to have waited in queues in the last round.
func (v *vegas) steer(backlog int) {
	inSlowStart := v.congestion < float64(v.threshold)
	if inSlowStart {
		v.doubles = !v.doubles
	}
	v.step = 0
	switch {
	case inSlowStart && !v.doubles:
	case inSlowStart && backlog > v.limits.Gamma:
		v.congestion, v.threshold = max(leastVegasWindow, v.congestion-v.congestion/8), leastVegasWindow
	case inSlowStart:
		v.step = 1
	case backlog > v.limits.Beta:
		v.congestion = max(leastVegasWindow, v.congestion-1)
	case backlog < v.limits.Alpha:
		v.step = 1 / v.congestion
	}
}

func (v *vegas) grow() {
	const mostUnused = 2 // segments of the window
	if v.step == 1 && v.congestion >= float64(v.threshold) {
		v.step = 0
	}
	if v.congestion-float64(v.next-v.acked) <= mostUnused {
		v.congestion += v.step
	}
	v.capWindow()
}

func (v *vegas) sample(roundTrip float64) {
	v.sum, v.samples = v.sum+roundTrip, v.samples+1
	if roundTrip <= 0 {
		return
	}
	miss := roundTrip - v.mean
	v.base = min(v.base, roundTrip)
	v.mean += miss / 8
	v.spread += (max(miss, -miss) - v.spread) / 4
	v.fineTimeout = 17.0 / 16 * (v.mean + 2*v.spread)
}

// isOverdue reports whether the first segment that is not acknowledged was sent a fine timeout ago.
func (v *vegas) isOverdue() bool {
	sending := v.sent.of(v.acked + 1)
	if sending.count == 0 && !v.config.quirks { // the quirk vegas-unsent
		return false
	}
	return v.since(v.sent.timeOf(sending)) >= v.fineTimeout
}

func (v *vegas) countDuplicate() {
	v.duplicates++
	switch limit := v.config.duplicateAcks; {
	case v.duplicates == limit || v.isOverdue():
		if v.acked > v.lossEnd || !v.afterTimeout {
			v.retransmitFast()
		}
	case v.duplicates > limit:
		v.congestion++
	}
}

func (v *vegas) retransmitFast() {
	sending := v.sent.of(v.acked + 1)
	wasResent := sending.count > 1
	v.afterTimeout, v.lossEnd, v.checks = false, v.highest, int(min(2, v.next-v.acked))
	if wasResent {
		v.fineTimeout *= 2
	} else {
		v.fineTimeout += v.fineTimeout / 8
	}
	if sending.count > 0 && sending.at > max(v.cutAt, v.sent.opening) { // one cut for each window of data
		v.target = float64(cutWindow(int(v.window()), wasResent))
		v.congestion, v.cutAt = v.target+float64(v.duplicates), v.clock.Now()
	}
	v.roundTrip.timing = false
	v.roundTrip.backOff()
	v.restartTimer()
	v.transmit(v.acked + 1)
	if sending.count == 1 {
		v.duplicates = v.config.duplicateAcks
	}
}

func cutWindow(window int, wasResent bool) int {
	switch {
	case window <= 3:
		return leastVegasWindow
	case wasResent:
		return window / 2
	}
	return window - window/4
}

func (v *vegas) timeOut() {
	if v.acked == v.highest && !v.config.restartAfterIdle {
		return
	}
	v.lowerThreshold()
	v.roundTrip.backOff()
	v.congestion, v.target, v.cutAt = leastVegasWindow, 0, v.clock.Now()
	v.duplicates, v.afterTimeout = 0, true
	v.goBack(endless) // whatever maxburst_ is
}
