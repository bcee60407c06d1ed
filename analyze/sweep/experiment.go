// Package sweep is the one runner of replays. It compares protocols on a scenario, or runs an experiment of many
// points and keeps each result, so that no run is done twice.
package sweep

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
)

// MaxRuns is the most that one sweep may have.
const MaxRuns = 10_000_000

// These are set and varied like settings, though the engine does not read them.
const (
	durationKey = "duration"
	warmUpKey   = "warm_up" // the time before which nothing is measured
)

// Experiment is a scenario, protocols, seeds, and the values to try.
type Experiment struct {
	Path       string
	Inputs     []string // none if the scenario is generated
	Args       []string // for a script
	Protocols  []string
	Baseline   string // one of Protocols
	FirstSeed  int64
	Seeds      int
	Metrics    []analyze.Metric // for the summary; none leaves them to be chosen
	Settings   trace.Settings   // for every run, with "duration" and the generate.* keys
	Varied     []Varied
	OneAtATime bool // each is varied while the others keep their value in Settings, or else their first
	// Ranges are drawn from, Draws times. A sweep runs every point under each draw.
	Ranges []Range
	Draws  int
	// Extras are those of [analyze.ExtraMetrics] that each run is to have. They take more time.
	Extras []analyze.Metric

	// Known are the protocols that it may name. Left empty, they are nsreplay's own.
	Known protocols.Set
	// Program is what the user types to start a program that knows them. Left empty, it is nsreplay.
	Program string

	origins map[string]trace.Origin // of the file's top keys
}

// Varied is a setting and its values.
type Varied struct {
	Key    string
	Values []string
	Origin trace.Origin
	// Tied are other settings that change with it. Each has a value for each of its values.
	Tied []Varied
}

// VariedKeys returns the keys of all that is varied, tied or not.
func (e *Experiment) VariedKeys() (keys []string) {
	for _, v := range e.Varied {
		keys = append(keys, v.Key)
		for _, tied := range v.Tied {
			keys = append(keys, tied.Key)
		}
	}
	return keys
}

// settingsAt returns all that the experiment sets at a point, which has a value for each of Varied.
func (e *Experiment) settingsAt(point []string) trace.Settings {
	settings := trace.Settings{}
	maps.Copy(settings, e.Settings)
	for i, v := range e.Varied {
		settings[v.Key] = trace.Setting{Value: point[i], Origin: v.Origin}
		if place := slices.Index(v.Values, point[i]); place >= 0 {
			for _, tied := range v.Tied {
				settings[tied.Key] = trace.Setting{Value: tied.Values[place], Origin: tied.Origin}
			}
		}
	}
	return settings
}

// Name is what tables and figures call the setting.
func (v Varied) Name() string { return strings.TrimPrefix(v.Key, generate.Section) }

// FullKey gives a generated scenario one name for its duration.
func (e *Experiment) FullKey(key string) string {
	if key == durationKey && len(e.Inputs) == 0 {
		return generate.Section + key
	}
	return key
}

// ProgramName returns Program, or nsreplay.
func (e *Experiment) ProgramName() string { return cmp.Or(e.Program, "nsreplay") }

func (e *Experiment) originOf(topKey string) trace.Origin {
	return cmp.Or(e.origins[topKey], trace.Origin{File: e.Path})
}

// chooseProtocols also settles Known, and the spelling of Protocols and Baseline.
func (e *Experiment) chooseProtocols() ([]protocols.Protocol, error) {
	if len(e.Known.Names()) == 0 {
		e.Known = registry.Set()
	}
	chosen, err := e.Known.Choose(e.Protocols...)
	if err != nil {
		return nil, e.originOf("protocols").Errorf("%v", err)
	}
	if len(chosen) == 0 {
		return nil, e.originOf("protocols").Errorf("the experiment has no protocols")
	}
	e.Protocols = nil
	for _, protocol := range chosen {
		e.Protocols = append(e.Protocols, protocol.Name)
	}
	e.Baseline = cmp.Or(strings.ToLower(e.Baseline), e.Protocols[0])
	if !slices.Contains(e.Protocols, e.Baseline) {
		return nil, e.originOf("baseline").Errorf("the baseline %q is not among the protocols", e.Baseline)
	}
	return chosen, nil
}
