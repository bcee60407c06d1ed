package load

import (
	"fmt"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

func applyOptions(s *trace.Scenario, options Options) {
	overrideMisbehaviour(s, options.Settings)
	maps.Copy(s.Settings, options.Settings)
	given := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { _, found := options.Settings[key]; return found })
	}
	for i := range s.Nodes { // a setting holds for every node, even one that has its own value
		node := &s.Nodes[i]
		if given("energy.initial") {
			node.Battery = 0
		}
		if given("radio.tx_power", "radio.range") {
			node.Radio.Power = 0
		}
		if given("radio.rx_threshold", "radio.range") {
			node.Radio.RxThreshold = 0
		}
		if given("radio.sense_threshold", "radio.sense_range") {
			node.Radio.SenseThreshold = 0
		}
	}
	dropOverriddenChanges(s, options.Settings)
	s.Gaps = slices.DeleteFunc(s.Gaps, func(gap trace.Gap) bool {
		if given(gap.Key) {
			s.Warnings = append(s.Warnings, gap.Origin.Sprintf("%s is not modelled; %s=%s stands in for it", gap.What, gap.Key, s.Settings[gap.Key].Value))
		}
		return given(gap.Key)
	})
	switch {
	case options.Duration != 0:
		s.Duration, s.DurationOrigin = options.Duration, trace.Origin{Note: "--duration"}
	case s.Duration == 0:
		s.Duration, s.DurationOrigin = assumeDuration(s), trace.Origin{Note: "assumed"}
		s.Warnings = append(s.Warnings, fmt.Sprintf(assumedEnd+", so %v is assumed from the last scheduled command; "+
			"give --duration to choose", s.Duration))
	}
	if len(s.Moves) > 0 && s.Moves[0].At >= max(lateStart, s.Duration/2) {
		s.Warnings = append(s.Warnings, fmt.Sprintf("no node moves until %v, and the run lasts from 0 to %v: times are kept as the files give them", s.Moves[0].At, s.Duration))
	}
}

// lateStart is a first move so late that the times are more likely those of a day than of a run.
const lateStart = 3600 * trace.Second

// assumeDuration covers every move, and leaves the last flow some time after it starts or stops.
func assumeDuration(s *trace.Scenario) trace.Time {
	const afterStart, afterStop = 10 * trace.Second, trace.Second
	end := trace.Second
	if len(s.Moves) > 0 {
		end = max(end, min(s.Moves[len(s.Moves)-1].At, trace.MaxDuration))
	}
	for _, flow := range s.Flows {
		if flow.Kind == trace.Echo { // it goes on only as long as the pings
			continue
		}
		if flow.Kind == trace.Recorded {
			end = max(end, min(flow.Packets[len(flow.Packets)-1].At, trace.MaxDuration)+afterStop)
		} else if last := flow.Steps[len(flow.Steps)-1]; last.Action == trace.Stop {
			end = max(end, min(last.At, trace.MaxDuration)+afterStop)
		} else {
			end = max(end, min(last.At, trace.MaxDuration)+afterStart)
		}
	}
	return (end + trace.Second - 1) / trace.Second * trace.Second
}
