package load

import (
	"fmt"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// ScaleWarnings notices coordinates that are longitudes and latitudes, in which every node is within range of every other.
// A scenario that was read has them among its own warnings.
func ScaleWarnings(s *trace.Scenario) []string {
	const (
		mostDegrees = 180
		tiny        = 1 // metres across; as degrees, that is a large city
		small       = 5 // suspicious only if a node crosses it in under half a second
	)
	low, high := trace.Position{X: math.Inf(1), Y: math.Inf(1)}, trace.Position{X: math.Inf(-1), Y: math.Inf(-1)}
	cover := func(p trace.Position) {
		low.X, low.Y = min(low.X, p.X), min(low.Y, p.Y)
		high.X, high.Y = max(high.X, p.X), max(high.Y, p.Y)
	}
	for _, node := range s.Nodes {
		cover(node.Start)
	}
	fastest := 0.0
	for _, move := range s.Moves {
		cover(move.Target)
		fastest = max(fastest, move.Speed)
	}
	width := low.Distance(high)
	couldBeDegrees := max(-low.X, -low.Y, high.X, high.Y) <= mostDegrees
	if !couldBeDegrees || width == 0 || width >= small || width >= tiny && fastest <= 2*width {
		return nil
	}
	scene := fmt.Sprintf("%.2g m wide", width)
	if width < tiny && width >= 0.01 {
		scene = fmt.Sprintf("%.0f cm wide", 100*width)
	}
	if fastest > 0 {
		scene += fmt.Sprintf(", and nodes move at up to %.3g m/s", fastest)
	}
	return []string{"the scene is only " + scene + ": its coordinates may be in degrees, but are read as metres"}
}

func warnOfDegrees(s *trace.Scenario) {
	for _, warning := range ScaleWarnings(s) {
		if !slices.Contains(s.Warnings, warning) { // a scenario.toml may have kept it
			s.Warnings = append(s.Warnings, warning)
		}
	}
}
