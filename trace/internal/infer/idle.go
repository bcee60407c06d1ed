package infer

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	// longGap is the least silence from which idle power is measured.
	longGap = 100 * trace.Millisecond
	// usualAirtime is about that of the frame that ends a silence: an RTS, an ARP request or a routing broadcast.
	usualAirtime = trace.Millisecond
	// vaguest is the largest share of itself by which an idle power may be uncertain, and still be used.
	vaguest = 0.3
	// negligiblePower is in watts. An idle power that is certainly lower is taken to be 0.
	negligiblePower = 0.001
)

// silence is a long stretch in which a battery did not change, with the frame that ended it.
// ns-2 bills the idle time together with that frame.
type silence struct {
	length trace.Time
	cost   float64
	next   trace.Time // from that frame to the next that the node sensed; 0 if unknown
}

// itemized is what a line of the old format says that a node had spent, just after it received a frame.
type itemized struct {
	at                      trace.Time
	idle, transmit, receive float64
	frames                  int // how often the battery had been seen to change
}

func (r *Run) noteSilence(m *meter, s silence) {
	if len(r.silences) < enoughSamples {
		r.silences = append(r.silences, s)
	}
	if s.length > m.longest.length {
		m.longest = s
	}
}

// idleBeforeReceptions uses the silences that ended in a packet for the node itself.
func (r *Run) idleBeforeReceptions(l link, receive float64) float64 {
	if math.IsNaN(receive) {
		return math.NaN()
	}
	var idles estimate
	for s, air := range r.explained(l) {
		opening := s.charges[1]
		if s.followsRTS(l) {
			opening, air = s.charges[0], l.rtsTime()
		}
		if opening.gap > longGap { // it began when an unknown frame ended, most likely an ACK
			idles.add(opening.cost-receive*air.Seconds(), opening.gap-l.ackTime(), 0.02)
		}
	}
	return idles.value()
}

// idleFromTimedSilences uses the silences that ended in a frame whose airtime shows in the answer that followed it.
func (r *Run) idleFromTimedSilences(l link, receive float64) float64 {
	if math.IsNaN(receive) {
		return math.NaN()
	}
	var idles estimate
	rts, ack := l.rtsTime(), l.ackTime()
	for _, s := range r.silences {
		var air trace.Time
		switch {
		case !l.withoutRTS && (near(s.next, rts+sifs) || near(s.next, rts+ack+2*sifs)): // its CTS, or the data after the node's own
			air = rts
		case l.withoutRTS && s.next > plcpTime && s.next < unseenAirtime:
			air = s.next - sifs
		default:
			continue
		}
		idles.add(s.cost-receive*air.Seconds(), s.length-ack, 0.02)
	}
	return idles.value()
}

// idleFromTotals divides the old format's idle energy by the time that the other totals leave for it.
func (r *Run) idleFromTotals(p powers) float64 {
	const rounding, powerError = 0.0005, 0.005
	low, high := 0.0, math.Inf(1)
	for _, node := range r.nodes {
		spent := node.meter.spent
		busy := spent.transmit/p.transmit + spent.receive/p.receive
		doubt := powerError*busy + rounding/p.transmit + rounding/p.receive
		if math.IsNaN(busy) { // then it is anything up to a long airtime for each frame
			busy = float64(spent.frames) * unseenAirtime.Seconds() / 2
			doubt = busy
		}
		idling := spent.at.Seconds() - busy
		if idling > 2*doubt {
			low = max(low, (spent.idle-rounding)/(idling+doubt))
			high = min(high, (spent.idle+rounding)/(idling-doubt))
		}
	}
	switch {
	case low == 0 && high < negligiblePower:
		return 0
	case low > high, low < (1-vaguest)*high:
		return math.NaN()
	}
	return roundest(low, high)
}

// idleFromLongestSilence needs no airtime, but a silence that cost far more than any frame could.
// Frames that the trace does not show only add to a cost, so the cheapest silence is the truest.
func (r *Run) idleFromLongestSilence(p powers) float64 {
	ceiling := func(s silence) float64 { return (s.cost + resolution) / (s.length - unseenAirtime).Seconds() }
	var best silence
	for _, id := range r.nodeIDs() {
		s := r.nodes[id].meter.longest
		if s.length > 0 && (best.length == 0 || ceiling(s) < ceiling(best)) {
			best = s
		}
	}
	switch draw := p.highestDraw(); {
	case best.length == 0:
		return math.NaN()
	case ceiling(best) < negligiblePower/10:
		return 0
	case draw*unseenAirtime.Seconds() > vaguest*best.cost:
		return math.NaN()
	default:
		seconds := best.length.Seconds()
		high := best.cost / (seconds - 2*usualAirtime.Seconds())
		return roundest((best.cost-3*draw*usualAirtime.Seconds())/seconds, high)
	}
}
