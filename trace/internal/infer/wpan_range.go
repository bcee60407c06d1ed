package infer

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

// wpanHops are the first receptions of an 802.15.4 trace. Among placed nodes they bound the range, with no use of timing.
type wpanHops struct {
	heard      []wpanHop
	broadcasts []wpanHop // one for each that some node received
}

type wpanHop struct {
	at       trace.Time
	from, to trace.NodeID
}

func (w *wpanHops) observe(e *trace.Event) {
	const mostHeard, mostBroadcasts = 50_000, 1000
	if e.Kind != trace.Receive || e.Link.EtherType == 0 || e.Link.Transmitter == e.Node || len(w.heard) == mostHeard {
		return
	}
	hop := wpanHop{e.Time, e.Link.Transmitter, e.Node}
	w.heard = append(w.heard, hop)
	if count := len(w.broadcasts); e.Link.Receiver == trace.Broadcast && count < mostBroadcasts &&
		(count == 0 || e.Time-w.broadcasts[count-1].at > wpanTurn) {
		w.broadcasts = append(w.broadcasts, hop)
	}
}

// bounds returns the longest hop, and the shortest distance beyond it at which broadcasts were missed again and again.
func (w *wpanHops) bounds(placed *sites) (longest, ceiling float64) {
	const missesNeeded, margin = 3, 1.01 // positions are rounded, and nodes move during a frame
	listeners := map[*site]bool{}
	for _, hop := range w.heard {
		if from, to := placed.byID[hop.from], placed.byID[hop.to]; from != nil && to != nil {
			longest, listeners[to] = max(longest, from.given(hop.at).Distance(to.given(hop.at))), true
		}
	}
	nearest := slices.Repeat([]float64{math.Inf(1)}, missesNeeded)
	for _, hop := range w.broadcasts {
		from := placed.byID[hop.from]
		for to := range listeners {
			if from == nil || !to.isAlive(hop.at) {
				continue
			}
			if metres := from.given(hop.at).Distance(to.given(hop.at)); metres > margin*longest && metres < nearest[missesNeeded-1] {
				nearest[missesNeeded-1] = metres
				slices.Sort(nearest)
			}
		}
	}
	return longest, nearest[missesNeeded-1]
}

// describeWPANRange sets the ranges, if the hops rule out ns-2's default.
func (s *Survey) describeWPANRange(hops *wpanHops) {
	longest, ceiling := hops.bounds(&s.sites)
	if longest == 0 || longest <= defaultRange+1 && ceiling > defaultRange {
		return
	}
	metres := roundest(longest, min(0.995*ceiling, 1.5*longest))
	s.Settings["radio.range"] = strconv.FormatFloat(metres, 'f', -1, 64)
	s.RadioWarnings["radio.range"] = fmt.Sprintf("radio.range is taken to be %g m, and not ns-2's %.0f m: %s",
		metres, defaultRange, describeBounds("heard", longest, ceiling))
	s.assumeWPANSenseRange(metres)
}

func (s *Survey) assumeWPANSenseRange(metres float64) {
	if metres < defaultRange {
		s.Settings["radio.sense_range"] = s.Settings["radio.range"]
		s.RadioWarnings["radio.sense_range"] = "radio.sense_range is assumed to equal radio.range, as in ns-2's examples of 802.15.4"
	}
}
