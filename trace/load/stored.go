package load

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// The fixed words of two warnings about what was assumed.
const (
	assumedEnd     = "no input says when the run ends"
	defaultsBefore = "the trace does not show "
	defaultsAfter  = ", so ns-2's defaults are used; inspect lists every setting, and --set changes one"
)

// reviseStoredWarnings takes from a scenario.toml's warnings what the user has since settled.
func reviseStoredWarnings(s *trace.Scenario, options Options) {
	var revised []string
	for _, warning := range s.Warnings {
		file, rest, _ := strings.Cut(warning, defaultsBefore)
		list, namesDefaults := strings.CutSuffix(rest, defaultsAfter)
		switch {
		case options.Duration != 0 && strings.HasPrefix(warning, assumedEnd):
		case namesDefaults:
			if keys := stillDefault(s, strings.Split(list, ", ")); len(keys) > 0 {
				revised = append(revised, file+defaultsBefore+strings.Join(keys, ", ")+defaultsAfter)
			}
		default:
			revised = append(revised, warning)
		}
	}
	s.Warnings = revised
}

// rangeKeys are the settings that a range follows from.
var rangeKeys = []string{"radio.range", "radio.rx_threshold", "radio.tx_power"}

// stillDefault returns those of keys that s does not give.
func stillDefault(s *trace.Scenario, keys []string) []string {
	given := func(key string) bool { _, found := s.Settings[key]; return found }
	hasRange := slices.ContainsFunc(rangeKeys, given) ||
		slices.ContainsFunc(s.Nodes, func(n trace.Node) bool { return n.Radio.Power > 0 || n.Radio.RxThreshold > 0 })
	return slices.DeleteFunc(keys, func(key string) bool { return given(key) || key == "radio.range" && hasRange })
}
