package infer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/nsreplay/nsreplay/trace/internal/layout"
)

// measuredLink is a distance that frames crossed, with an unknown node at one end or both.
type measuredLink struct {
	pair
	crossings []crossing
	metres    float64 // NaN if unknown
	// sure says that the length rests on more than one guess that the medium was idle.
	sure bool
}

type crossing struct {
	*transmission
	beyond float64
}

// measurements are what the times of frames say of distances.
type measurements struct {
	links []*measuredLink
	// steady checks that each link has one length.
	steady tally
	// timing checks the broadcasts' own times against lengths that are known in another way.
	timing tally
}

// measure settles the distances of as many transmissions as it can.
//
// The receivers of one broadcast show the differences between their distances, and a link is equally long both ways.
// So one known length settles every frame that crossed that link, then their other links, and so on.
func (s *sites) measure(all []*transmission) *measurements {
	m := &measurements{}
	bySpan := map[span]*measuredLink{}
	var anchored []*transmission
	for _, t := range all {
		for i, r := range t.to {
			p := t.pair(r)
			if p.isGiven() {
				if math.IsNaN(t.nearest) {
					t.settle(s.distance(p, nil) - r.beyond)
				}
				continue
			}
			link := bySpan[p.span()]
			if link == nil {
				link = &measuredLink{pair: p, metres: math.NaN()}
				bySpan[p.span()], m.links = link, append(m.links, link)
			}
			link.crossings = append(link.crossings, crossing{t, r.beyond})
			t.to[i].link = link
		}
		if !math.IsNaN(t.nearest) {
			anchored = append(anchored, t)
		}
	}
	m.spread(anchored, true)
	for _, guess := range m.guesses() {
		if math.IsNaN(guess.nearest) {
			guess.settle(guess.timed)
			m.spread([]*transmission{guess.transmission}, guess.cue == firstBit)
		}
	}
	for _, link := range m.links {
		m.average(link)
	}
	return m
}

// spread settles all that the settled transmissions in queue lead to.
func (m *measurements) spread(queue []*transmission, sure bool) {
	var reached []*measuredLink
	var broadcasts tally
	for next := 0; next < len(queue); next++ {
		t := queue[next]
		agrees := math.Abs(t.timed-t.nearest) <= layout.Tolerance
		switch {
		case t.cue == firstBit:
			m.timing.add(agrees)
			if !math.IsNaN(t.timed) && next > 0 && len(t.to) > 0 && t.to[0].link != nil {
				m.steady.add(agrees)
			}
		case t.broadcast && (!math.IsNaN(t.timed) || t.waitedWholeMicroseconds()):
			broadcasts.add(agrees)
		}
		if agrees { // so that roundings do not add up along the way
			t.settle(t.timed)
		}
		for _, r := range t.to {
			if r.link == nil || !math.IsNaN(r.link.metres) {
				continue
			}
			r.link.metres, reached = t.nearest+r.beyond, append(reached, r.link)
			for _, c := range r.link.crossings {
				if math.IsNaN(c.nearest) {
					c.settle(r.link.metres - c.beyond)
					queue = append(queue, c.transmission)
				}
			}
		}
	}
	if sure || broadcasts.checked > 1 { // a single guess agrees with itself
		m.timing.checked += broadcasts.checked
		m.timing.failed += broadcasts.failed
	}
	for _, link := range reached {
		link.sure = (sure || broadcasts.checked-broadcasts.failed > 1) && link.drift() < layout.Tolerance/2
	}
}

// lengthGuess is a transmission whose own time gives a length, with how much speaks for that.
type lengthGuess struct {
	*transmission
	support float64
}

// guesses returns the best supported length of each link, best first.
func (m *measurements) guesses() (guesses []lengthGuess) {
	const mostCompared = 64
	for _, link := range m.links {
		var timed []crossing
		for _, c := range link.crossings {
			if !math.IsNaN(c.timed) {
				timed = append(timed, c)
			}
		}
		timed = evenly(timed, mostCompared)
		var best lengthGuess
		for _, c := range timed {
			if support := supportOf(c, timed); support > best.support {
				best = lengthGuess{c.transmission, support}
			}
		}
		if best.transmission != nil {
			guesses = append(guesses, best)
		}
	}
	slices.SortStableFunc(guesses, func(a, b lengthGuess) int { return cmp.Compare(b.support, a.support) })
	return guesses
}

// supportOf counts the crossings that agree with c. Unicasts count little, since steady traffic can repeat one error.
func supportOf(c crossing, all []crossing) float64 {
	var direct, unicasts float64
	for _, other := range all {
		switch {
		case math.Abs(other.timed+other.beyond-c.timed-c.beyond) > agreement:
		case other.broadcast || other.cue == firstBit:
			direct++
		default:
			unicasts++
		}
	}
	return direct + unicasts/(unicasts+1)
}

// isDisputed reports whether most of the unicasts that crossed the link give it another length.
func (link *measuredLink) isDisputed() bool {
	const fewest = 5
	var unicasts tally
	for _, c := range link.crossings {
		if !c.broadcast {
			unicasts.add(math.IsNaN(c.timed) || math.Abs(c.timed-link.metres) <= layout.Tolerance)
		}
	}
	return unicasts.failed >= fewest && unicasts.failsMoreThan(0.6)
}

// average gives a settled link the mean of its measurements.
func (m *measurements) average(link *measuredLink) {
	if math.IsNaN(link.metres) {
		return
	}
	var lengths []float64
	for _, c := range link.crossings {
		metres := c.nearest + c.beyond
		agrees := math.Abs(metres-link.metres) <= layout.Tolerance
		if len(c.to) > 1 {
			m.steady.add(agrees)
		}
		if agrees {
			lengths = append(lengths, metres)
		}
	}
	link.metres = max(0, stat.Mean(lengths, nil))
}
