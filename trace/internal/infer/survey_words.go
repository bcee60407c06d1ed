package infer

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/layout"
)

const fading = "no one range explains who heard whom, as under shadowing or with unequal radios"

// describeRadio sets the ranges that are not ns-2's, and says why.
func (s *Survey) describeRadio() {
	const closely = 1.1
	f := s.best
	if f.provisional {
		s.RadioWarnings["radio.range"] = fading + "; the script would give the radio"
		return
	}
	set := func(key string, metres float64, evidence string, usual float64) {
		s.Settings[key] = strconv.FormatFloat(metres, 'f', -1, 64)
		s.RadioWarnings[key] = fmt.Sprintf("%s is taken to be %g m, and not ns-2's %.0f m: %s", key, metres, usual, evidence)
	}
	ceiling := f.hearing.ceiling()
	heard := describeBounds("heard", f.hearing.longest, ceiling)
	switch {
	case f.decode == freeSpaceRange:
		s.Settings["radio.propagation"] = "free-space"
		s.RadioWarnings["radio.propagation"] = "radio.propagation is taken to be free-space, whose range is 726 m: " + heard
		s.Confirmed = append(s.Confirmed, "radio.range")
	case f.decode != defaultRange:
		set("radio.range", f.decode, heard, defaultRange)
	case ceiling < closely*f.hearing.longest:
		s.Confirmed = append(s.Confirmed, "radio.range")
	}
	usual := defaultSenseRange
	if f.decode == freeSpaceRange {
		usual = freeSpaceSense
	}
	if f.sense != usual {
		low, high := s.senseSamples(s.sensings, f.layout).bounds(f.hearing.longest)
		set("radio.sense_range", f.sense, describeBounds("sensed", low, high), usual)
	}
}

func describeBounds(verb string, low, high float64) string {
	if math.IsInf(high, 1) {
		return fmt.Sprintf("frames were %s at up to %.0f m", verb, low)
	}
	return fmt.Sprintf("frames were %s at up to %.0f m, but not at %.0f m", verb, low, high)
}

// describeLayout says which nodes were estimated, and how well.
func (s *Survey) describeLayout() {
	inTouch := make([]bool, len(s.unknown))
	for _, link := range slices.Concat(s.links, s.sensedLengths) {
		for _, node := range []*site{link.a, link.b} {
			if !node.isGiven() {
				inTouch[node.index] = true
			}
		}
	}
	var estimated, parked []trace.NodeID
	for i, node := range s.unknown {
		if inTouch[i] {
			estimated = append(estimated, node.id)
		} else {
			parked = append(parked, node.id)
		}
	}
	if len(estimated) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf(
			"the trace gives no position for %s, so that is estimated from the times of frames: %s; %s",
			NameNodes(estimated), s.describeLengths(), s.describeDoubt(inTouch)))
	}
	if hidden := s.hiddenNodes(); len(hidden) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the frames of %s only ever collided at some nodes, "+
			"so the times of COL lines give those distances", NameNodes(hidden)))
	}
	if groups := s.best.problem.Groups(); groups > 1 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("no frame ties the %d parts of the network together, "+
			"so they are put out of each other's reach", groups))
	}
	if len(parked) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the trace gives no position for %s, and no frame to or from there; "+
			"the estimate is a place out of every node's reach, under any protocol", NameNodes(parked)))
	}
}

func (s *Survey) describeLengths() string {
	fitting, worst := 0, 0.0
	for _, link := range s.fitted {
		if off := math.Abs(s.distance(link.pair, s.best.layout) - link.metres); off <= layout.Tolerance {
			fitting, worst = fitting+1, max(worst, off)
		}
	}
	if fitting == 0 {
		return "no link's length could be measured"
	}
	worst = max(0.1, math.Ceil(10*worst)/10)
	return fmt.Sprintf("%d of %d link lengths are measured, and fit to %.1f m", fitting, len(s.fitted), worst)
}

// describeDoubt compares a few layouts that fit, by the distances that could matter to a replay.
func (s *Survey) describeDoubt(inTouch []bool) string {
	const firm = 5 // metres
	draws := int64(4)
	if len(s.unknown) > 200 {
		draws = 1
	}
	nodes := slices.DeleteFunc(slices.Clone(s.all), func(node *site) bool { return !node.isGiven() && !inTouch[node.index] })
	doubt := 0.0
	for seed := range draws {
		other := s.best.problem.Draw(s.best.layout, -1-seed)
		for _, a := range nodes {
			if a.isGiven() {
				continue
			}
			for _, b := range nodes {
				here, there := s.distance(pair{a, b, 0}, s.best.layout), s.distance(pair{a, b, 0}, other)
				if min(here, there) < s.best.sense {
					doubt = max(doubt, math.Abs(here-there))
				}
			}
		}
	}
	if doubt < firm {
		return "no layout of another shape was found to fit"
	}
	return fmt.Sprintf("other distances differ by as much as %.0f m among the layouts that fit, "+
		"of which each seed draws one", doubt)
}
