package infer

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	// metresPerNanosecond is ns-2's speed of light.
	metresPerNanosecond = 0.3
	// agreement is how many metres apart two measurements of one distance may be, with all times rounded to 1 ns.
	agreement = 0.7
	// farthest is the longest flight that is believed, in metres. A slot is 6,000.
	farthest = 1500
	// farthestUnicast is where ns-2's wait for a CTS or an ACK runs out.
	farthestUnicast = 600
)

func metresOf(t trace.Time) float64 { return float64(t) * metresPerNanosecond }

func flightOf(metres float64) trace.Time { return trace.Time(math.Round(metres / metresPerNanosecond)) }

// A transmission is a frame between known nodes, with what its times say of their distances.
type transmission struct {
	*frame
	from *site
	to   []receiver
	// start is when the first bit left: exactly, if nearest is known.
	start, airtime trace.Time
	// timed is the distance to the first receiver, if the frame's own times give one. Without a MAC line, that holds
	// only if the medium was idle. nearest is that distance as finally settled. Both are NaN if unknown.
	timed, nearest float64
}

type receiver struct {
	*site
	beyond float64 // metres further from the sender than the first receiver
	link   *measuredLink
}

func (t *transmission) pair(r receiver) pair { return pair{t.from, r.site, t.start} }

func (t *transmission) wasHeardBy(node *site) bool {
	return slices.ContainsFunc(t.to, func(r receiver) bool { return r.site == node })
}

func (t *transmission) settle(nearest float64) {
	t.nearest = nearest
	t.start = t.arrived - t.airtime - flightOf(nearest)
}

// waitedWholeMicroseconds reports whether a settled frame met an idle medium, whatever the MAC's slot and DIFS are.
func (t *transmission) waitedWholeMicroseconds() bool {
	const rounding = 3 * trace.Nanosecond
	wait := t.start - t.sent
	return t.cue == handedDown && wait > 0 && wait < firstWait && (wait+rounding)%trace.Microsecond <= 2*rounding
}

func (l link) airtimeOf(f *frame) trace.Time {
	if l.symbol > 0 { // it would only date the frame, and nodes move little in that time
		return 0
	}
	if f.broadcast {
		return airtime(f.size, l.basicOrDefault())
	}
	return airtime(f.size, cmp.Or(l.data, defaultRate))
}

// handshake is the time from an RTS's first bit to that of its data, but for two flights.
func (l link) handshake(f *frame) trace.Time {
	if f.broadcast || l.withoutRTS {
		return 0
	}
	return l.rtsTime() + l.ackTime() + 2*sifs
}

// timeFlight returns the distance to f's first receiver, or NaN. From a router's line, a frame that met an idle medium
// took fixed delays, whole slots of backoff, and its flights.
func (l link) timeFlight(f *frame) float64 {
	if f.cue == noCue || f.heard == nil {
		return math.NaN()
	}
	if l.symbol > 0 {
		return flightAfterSymbols(f, l.symbol)
	}
	left, flights, limit := f.arrived-f.sent-l.airtimeOf(f), 1.0, float64(farthest)
	if f.cue == firstBit {
		limit = metresOf(sameFrame)
	} else {
		left -= difs + l.handshake(f)
		if f.cue == relayed {
			left -= sifs + l.ackTime() - linkDelay
		} else {
			left -= linkDelay
		}
		const rounding = 2 * trace.Nanosecond
		if left < -rounding || left >= firstWait+slot {
			return math.NaN()
		}
		left = (left+rounding)%slot - rounding
		if l.handshake(f) > 0 {
			flights = 3
		}
		if !f.broadcast {
			limit = farthestUnicast
		}
	}
	metres := metresOf(left) / flights
	if metres < -agreement || metres > limit {
		return math.NaN()
	}
	return max(0, metres)
}

// transmissions returns the frames whose senders are among s.
func (s *sites) transmissions(frames []frame, l link) []*transmission {
	all := make([]*transmission, 0, len(frames))
	for i := range frames {
		f := &frames[i]
		t := &transmission{frame: f, from: s.byID[f.sender], airtime: l.airtimeOf(f), timed: l.timeFlight(f), nearest: math.NaN()}
		t.start = max(f.sent, f.arrived-t.airtime)
		for _, heard := range f.heard {
			if node := s.byID[heard.node]; node != nil {
				t.to = append(t.to, receiver{site: node, beyond: metresOf(trace.Time(heard.late))})
			}
		}
		if t.from != nil {
			all = append(all, t)
		}
	}
	return all
}

// withLikeliestBasicRate fills in a basic rate that too few broadcasts left unknown, by the frames that it times.
func (l link) withLikeliestBasicRate(frames []frame) link {
	if l.basic != 0 {
		return l
	}
	best, highest := l, 0.0
	for _, rate := range standardRates {
		candidate, score := link{data: l.data, basic: rate, withoutRTS: l.withoutRTS}, 0.0
		for _, f := range evenly(frames, enoughSamples) {
			if metres := candidate.timeFlight(&f); metres <= farthestUnicast {
				score++
			}
		}
		if score > 1.5*highest { // the commoner rates come first, and chance times a few frames at any rate
			best, highest = candidate, score
		}
	}
	return best
}

// commonest returns the length on which most measurements agree, and how many do. It sorts them.
func commonest(lengths []float64) (metres float64, repeats int) {
	slices.Sort(lengths)
	low := 0
	for high, length := range lengths {
		for length-lengths[low] > agreement {
			low++
		}
		if high-low+1 > repeats {
			metres, repeats = lengths[(low+high)/2], high-low+1
		}
	}
	return metres, repeats
}

// tally counts the cases that were checked, and those that failed.
type tally struct{ checked, failed int }

func (t *tally) add(holds bool) {
	t.checked++
	if !holds {
		t.failed++
	}
}

func (t tally) failsMoreThan(share float64) bool { return float64(t.failed) > share*float64(t.checked) }
