package infer

import (
	"maps"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// farOff is how many metres a given distance must differ from a measured one to count as wrong.
const farOff = 10

// misplaced returns the given nodes whose distances contradict the times of broadcasts.
// Whole flights are checked only if the MAC's timing is the usual one; differences hold under any.
func (s *sites) misplaced(broadcasts []*transmission, usualTiming bool) []trace.NodeID {
	const fewestFailures, mostFailing = 3, 0.6
	checks := map[*site]*tally{}
	check := func(holds bool, nodes ...*site) {
		for _, node := range nodes {
			if checks[node] == nil {
				checks[node] = &tally{}
			}
			checks[node].add(holds)
		}
	}
	flights := map[span][]float64{}
	for _, t := range broadcasts {
		var previous *site
		var previousExcess float64
		for _, r := range t.to {
			p := t.pair(r)
			if !p.isGiven() {
				continue
			}
			excess := s.distance(p, nil) - r.beyond
			if previous != nil {
				check(math.Abs(excess-previousExcess) <= farOff, t.from, previous, r.site)
			}
			previous, previousExcess = r.site, excess
			if usualTiming && p.isStill() && !math.IsNaN(t.timed) {
				flights[p.span()] = append(flights[p.span()], t.timed+r.beyond)
			}
		}
	}
	wrong := map[trace.NodeID]bool{}
	for node, checked := range checks {
		if checked.failed >= fewestFailures && checked.failsMoreThan(mostFailing) {
			wrong[node.id] = true
		}
	}
	for link, lengths := range flights {
		metres, repeats := commonest(lengths)
		if repeats > 1 && repeats == len(lengths) && math.Abs(metres-s.distance(pair{link.a, link.b, 0}, nil)) > farOff {
			wrong[link.a.id], wrong[link.b.id] = true, true
		}
	}
	return slices.Sorted(maps.Keys(wrong))
}
