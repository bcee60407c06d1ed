package infer

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/layout"
)

const (
	// eifs is the wait after a frame that was sensed but not decoded. The DIFS follows it.
	eifs = 364 * trace.Microsecond
	// mostCharges bounds the N lines that are kept.
	mostCharges = 300_000
	// strongest is the most that the evidence on one distance weighs.
	strongest = 3
)

// sensing is evidence that two nodes did, or did not, sense each other's frames.
type sensing struct {
	pair
	sensed bool
	weight float64
}

// sensingLog gathers such evidence, once for each distance.
type sensingLog struct {
	spans  map[span]*sensingCount
	counts []*sensingCount
}

type sensingCount struct {
	pair
	overlaps     int
	paid, unpaid int
	// waits counts the frames that began within a backoff of the other node's EIFS; flights are the distances that fit them.
	waits   int
	flights []float64
}

func (l *sensingLog) of(p pair) *sensingCount {
	key := p.span()
	count := l.spans[key]
	if count == nil {
		count = &sensingCount{pair: p}
		l.spans[key], l.counts = count, append(l.counts, count)
	}
	return count
}

// senseEvidence returns who sensed whom, and the lengths that this gives between nodes too far apart to decode each other.
func (s *sites) senseEvidence(all []*transmission, l link, charges []trace.Reading) (found []sensing, lengths []*measuredLink) {
	timed := slices.DeleteFunc(slices.Clone(all), func(t *transmission) bool { return math.IsNaN(t.nearest) })
	slices.SortStableFunc(timed, func(a, b *transmission) int { return cmp.Compare(a.start, b.start) })
	log := &sensingLog{spans: map[span]*sensingCount{}}
	log.noteOverlaps(timed, l)
	log.noteWaits(timed, l)
	log.noteCharges(timed, s.all, charges)
	for _, count := range log.counts {
		metres, repeats := count.commonestFlight()
		switch {
		case count.overlaps > 0:
			found = append(found, sensing{count.pair, false, float64(min(count.overlaps+count.unpaid, strongest))})
		case count.unpaid > count.paid:
			found = append(found, sensing{count.pair, false, float64(min(count.unpaid, strongest))})
		case count.isGiven() && repeats > 1 && math.Abs(metres-s.distance(count.pair, nil)) <= agreement:
			found = append(found, sensing{count.pair, true, strongest})
		case !count.isGiven() && repeats > 1:
			found = append(found, sensing{count.pair, true, strongest})
			lengths = append(lengths, &measuredLink{pair: count.pair, metres: metres})
		case count.paid > count.unpaid:
			found = append(found, sensing{count.pair, true, float64(min(count.paid, strongest))})
		case count.isGiven() && len(count.flights) == 1 && math.Abs(count.flights[0]-s.distance(count.pair, nil)) <= agreement:
			found = append(found, sensing{count.pair, true, 0.5})
		}
	}
	return found, lengths
}

// mostNeighbours bounds the frames around one that are compared with it.
const mostNeighbours = 16

// noteOverlaps finds frames that began while another was on the air, which no sender that senses it allows.
func (l *sensingLog) noteOverlaps(timed []*transmission, rates link) {
	for i, first := range timed {
		if !first.broadcast && rates.data == 0 {
			continue
		}
		for _, second := range timed[i+1 : min(len(timed), i+1+mostNeighbours)] {
			if second.start >= first.start+first.airtime {
				break
			}
			if second.start > first.start+sameFrame && second.from != first.from && (second.broadcast || rates.data != 0) {
				l.of(pair{first.from, second.from, second.start}).overlaps++
			}
		}
	}
}

