package papers

import (
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// claim is one thing that a paper says.
type claim struct {
	id, says, place string
	kind            Kind
	// parts must all be right. A ranking or a crossover has several.
	parts []part
	also  []measure
	// readings are other ways to understand it, which are judged and shown beside it.
	readings []claim
}

// Kind is the form of a claim.
type Kind string

// The kinds of claim.
const (
	Change    Kind = "change"    // one protocol has more or less than another
	Same      Kind = "same"      // or about as much
	Level     Kind = "level"     // one protocol is above, below or at about a value
	Trend     Kind = "trend"     // one protocol's value rises or falls with a setting
	Ranking   Kind = "ranking"   // several protocols stand in an order
	Crossover Kind = "crossover" // two protocols change places across a setting
)

// part is one effect, and what is claimed of it.
type part struct {
	name string // within its claim, if that has several
	comparison
	assertion
}

// scale is what a change in the mean is divided by.
type scale string

const (
	ofBaseline scale = "baseline"
	ofNodes    scale = "nodes"
	inPoints   scale = "points" // nothing: the metric is a share already
	ofLevel    scale = "level"
)

// comparison is how one protocol is set against another, against a level, or against itself at another point.
type comparison struct {
	measure            measure
	scale              scale
	protocol, baseline protocols.Protocol
	at                 grid
	versus             grid               // if not nil, the effect there is subtracted
	levels             map[string]float64 // if not nil, they stand in for the baseline; by point
	along              *course            // if not nil, the baseline is the protocol at its first value

	changes     trace.Settings // for both protocols
	switchedOff string         // a mechanism of protocol
	stage       stage
	seeds       sweep.Seeds // none stands for the experiment's
}

// course is the values of one varied setting, in order.
type course struct {
	axis   int
	values []string
}

func (p point) key() string { return fmt.Sprintf("%q", []string(p)) }

// situations returns c at each of its points and times alone. The points of at and of versus go together in turn.
func (c comparison) situations() (all []comparison) {
	points, others := c.at.points(), c.versus.points()
	for i := range max(len(points), len(others)) {
		one := c
		one.at = points[i%len(points)].grid()
		if c.versus != nil {
			one.versus = others[i%len(others)].grid()
		}
		if c.measure.times == nil {
			all = append(all, one)
		}
		for _, time := range c.measure.times {
			one.measure.times = []float64{time}
			all = append(all, one)
		}
	}
	return all
}

// middle returns the situation in the middle of each setting's values.
func (c comparison) middle() comparison {
	c.at, c.versus, c.measure.times = c.at.middle(), c.versus.middle(), middleOf(c.measure.times)
	return c
}

// alt is another fair reading: of a setting, or of what some claims compare. A placebo has the same form.
type alt struct {
	name               string
	claims             []string // none stands for all
	changes            trace.Settings
	protocol, baseline *protocols.Protocol
	scale              scale
}

func (a alt) bearsOn(claimID string) bool {
	return a.claims == nil || slices.Contains(a.claims, claimID)
}

func (a alt) applyTo(c comparison) comparison {
	c.changes = a.changes
	if a.protocol != nil {
		c.protocol = *a.protocol
	}
	if a.baseline != nil {
		c.baseline = *a.baseline
	}
	if a.scale != "" && c.levels == nil {
		c.scale = a.scale
	}
	if c.levels != nil || c.along != nil {
		c.baseline = c.protocol
	}
	return c
}

// fact is something that a paper prints of its baseline.
type fact struct {
	says    string
	measure measure
	at      grid
	between []float64 // a draw must fit them; nil if the fact is only shown
	printed *float64
	origin  trace.Origin
}
