package elaaodv

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
)

// candidate is what a request has gathered on its way (rule 3).
type candidate struct {
	relays    []protocols.Address // from the source's side
	totalCost float64             // Pcost
	worstCost float64             // Mcost
	load      float64             // PI, the path indicator
}

// through returns c once it has passed one more relay.
func (c *candidate) through(relay protocols.Address, cost, load float64) *candidate {
	return &candidate{append(slices.Clip(c.relays), relay), c.totalCost + cost, max(c.worstCost, cost), c.load + load}
}

// disjointRatio returns the share of c's relays that primary does not use (rule 6).
func (c *candidate) disjointRatio(primary *candidate) float64 {
	if len(c.relays) == 0 {
		return 1
	}
	own := 0
	for _, relay := range c.relays {
		if !slices.Contains(primary.relays, relay) {
			own++
		}
	}
	return float64(own) / float64(len(c.relays))
}

func byCost(a, b *candidate) int {
	return cmp.Or(cmp.Compare(a.totalCost, b.totalCost), cmp.Compare(a.worstCost, b.worstCost))
}

func byLoad(a, b *candidate) int { return cmp.Or(cmp.Compare(a.load, b.load), byCost(a, b)) }

// choosePrimary applies rule 5. Of equals, the first to arrive wins.
func choosePrimary(candidates []*candidate, p *params) *candidate {
	switch {
	case !p.ranking:
		return candidates[0]
	case p.primaryByLoad:
		return slices.MinFunc(candidates, byLoad)
	}
	return slices.MinFunc(candidates, byCost)
}

// chooseSecondary applies rule 5. It returns nil if no candidate has a relay of its own.
func chooseSecondary(candidates []*candidate, primary *candidate) *candidate {
	var best *candidate
	bestRatio := 0.0
	for _, c := range candidates {
		ratio := c.disjointRatio(primary)
		if c != primary && ratio > 0 && (ratio > bestRatio || ratio == bestRatio && c.totalCost < best.totalCost) {
			best, bestRatio = c, ratio
		}
	}
	return best
}