// noteWaits finds frames that began a flight, the EIFS, the DIFS and whole slots after another node's frame ended.
func (l *sensingLog) noteWaits(timed []*transmission, rates link) {
	type ending struct {
		node *site
		at   trace.Time
	}
	var endings []ending
	for _, t := range timed {
		endings = append(endings, ending{t.from, t.start + t.airtime})
		if !t.broadcast && len(t.to) == 1 {
			endings = append(endings, ending{t.to[0].site, t.arrived + sifs + rates.ackTime()})
		}
	}
	slices.SortStableFunc(endings, func(a, b ending) int { return cmp.Compare(a.at, b.at) })
	for _, t := range timed {
		begin := t.start
		if handshake := rates.handshake(t.frame); handshake > 0 {
			begin -= handshake + flightOf(2*t.nearest)
		}
		idleFrom := begin - eifs - difs
		last := sort.Search(len(endings), func(i int) bool { return endings[i].at > idleFrom })
		for _, end := range endings[max(0, last-mostNeighbours):last] {
			if wait := idleFrom - end.at; wait < firstWait+slot && end.node != t.from {
				count := l.of(pair{end.node, t.from, end.at})
				count.waits++
				if metres := metresOf(wait % slot); metres <= farthest {
					count.flights = append(count.flights, metres)
				}
			}
		}
	}
}

// commonestFlight returns the distance on which most flights agree, and their number. That is 0 if chance explains them.
func (c *sensingCount) commonestFlight() (metres float64, repeats int) {
	metres, repeats = commonest(c.flights)
	if 4*repeats < c.waits || 3*repeats < 2*len(c.flights) {
		return 0, 0
	}
	return metres, repeats
}

// noteCharges uses the N lines: a battery pays for each frame that its node senses, at the first bit.
func (l *sensingLog) noteCharges(timed []*transmission, nodes []*site, charges []trace.Reading) {
	const mostPairs = 100_000
	if len(charges) == 0 {
		return
	}
	var alone []*transmission
	for i, t := range timed {
		isClear := (i == 0 || t.start-timed[i-1].start > sameFrame) && (i+1 == len(timed) || timed[i+1].start-t.start > sameFrame)
		if isClear && t.broadcast && t.start+sameFrame < charges[len(charges)-1].Time {
			alone = append(alone, t)
		}
	}
	for _, t := range evenly(alone, 1+mostPairs/len(nodes)) {
		paid := map[trace.NodeID]bool{}
		first := sort.Search(len(charges), func(i int) bool { return charges[i].Time >= t.start-trace.Microsecond })
		for _, charge := range charges[first:] {
			if charge.Time > t.start+sameFrame-trace.Microsecond {
				break
			}
			paid[charge.Node] = true
		}
		if len(t.to) == 0 || !paid[t.to[0].id] { // then the N lines are not all there
			continue
		}
		for _, node := range nodes {
			switch {
			case node == t.from || !node.metered || !node.isAlive(t.start):
			case paid[node.id]:
				l.of(pair{t.from, node, t.start}).paid++
			default:
				l.of(pair{t.from, node, t.start}).unpaid++
			}
		}
	}
}

// senseSamples are such evidence at the distances of one layout, nearest first.
type senseSamples []senseSample

type senseSample struct {
	metres float64
	*sensing
}

func (s *sites) senseSamples(evidence []sensing, l layout.Layout) senseSamples {
	samples := make(senseSamples, len(evidence))
	for i := range evidence {
		samples[i] = senseSample{s.distance(evidence[i].pair, l), &evidence[i]}
	}
	slices.SortStableFunc(samples, func(a, b senseSample) int { return cmp.Compare(a.metres, b.metres) })
	return samples
}

// against adds up the evidence that a sense range would make wrong.
func (samples senseSamples) against(senseRange float64) (weight float64) {
	for _, s := range samples {
		if s.sensed && s.metres > senseRange+agreement || !s.sensed && s.metres < senseRange-agreement {
			weight += s.weight
		}
	}
	return weight
}

// bounds returns the sense ranges of least or more that fit best. high may be infinite.
func (samples senseSamples) bounds(least float64) (low, high float64) {
	first := sort.Search(len(samples), func(i int) bool { return samples[i].metres > least })
	low, end := least, first
	var against, lowest float64
	for i := first; i < len(samples); i++ {
		if s := samples[i]; !s.sensed {
			against += s.weight
		} else if against -= s.weight; against < lowest {
			lowest, low, end = against, s.metres, i+1
		}
	}
	for _, s := range samples[end:] {
		if !s.sensed {
			return low, s.metres
		}
	}
	return low, math.Inf(1)
}
