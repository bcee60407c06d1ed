package infer

import (
	"fmt"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/layout"
)

// MostEstimated bounds the nodes whose positions are estimated, since the work grows with their square.
const MostEstimated = 3000

// Survey is what the frames of a trace show of the radio, and of the nodes that nothing places.
type Survey struct {
	// Refusal says why those nodes cannot be placed. It is empty if they can.
	Refusal string
	// Settings are those whose defaults are ruled out. Confirmed names those whose defaults the frames bear out.
	Settings  map[string]string
	Confirmed []string
	// Warnings are about the positions, and RadioWarnings about the Settings with the same keys.
	Warnings      []string
	RadioWarnings map[string]string

	sites
	*measurements
	transmissions, broadcasts []*transmission
	// fitted are the links that the solver is given.
	fitted        []*measuredLink
	sensedLengths []*measuredLink
	sensings      []sensing
	colliding     map[span]bool // the pairs that only collisions tie together
	misses        []uint8       // for each two unknown nodes
	anchorMisses  []anchorMiss
	best          *solution
	// mayFade says that a layout is of use even if no one range explains who heard whom.
	mayFade bool
}

// Survey estimates where the unplaced nodes are, with the nodes and moves of placed as anchors, and the radio's ranges.
func (r *Result) Survey(placed *trace.Scenario, unplaced []trace.NodeID) *Survey {
	s := &Survey{Settings: map[string]string{}, RadioWarnings: map[string]string{}}
	if r.wpanHops != nil && len(unplaced) == 0 {
		s.sites = r.newSites(placed, nil)
		s.describeWPANRange(r.wpanHops)
	}
	if r.ext != nil && len(unplaced) == 0 {
		r.ext.describe(s, placed)
	}
	if s.Refusal = r.whyUntimed(len(unplaced)); s.Refusal != "" {
		return s
	}
	s.sites = r.newSites(placed, unplaced)
	if len(s.all) == 0 {
		return s
	}
	// Draws need only the problem.
	defer func() {
		s.measurements, s.transmissions, s.broadcasts, s.fitted, s.sensedLengths, s.sensings = nil, nil, nil, nil, nil, nil
		s.colliding = nil
	}()
	if r.symbol() > 0 {
		if len(unplaced) > 0 {
			s.placeBySymbols(r, placed)
		}
		return s
	}
	rates := r.link.withLikeliestBasicRate(r.frames)
	s.transmissions = s.sites.transmissions(r.frames, rates)
	s.broadcasts = slices.DeleteFunc(slices.Clone(s.transmissions), func(t *transmission) bool { return !t.broadcast })
	s.measurements = s.measure(s.transmissions)
	usualTiming := r.run.rates.reserved == 0 || r.run.rates.reservesFor(rates)
	// A replay's own trace may have GloMoSim's timing.
	if wrong := s.misplaced(s.broadcasts, usualTiming && r.run.Header.Duration == 0); r.precise && len(wrong) > 0 {
		s.refuseMisplaced(wrong)
		return s
	}
	if s.Refusal = s.whyUnmeasured(usualTiming); s.Refusal != "" {
		return s
	}
	s.fitted = thinLinks(s.links)
	if r.precise && usualTiming && s.timing.checked > 0 && !s.timing.failsMoreThan(0.5) {
		s.sensings, s.sensedLengths = s.senseEvidence(s.transmissions, rates, r.charges)
	}
	if r.precise && usualTiming {
		s.tieByCollisions(rates)
	}
	s.best = s.fitRange()
	if !s.best.provisional && s.best.broken() == nil {
		s.best = s.fitSenseRange(s.best)
	}
	if s.Refusal = s.whyPoor(); s.Refusal == "" {
		s.describeRadio()
		s.describeLayout()
	}
	return s
}

func (s *Survey) refuseMisplaced(wrong []trace.NodeID) {
	s.Refusal = "the times of frames contradict the given distances at " + NameNodes(wrong) +
		", so the positions may be of another run, or nodes moved with no M line"
	s.Warnings = []string{s.Refusal}
}

