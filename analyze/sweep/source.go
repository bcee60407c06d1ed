package sweep

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// source makes the movement and traffic of the points that share them.
type source struct {
	first  *trace.Scenario // for the first seed
	draw   func(seed int64) (*trace.Scenario, error)
	digest [sha256.Size]byte
}

func shapesScenario(key string) bool {
	return key == durationKey || strings.HasPrefix(key, generate.Section)
}

// withSettings returns s with the experiment's settings over its own.
func withSettings(s *trace.Scenario, settings trace.Settings) *trace.Scenario {
	changed := *s
	changed.Settings = trace.Settings{}
	maps.Copy(changed.Settings, s.Settings)
	for key, value := range settings {
		if !shapesScenario(key) {
			changed.Settings[key] = value
		}
	}
	return &changed
}

func (p *Plan) sourceFor(settings trace.Settings) (from *source, err error) {
	var name strings.Builder
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if shapesScenario(key) {
			fmt.Fprintf(&name, "%s=%q ", key, settings[key].Value)
		}
	}
	if from = p.sources[name.String()]; from != nil {
		return from, nil
	}
	if len(p.Inputs) == 0 {
		from, err = p.generated(settings)
	} else {
		from, err = p.loaded(settings)
	}
	if err != nil {
		return nil, err
	}
	if len(from.first.Flows) == 0 {
		return nil, p.lineOf("", "inputs").Errorf("the scenario has no traffic to replay")
	}
	p.sources[name.String()] = from
	p.warn(from.first.Warnings...)
	return from, nil
}

func (p *Plan) generated(settings trace.Settings) (*source, error) {
	r := setting.NewReader(settings)
	spec := generate.Read(r)
	if err := r.Err(); err != nil {
		return nil, err
	}
	p.warn(r.Warnings()...)
	first, err := spec.Scenario(p.FirstSeed)
	if err != nil {
		return nil, p.lineOf("", "generate").Errorf("%v", err)
	}
	return &source{first: first, draw: spec.Scenario}, nil // its settings are in each case's digest
}

func (p *Plan) loaded(settings trace.Settings) (*source, error) {
	options := load.Options{Settings: withSettings(&trace.Scenario{}, settings).Settings, Seed: p.FirstSeed, Args: p.Args, ScriptProcess: p.options.ScriptProcess}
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
	digest := sha256.New()
	_, _ = fmt.Fprintf(digest, "%q %d\n", p.Args, options.Duration)
	for _, path := range inputs.Files {
		if err := addFile(digest, path); err != nil {
			return nil, trace.Origin{File: path}.Errorf("a sweep's inputs must be files that can be read again: %v", err)
		}
	}
	p.Files = append(p.Files, inputs.Files...)
	return &source{inputs.Scenario, inputs.Draw, [sha256.Size]byte(digest.Sum(nil))}, nil
}

// addFile goes by content, so that an experiment and its results can move to another folder together.
func addFile(digest io.Writer, path string) error {
	file, err := os.Open(filepath.Clean(path))
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it is only read
	size, err := io.Copy(digest, file)
	_, _ = fmt.Fprintf(digest, "\n%d\n", size)
	return err
}
