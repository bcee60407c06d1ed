package analyze

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// SpeedMean is the nodes' mean speed over time, pauses included.
const SpeedMean Metric = "speed_mean_mps"

// ExtraMetrics returns the metrics of a run's parts and of its movement, as [Result.MeasureExtras] gives them for the
// run as a whole.
func ExtraMetrics() []Metric {
	return append([]Metric{Forwarded, DroppedHere, Swallowed, Reachable, ShortestHops, Stretch, SpeedMean}, ConnectivityMetrics()...)
}

// MeasureExtras gives r.Extras at least the wanted metrics, for a replay of s from a time on, with links of up to
// reach metres. Counts by node are summed, and a flow's values are weighted by its packets. The result must come from
// a collector with Options.Routes.
func (r *Result) MeasureExtras(wanted []Metric, s *trace.Scenario, reach float64, from trace.Time) {
	wantsAny := func(of ...Metric) bool {
		return slices.ContainsFunc(wanted, func(m Metric) bool { return slices.Contains(of, m) })
	}
	r.Extras = Metrics{}
	if share := presentShare(s, from); share > 1e-9 { // less is only rounding
		r.Extras[SpeedMean] = meanSpeed(s, from) / share
	}
	for _, node := range r.Nodes {
		for _, metric := range []Metric{Forwarded, DroppedHere} {
			if count, known := node.Metrics[metric]; known {
				r.Extras[metric] += count
			}
		}
		if _, known := node.Metrics[DroppedHere]; known { // in a replay, an honest network swallows 0
			r.Extras[Swallowed] += node.Metrics[Swallowed]
		}
	}
	if wantsAny(ConnectivityMetrics()...) {
		MeasureConnectivityIn(s, reach, []Span{{from, s.Duration, r.Extras}})
	}
	if wantsAny(Reachable, ShortestHops, Stretch) {
		r.CompareWithShortest(s, reach)
		r.addMeansOverFlows()
	}
}

func (r *Result) addMeansOverFlows() {
	for metric, weight := range map[Metric]Metric{Reachable: Sent, ShortestHops: Received, Stretch: Received} {
		var sum, packets float64
		for _, flow := range r.Flows {
			if value, known := flow.Metrics[metric]; known {
				sum += float64(value * flow.Metrics[weight])
				packets += flow.Metrics[weight]
			}
		}
		if packets > 0 {
			r.Extras[metric] = sum / packets
		}
	}
}

// meanSpeed does not count a jump as a way travelled.
func meanSpeed(s *trace.Scenario, from trace.Time) float64 {
	type course struct {
		leg   trace.Leg
		since trace.Time // not before from
	}
	courses := make(map[trace.NodeID]*course, len(s.Nodes))
	for _, node := range s.Nodes {
		courses[node.ID] = &course{trace.Standing(node.Start), from}
	}
	metres := 0.0
	travel := func(c *course, until trace.Time) {
		if until > c.since {
			metres += c.leg.At(c.since).Distance(c.leg.At(until))
			c.since = until
		}
	}
	for _, move := range s.Moves {
		if c := courses[move.Node]; move.At < s.Duration {
			travel(c, move.At)
			c.leg = c.leg.Then(move)
		}
	}
	for _, node := range s.Nodes {
		travel(courses[node.ID], s.Duration)
	}
	return metres / float64(len(s.Nodes)) / (s.Duration - from).Seconds()
}