// whyUntimed says why the trace's lines can give no distances, if so.
func (r *Result) whyUntimed(unplaced int) string {
	switch {
	case r.ext != nil && !r.ext.timed:
		return "the times of its frames show neither ns-2's default 802.11Ext nor 802.11p, so they give no distances"
	case r.run.hasOtherMAC() && r.symbol() == 0:
		return fmt.Sprintf("distances are worked out from the timing of 802.11, 802.11Ext or 802.15.4, "+
			"and this run used %s", r.run.Header.MAC)
	case r.lacksHops:
		return "packets arrive over hops that no line shows, so lines are missing"
	case unplaced == 0:
		return ""
	case !r.run.routerTraced && !r.macTraced:
		return "it has no router or MAC lines, whose times would give the distances"
	case !r.precise && slices.ContainsFunc(r.frames, func(f frame) bool { return f.heard != nil }):
		return "its times are rounded, and distances need all nine decimals"
	case unplaced > MostEstimated:
		return fmt.Sprintf("the positions of at most %d nodes are estimated", MostEstimated)
	}
	return ""
}

// whyUnmeasured says why the lengths cannot be trusted, if so.
func (s *Survey) whyUnmeasured(usualTiming bool) string {
	var measured, unicasts tally
	for _, link := range s.links {
		if slices.ContainsFunc(link.crossings, func(c crossing) bool { return !c.broadcast }) && !math.IsNaN(link.metres) {
			unicasts.add(link.metres <= farthestUnicast+layout.Tolerance && !link.isDisputed())
		}
		if link.isStill() || link.crossings[0].broadcast {
			measured.add(!math.IsNaN(link.metres))
		}
	}
	switch {
	case len(s.links) == 0:
		return ""
	case !usualTiming, s.timing.failsMoreThan(0.5), measured.failsMoreThan(0.8), unicasts.failsMoreThan(0.3):
		return "the times of its frames do not follow ns-2's default 802.11 at a standard rate, so they give no distances"
	}
	return s.whyUnsteady()
}

func (s *Survey) whyUnsteady() string {
	if s.steady.failed > 1 && s.steady.failsMoreThan(0.002) {
		return "its times give one link several lengths, as when nodes moved with no M line or the MAC's timing was changed"
	}
	return ""
}

// whyPoor says how the best layout contradicts the trace, if it does.
func (s *Survey) whyPoor() string {
	if len(s.links) == 0 {
		return ""
	}
	var guesses tally
	for _, link := range s.fitted {
		if !link.sure && !math.IsNaN(link.metres) {
			guesses.add(math.Abs(s.distance(link.pair, s.best.layout)-link.metres) <= layout.Tolerance)
		}
	}
	worst, links := s.best.broken(), s.best.hearing.falseLinks(s.best.decode)
	switch {
	case worst != nil:
		return fmt.Sprintf("no layout on flat ground was found that fits the times of its frames: the best is %.1f m off at node %d",
			math.Abs(s.best.layout.Error(worst)), s.unknown[worst.Node].id)
	case s.best.provisional && !s.mayFade:
		return fading
	case guesses.failed > 3 && guesses.failsMoreThan(0.4):
		return fmt.Sprintf("no layout was found that fits the times of its frames: the best misses %d of %d lengths",
			guesses.failed, guesses.checked)
	case !s.best.provisional && links.failsMoreThan(0.02):
		return fmt.Sprintf("no layout was found that fits who heard whom: the best has %d links that the trace rules out",
			links.failed)
	}
	return ""
}

// PlacesNodes reports whether there is anything to Draw.
func (s *Survey) PlacesNodes() bool { return s.Refusal == "" && len(s.unknown) > 0 }

// Draw returns the estimated nodes in one of the layouts that fit. Calls may run in parallel.
func (s *Survey) Draw(seed int64) []trace.Node {
	nodes := make([]trace.Node, len(s.unknown))
	toMillimetre := func(metres float64) float64 { return math.Round(1000*metres) / 1000 }
	for i, point := range s.best.problem.Draw(s.best.layout, seed) {
		start := trace.Position{X: toMillimetre(point.X), Y: toMillimetre(point.Y), Z: s.height}
		nodes[i] = trace.Node{ID: s.unknown[i].id, Start: start, Estimated: true}
	}
	return nodes
}
