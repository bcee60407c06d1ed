package replay

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Settings returns a reader of given that has read every setting of the engine, and of the chosen protocols.
// For a single protocol, its entries are the values that a run takes.
func Settings(given trace.Settings, chosen ...protocols.Protocol) *setting.Reader {
	r := setting.NewReader(given)
	queue := ""
	if len(chosen) == 1 {
		queue = chosen[0].Queue
	}
	readConfig(r, queue)
	for _, protocol := range chosen {
		protocol.Configure(r)
	}
	return r
}

// CheckSettings refuses a bad value, and a key that neither the engine nor a known protocol reads.
func CheckSettings(given trace.Settings, known protocols.Set) error {
	r := Settings(given, known.All()...)
	return errors.Join(r.Err(), r.Unknown())
}

// UnusedSettings warns of each of the user's settings that only a protocol that was not chosen would read.
// The scenario has them already.
func UnusedSettings(users trace.Settings, s *trace.Scenario, chosen []protocols.Protocol) []string {
	if len(users) == 0 {
		return nil
	}
	entries := Settings(s.Settings, chosen...).Entries()
	var warnings []string
	for _, key := range slices.Sorted(maps.Keys(users)) {
		if !slices.ContainsFunc(entries, func(e setting.Entry) bool { return e.Key == key }) {
			warnings = append(warnings, fmt.Sprintf("--set %s has no effect on the chosen protocols", key))
		}
	}
	return warnings
}

// Range returns how far the usual radio of s reaches, in metres.
func Range(s *trace.Scenario) (metres float64, err error) {
	r := Settings(s.Settings)
	metres, _ = r.Value("radio.range").(float64)
	return metres, r.Err()
}
