package infer

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/layout"
)

// mostMisses bounds the broadcasts that count against one distance, since a hidden sender can spoil many in a row.
const mostMisses = 6

// chances are the broadcasts that could have crossed one distance.
type chances struct {
	metres        float64
	heard, missed int
	// linked says that some frame crossed it.
	linked    bool
	estimated bool
}

// hearing is who heard whom, at the distances of one layout.
type hearing struct {
	// longest is the greatest distance that a frame is certain to have crossed.
	longest float64
	all     []chances // nearest first
	// missRate is the share of broadcasts that a node in range missed, mostly in collisions.
	missRate float64
}

// hearingIn looks at a sample of the broadcasts, and at distances of up to twice the range.
func (s *Survey) hearingIn(l layout.Layout) *hearing {
	const mostPairs, fewestFrames = 2_000_000, 20
	h := &hearing{}
	linked := map[span]bool{}
	for _, t := range s.transmissions {
		for _, r := range t.to {
			p := t.pair(r)
			if metres := s.distance(p, l); metres > h.longest {
				h.longest = max(h.longest, metres-s.doubtOf(p, l))
			}
			if p.isStill() {
				linked[p.span()] = true
			}
		}
	}
	horizon := 2 * max(h.longest, defaultRange)
	places := map[span]int{}
	for _, t := range evenly(s.broadcasts, max(fewestFrames, mostPairs/len(s.all))) {
		from := s.position(t.from, t.start, l)
		for _, node := range s.all {
			metres := from.Distance(s.position(node, t.start, l))
			if metres > horizon || node == t.from || !node.isAlive(t.start+t.airtime) {
				continue
			}
			p, place, known := pair{t.from, node, t.start}, 0, false
			if len(s.colliding) > 0 && s.colliding[p.span()] { // its misses say nothing of the range
				continue
			}
			if resting := !t.from.isMoving(t.start) && !node.isMoving(t.start); resting {
				if place, known = places[p.span()]; !known {
					places[p.span()] = len(h.all)
				}
			}
			if !known {
				place = len(h.all)
				h.all = append(h.all, chances{metres: metres, linked: p.isStill() && linked[p.span()], estimated: !p.isGiven()})
			}
			if c := &h.all[place]; t.wasHeardBy(node) {
				c.heard, c.linked = c.heard+1, true
			} else {
				c.missed++
			}
		}
	}
	slices.SortStableFunc(h.all, func(a, b chances) int { return cmp.Compare(a.metres, b.metres) })
	heard, missed := h.between(h.longest/2, h.longest+agreement)
	h.missRate = max(0.02, (missed+0.1)/(heard+missed+1))
	return h
}

// doubtOf returns how many metres p's distance may be off. M lines are rounded, and a frame's start may be a little off.
func (s *sites) doubtOf(p pair, l layout.Layout) float64 {
	if p.isGiven() && !p.a.isMoving(p.at) && !p.b.isMoving(p.at) {
		return 0
	}
	earlier := pair{p.a, p.b, max(0, p.at-10*trace.Millisecond)}
	return max(unexplained, p.drift()) + math.Abs(s.distance(p, l)-s.distance(earlier, l))
}

func (h *hearing) between(low, high float64) (heard, missed float64) {
	for _, c := range h.all {
		if c.metres >= low && c.metres <= high {
			heard, missed = heard+float64(c.heard), missed+float64(c.missed)
		}
	}
	return heard, missed
}

// against returns the logarithm of the odds against a range: all broadcasts beyond the longest link must have collided.
func (h *hearing) against(radioRange float64) float64 {
	misses := 0
	for _, c := range h.all {
		if c.metres > h.longest+agreement && c.metres <= radioRange && !c.linked {
			misses += min(c.missed, mostMisses)
		}
	}
	return float64(misses) * -math.Log(h.missRate)
}

// ceiling returns the distance from which a range is ruled out, which may be infinite.
func (h *hearing) ceiling() float64 {
	odds := 0.0
	for _, c := range h.all {
		if c.metres > h.longest+agreement && !c.linked {
			odds += float64(min(c.missed, mostMisses)) * -math.Log(h.missRate)
			if odds > unlikely {
				return c.metres
			}
		}
	}
	return math.Inf(1)
}

// fades reports whether frames grow rare long before the longest link, so that no one range explains them.
func (h *hearing) fades() bool {
	const fewest = 30
	nearHeard, nearMissed := h.between(0, 0.6*h.longest)
	farHeard, farMissed := h.between(0.8*h.longest, h.longest+agreement)
	if nearHeard+nearMissed < fewest || farHeard+farMissed < fewest {
		return false
	}
	return farHeard/(farHeard+farMissed) < 0.4*nearHeard/(nearHeard+nearMissed)
}

// falseLinks checks the estimated pairs in range. One fails if it missed more broadcasts than collisions explain, and heard none.
func (h *hearing) falseLinks(radioRange float64) (links tally) {
	const beyondChance = 12
	for _, c := range h.all {
		if c.estimated && c.metres <= radioRange {
			links.add(c.linked || float64(c.missed)*-math.Log(max(0.5, h.missRate)) < beyondChance)
		}
	}
	return links
}
