package sweep

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// source makes the movement and traffic of the cases that share them.
type source struct {
	first drawn
	draw  func(seed int64) (drawn, error)

	// readsBySeed says that each seed runs the user's script again, and so may read other files.
	readsBySeed bool
	shared      digest   // of the files that every seed reads, unless readsBySeed
	bySeed      sync.Map // if readsBySeed, each seed's digest as it was first found
}

// drawn is one seed's movement and traffic: from files, or else generated.
type drawn struct {
	inputs    *load.Inputs
	generated *trace.Scenario
}

func shapesScenario(key string) bool {
	return key == durationKey || strings.HasPrefix(key, generate.Section)
}

// asFlags returns the settings that a user would give with --set.
func asFlags(settings trace.Settings) trace.Settings {
	flags := maps.Clone(settings)
	maps.DeleteFunc(flags, func(key string, _ trace.Setting) bool { return shapesScenario(key) || key == warmUpKey })
	return flags
}

// with returns the scenario under an experiment's settings, which act exactly as --set does.
func (d drawn) with(settings trace.Settings) (*trace.Scenario, error) {
	if d.inputs != nil {
		return d.inputs.With(asFlags(settings))
	}
	s := *d.generated
	s.Settings = trace.Settings{}
	maps.Copy(s.Settings, d.generated.Settings)
	maps.Copy(s.Settings, asFlags(settings))
	return &s, nil
}

func (p *Plan) sourceFor(settings trace.Settings) (from *source, err error) {
	var name strings.Builder
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if shapesScenario(key) {
			fmt.Fprintf(&name, "%s=%q ", key, settings[key].Value)
		}
	}
	if known := p.sources[name.String()]; known != nil {
		return known, nil
	}
	if len(p.Inputs) == 0 {
		from, err = p.generated(settings)
	} else {
		from, err = p.loaded(settings)
	}
	p.sources[name.String()] = from
	return from, err
}

func (p *Plan) generated(settings trace.Settings) (*source, error) {
	r := setting.NewReader(settings)
	spec := generate.Read(r)
	if err := r.Err(); err != nil {
		return nil, err
	}
	p.warn(r.Warnings()...)
	from := &source{draw: func(seed int64) (drawn, error) {
		s, err := spec.Scenario(seed)
		return drawn{generated: s}, err
	}}
	var err error
	if from.first, err = from.draw(p.FirstSeed); err != nil {
		return nil, p.originOf("generate").Errorf("%v", err)
	}
	return from, nil
}

func (p *Plan) loaded(settings trace.Settings) (*source, error) {
	options := load.Options{
		Settings: asFlags(settings), Seed: p.FirstSeed, Seeds: p.Seeds, Args: p.Args, ScriptProcess: p.options.ScriptProcess,
	}
	if duration, set := settings[durationKey]; set {
		var err error
		if options.Duration, err = setting.ParseTime(duration.Value); err != nil || options.Duration == 0 {
			return nil, duration.Origin.Errorf("duration is %q; it must be a time above 0", duration.Value)
		}
	}
	inputs, err := load.Read(p.Inputs, options)
	if err != nil {
		return nil, err
	}
	p.Files = append(p.Files, inputs.Files...)
	from := sourceOf(inputs)
	files, err := digestOfFiles(inputs.Files)
	if !from.readsBySeed {
		from.shared = files
	}
	return from, err
}

func sourceOf(inputs *load.Inputs) *source {
	return &source{first: drawn{inputs: inputs}, readsBySeed: inputs.Random, draw: func(seed int64) (drawn, error) {
		forSeed, err := inputs.ForSeed(seed)
		return drawn{inputs: forSeed}, err
	}}
}
