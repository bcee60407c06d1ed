package plaomdvsplit

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/pairpaths"
	"github.com/nsreplay/nsreplay/trace"
)

// levels are a node's free bandwidth and energy (eq. 3, 4), or the lowest of each along a path (eq. 5, 6).
type levels struct{ bandwidth, energy int32 }

func (p *params) levelsOf(freeShare, chargeShare float64) levels {
	return levels{int32(float64(p.topLevel) * freeShare), int32(float64(p.topLevel) * chargeShare)}
}

func (l levels) lowest(other levels) levels {
	return levels{min(l.bandwidth, other.bandwidth), min(l.energy, other.energy)}
}

// reliability returns R (rule 3).
func (l levels) reliability(hops int32) float64 {
	return float64(l.bandwidth) * float64(l.energy) / float64(hops)
}

// smooth applies eq. 2.
func (p *params) smooth(old, newest float64) float64 {
	return old + float64(p.alpha*(newest-old)) // in this form, an idle channel stays at exactly 1
}

func best(paths []pairpaths.Path) *pairpaths.Path {
	chosen := &paths[0]
	for i := range paths {
		if paths[i].Weight > chosen.Weight {
			chosen = &paths[i]
		}
	}
	return chosen
}

// takeTurn is smooth weighted round robin, which spreads each path's turns as evenly as its share allows.
func takeTurn(paths []pairpaths.Path, weighted bool) *pairpaths.Path {
	weighted = weighted && best(paths).Weight > 0
	var chosen *pairpaths.Path
	total := 0.0
	for i := range paths {
		path, weight := &paths[i], 1.0
		if weighted {
			weight = path.Weight
		}
		path.Credit += weight
		total += weight
		if weight > 0 && (chosen == nil || path.Credit > chosen.Credit) {
			chosen = path
		}
	}
	chosen.Credit -= total
	return chosen
}

// dataPower applies eq. 9 to the strength of a CTS, which was sent at full power (rule 5).
func (p *params) dataPower(radio protocols.Radio, cts trace.Watts) protocols.Power {
	full := radio.Full
	radiated := full.Radiated / cts * radio.Threshold * trace.Watts(p.powerMargin)
	switch {
	case radiated >= full.Radiated:
		return full
	case p.proportionalDraw:
		return protocols.Power{Radiated: radiated, Drawn: full.Drawn * radiated / full.Radiated}
	}
	return protocols.Power{Radiated: radiated, Drawn: max(0, full.Drawn-(full.Radiated-radiated))}
}
