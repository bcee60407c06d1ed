package infer

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

// Under 802.15.4 and 802.11Ext, a frame lasts a whole number of symbols, and so does its wait for an idle medium.
// What is left of its time is its flight, whatever its size and modulation.
const (
	wpanSymbol = 16 * trace.Microsecond
	extSymbol  = 4 * trace.Microsecond // 802.11p's are twice as long
)

// symbol returns the length of the MAC's symbols, or 0 if its frames are not timed by them.
func (r *Result) symbol() trace.Time {
	switch {
	case r.wpanHops != nil:
		return wpanSymbol
	case r.ext != nil && r.ext.timed:
		return extSymbol
	}
	return 0
}

// flightAfterSymbols returns the distance to f's first receiver, or NaN.
func flightAfterSymbols(f *frame, symbol trace.Time) float64 {
	const rounding = 2 * trace.Nanosecond
	took := f.arrived - f.sent
	if f.cue != firstBit {
		if !f.broadcast { // it may have waited for ARP, a handshake or an ACK, each with flights of its own
			return math.NaN()
		}
		took -= linkDelay
	}
	metres := metresOf((took+rounding)%symbol - rounding)
	if took < 0 || metres > farthest {
		return math.NaN()
	}
	return max(0, metres)
}

// placeBySymbols estimates the unplaced nodes of a trace of 802.15.4 or 802.11Ext, and the range.
func (s *Survey) placeBySymbols(r *Result, placed *trace.Scenario) {
	s.transmissions = s.sites.transmissions(r.frames, link{symbol: r.symbol()})
	s.broadcasts = slices.DeleteFunc(slices.Clone(s.transmissions), func(t *transmission) bool { return !t.broadcast })
	s.measurements = s.measure(s.transmissions)
	if wrong := s.misplaced(s.broadcasts, false); len(wrong) > 0 {
		s.refuseMisplaced(wrong)
		return
	}
	if s.timing.failsMoreThan(0.8) {
		s.Refusal = fmt.Sprintf("its frames do not last whole symbols of %s, so their times give no distances", r.run.Header.MAC)
		return
	}
	if s.Refusal = s.whyUnsteady(); s.Refusal != "" {
		return
	}
	usual := defaultRange
	if r.ext != nil {
		usual = r.ext.fit.reach
	}
	s.fitted = thinLinks(s.links)
	s.best = s.fitRangeFrom(usual)
	s.mayFade = r.ext != nil
	if s.Refusal = s.whyPoor(); s.Refusal != "" {
		return
	}
	switch metres := s.best.decode; {
	case s.best.provisional:
		whole := trace.Scenario{Nodes: slices.Concat(placed.Nodes, s.Draw(0)), Moves: placed.Moves}
		r.ext.describe(s, &whole)
	case metres != usual:
		s.Settings["radio.range"] = strconv.FormatFloat(metres, 'f', -1, 64)
		s.RadioWarnings["radio.range"] = fmt.Sprintf("radio.range is taken to be %g m, and not ns-2's %.0f m: %s",
			metres, usual, describeBounds("heard", s.best.hearing.longest, s.best.hearing.ceiling()))
		if r.wpanHops != nil {
			s.assumeWPANSenseRange(metres)
		}
	}
	s.best.sense = s.best.decode // the distances that describeLayout compares
	s.describeLayout()
}

// fitRangeFrom keeps the usual range unless the evidence rules that out. Then it takes a round one between the
// longest link and the nearest pair that was out of touch.
func (s *Survey) fitRangeFrom(usual float64) *solution {
	measured := s.longestMeasured()
	s.countMisses()
	if measured == 0 {
		s.findAnchorMisses(usual)
		return s.fitTo(radio{decode: usual}, nil)
	}
	s.findAnchorMisses(max(1, measured))
	first := s.fitTo(radio{decode: max(1, measured), provisional: true}, nil)
	if first.hearing.fades() {
		return first
	}
	if measured <= usual+agreement {
		f := s.fitTo(radio{decode: usual}, first)
		if f.broken() == nil && f.hearing.longest <= usual && f.hearing.against(usual) <= doubtful {
			return f
		}
	}
	const margin = metresPerNanosecond
	low := max(measured, first.hearing.longest) + margin
	high := min(first.hearing.ceiling()-margin, 1.5*low)
	return s.fitTo(radio{decode: roundest(low, max(high, low+margin/3))}, first)
}
