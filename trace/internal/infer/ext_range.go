package infer

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

// hopLog keeps who sent to whom, and when, so that a range can be worked out once the nodes are placed.
// Each layer has its own, since any of them may be all that is traced. Each keeps the start of the run.
type hopLog struct {
	closed  bool // the MAC is another
	byLayer [trace.MAC + 1][]hop
}

// hop is an arrival, or with no receiver the sending of a broadcast.
type hop struct {
	at        trace.Time
	from, to  trace.NodeID
	broadcast bool
	pbc       trace.Endpoint // the Agent/PBC whose packet it is; for any other, NoNode
}

const mostHops = 50 * enoughSamples

func (l *hopLog) add(layer trace.Layer, h hop) {
	if len(l.byLayer[layer]) < mostHops {
		l.byLayer[layer] = append(l.byLayer[layer], h)
	}
}

func (l *hopLog) observeSend(e *trace.Event) {
	if e.Layer == trace.MAC && e.Link.Receiver == trace.Broadcast ||
		e.Layer != trace.MAC && e.Packet.Destination.Node == trace.Broadcast {
		l.add(e.Layer, hop{e.Time, e.Node, trace.NoNode, true, pbcOf(&e.Packet)})
	}
}

func (l *hopLog) observeArrival(e *trace.Event) {
	l.add(e.Layer, hop{e.Time, e.Link.Transmitter, e.Node, e.Link.Receiver == trace.Broadcast, pbcOf(&e.Packet)})
}

func pbcOf(p *trace.Packet) trace.Endpoint {
	if p.Type == trace.PBCType {
		return p.Source
	}
	return trace.Endpoint{Node: trace.NoNode}
}

// extRadio is what a trace of 802.11Ext shows of the radio.
type extRadio struct {
	hops    *hopLog
	fit     extFit
	slowest int  // of the beacons' modulations. Faster ones tell less of the range, and are left out
	timed   bool // the fit explains some of the trace
}

// crossings are the distances that frames crossed, and those that broadcasts could have. All are sorted.
type crossings struct {
	longest       float64
	heard, chance []float64
}

// measure goes by the lowest layer that is traced.
func (x *extRadio) measure(s *trace.Scenario) (c crossings) {
	var hops []hop
	for _, ofLayer := range x.hops.byLayer {
		if len(ofLayer) > 0 {
			hops = ofLayer
		}
	}
	legs, moves := map[trace.NodeID]*trace.Leg{}, s.Moves
	for _, node := range s.Nodes {
		legs[node.ID] = new(trace.Standing(node.Start))
	}
	for _, h := range hops {
		for ; len(moves) > 0 && moves[0].At <= h.at; moves = moves[1:] {
			if leg := legs[moves[0].Node]; leg != nil {
				*leg = leg.Then(moves[0])
			}
		}
		from, to := legs[h.from], legs[h.to]
		switch {
		case from == nil, x.fit.modulations[h.pbc] > x.slowest:
		case h.to == trace.NoNode && len(c.chance) > 10*mostHops:
			return c.sorted()
		case h.to == trace.NoNode:
			for _, node := range s.Nodes {
				if node.ID != h.from {
					c.chance = append(c.chance, x.length(h, from, legs[node.ID]))
				}
			}
		case to != nil:
			metres := x.length(h, from, to)
			if c.longest = max(c.longest, metres); h.broadcast {
				c.heard = append(c.heard, metres)
			}
		}
	}
	return c.sorted()
}

// length returns how long a hop is. For a faster modulation, which needs more power, it returns the length
// that is as hard to cross in the slowest.
func (x *extRadio) length(h hop, from, to *trace.Leg) float64 {
	metres, modulation := from.At(h.at).Distance(to.At(h.at)), x.fit.modulations[h.pbc]
	if modulation == 0 {
		return metres
	}
	// Loss, in units of that at the crossover, grows with the square of the distance before it and the
	// fourth power after.
	ratio := metres / x.fit.crossover
	loss := max(ratio*ratio, math.Pow(ratio, 4)) * [...]float64{1, 2, 10, 100}[modulation]
	return x.fit.crossover * min(math.Sqrt(loss), math.Pow(loss, 0.25))
}

func (c crossings) sorted() crossings {
	slices.Sort(c.heard)
	slices.Sort(c.chance)
	return c
}

// between returns the part of a sorted list that is above low, and at most high.
func between(sorted []float64, low, high float64) []float64 {
	first, _ := slices.BinarySearch(sorted, math.Nextafter(low, math.Inf(1)))
	end, _ := slices.BinarySearch(sorted, math.Nextafter(high, math.Inf(1)))
	return sorted[first:max(first, end)]
}

// share returns how much of what could have been heard was, between two parts of the longest hop.
// It is NaN if there were too few chances to tell.
func (c crossings) share(from, to float64) float64 {
	const fewestChances = 50
	chances := len(between(c.chance, from*c.longest, to*c.longest))
	if chances < fewestChances {
		return math.NaN()
	}
	return float64(len(between(c.heard, from*c.longest, to*c.longest))) / float64(chances)
}

// fades reports whether reception tails off to almost nothing. With one range for all frames it ends at a step,
// even on a crowded channel.
func (c crossings) fades() bool { return c.share(0.85, 1) < c.share(0, 0.5)/10 }

// evenRange returns the range within which as many broadcasts would arrive as did, if all fared as the nearer ones.
func (c crossings) evenRange() float64 {
	chances := float64(len(c.heard)) / c.share(0, 0.5)
	return max(1, math.Round(c.chance[min(int(chances), len(c.chance)-1)]))
}

// describe gives s the range that the hops between placed nodes point to, if they rule out the usual one.
func (x *extRadio) describe(s *Survey, placed *trace.Scenario) {
	const (
		key          = "radio.range"
		slack        = 1.0 // metres, for rounded positions and for movement while a frame waits
		fewestMisses = 20
	)
	set := func(metres float64, format string, args ...any) {
		s.Settings[key], s.RadioWarnings[key] = strconv.FormatFloat(metres, 'g', -1, 64), fmt.Sprintf(format, args...)
		if x.slowest > 0 {
			s.RadioWarnings[key] += " (distances are scaled to the slowest modulation)"
		}
	}
	if !x.timed {
		s.RadioWarnings["mac.profile"] = "the times of its frames show neither ns-2's default 802.11Ext nor 802.11p, " +
			"so the defaults are taken: add the run's script to the inputs"
	}
	c := x.measure(placed)
	unheard := between(c.chance, c.longest+slack, x.fit.reach)
	switch {
	case c.longest == 0:
	case c.fades():
		set(c.evenRange(), "reception tails off with distance, as it does with fading. The replay has none, "+
			"and a range of %g m, within which about as many broadcasts arrive: "+
			"add the run's script to the inputs for its own radio", c.evenRange())
	case c.longest > x.fit.reach+slack:
		metres := math.Ceil(c.longest)
		set(metres, "frames cross %.0f m, beyond the %.0f m of this MAC's defaults, so that is taken as the range",
			metres, x.fit.reach)
	case len(unheard) >= fewestMisses:
		metres := roundest(c.longest, unheard[0]-slack/2)
		set(metres, "frames cross %.0f m, and no broadcast crosses %.0f m or more, so the range is taken as %g m",
			c.longest, unheard[0], metres)
	}
}
