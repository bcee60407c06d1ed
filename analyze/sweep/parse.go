package sweep

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/form"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/misbehave"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// experimentVersion is the newest format_version of an experiment.
const experimentVersion = 1

var topKeys = []string{
	"format_version", "inputs", "args", "protocols", "baseline", "seeds", "first_seed", durationKey, "design", "metrics",
	warmUpKey, "generate", "set", "vary", "unstated",
	"paper", "quick", "claim", "reading", "alt", "placebo", "fact", "figure", // these are for verify
}

// ReadExperiment reads a TOML file. Its paths are from its own folder.
func ReadExperiment(path string) (*Experiment, error) {
	text, err := load.Text(path)
	if err != nil {
		return nil, err
	}
	return ParseExperiment(path, text)
}

// ParseExperiment is like [ReadExperiment], for the text of the file at path.
func ParseExperiment(path, text string) (*Experiment, error) {
	top, err := form.Parse(path, text)
	if err != nil {
		return nil, err
	}
	if version := top.Whole("format_version", experimentVersion, 1, math.MaxInt32); version > experimentVersion {
		return nil, top.Origin("format_version").Errorf("format_version %d needs a newer nsreplay; this one reads up to %d",
			version, experimentVersion)
	}
	e := &Experiment{Path: path, Settings: trace.Settings{}, origins: map[string]trace.Origin{}}
	for _, key := range top.Keys() {
		e.origins[key] = top.Origin(key)
		if !slices.Contains(topKeys, key) {
			top.Failf(key, "unknown key %q; the nearest is %s (settings go under [set] or [vary])", key, setting.Nearest(key, topKeys))
		}
	}
	e.readInputs(top)
	e.readDesign(top)
	e.readSettings(top)
	e.readVaried(top.Table("vary"))
	e.readRanges(top.Table("unstated"))
	return e, top.Err()
}

func (e *Experiment) readInputs(top form.Table) {
	for _, path := range top.Texts("inputs") {
		beside := filepath.Join(filepath.Dir(e.Path), path)
		if filepath.IsAbs(path) || exists(path) && !exists(beside) {
			beside = path
		}
		e.Inputs = append(e.Inputs, beside)
	}
	if (len(e.Inputs) > 0) == top.Has("generate") {
		top.Failf("inputs", `an experiment needs either inputs = ["FILE", ...] or a [generate] table, and not both`)
	}
	e.Args = top.Texts("args")
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (e *Experiment) readDesign(top form.Table) {
	e.Protocols = top.Texts("protocols")
	if len(e.Protocols) == 0 {
		top.Failf("protocols", `protocols is missing or empty: write protocols = ["aodv", "aomdv"]`)
	}
	e.Baseline = top.Text("baseline")
	e.Seeds = int(top.Whole("seeds", 10, 1, math.MaxInt64/2))
	e.FirstSeed = top.Whole("first_seed", 1, 0, math.MaxInt64/2)

	design := cmp.Or(top.Text("design"), "grid")
	e.OneAtATime = design == "one-at-a-time"
	if !e.OneAtATime && design != "grid" {
		top.Failf("design", `design is %q; it must be "grid" or "one-at-a-time". For a sampled one, give ranges under [unstated]`, design)
	}

	var names []string
	for _, metric := range analyze.RunMetrics() {
		names = append(names, string(metric))
	}
	for _, name := range top.Texts("metrics") {
		e.Metrics = append(e.Metrics, analyze.Metric(name))
		if !slices.Contains(names, name) {
			top.Failf("metrics", "unknown metric %q; the nearest is %s", name, setting.Nearest(name, names))
		}
	}
}

func (e *Experiment) readSettings(top form.Table) {
	put := func(name, key string, leaf form.Leaf) {
		key = e.FullKey(key)
		if _, taken := e.Settings[key]; leaf.In.IsList(leaf.Key) && key != misbehave.NodesKey {
			leaf.Failf("%s has a list of values, which goes under [vary] as %q", name, key)
		} else if taken {
			leaf.Failf("%s is set twice", key)
		}
		e.Settings[key] = trace.Setting{Value: strings.Join(leaf.Texts(), ","), Origin: leaf.Origin()}
	}
	for _, key := range []string{durationKey, warmUpKey} {
		if top.Has(key) {
			put(key, key, form.Leaf{In: top, Key: key})
		}
	}
	for name, leaf := range top.Table("generate").Leaves() {
		put(name, generate.Section+name, leaf)
	}
	for name, leaf := range top.Table("set").Leaves() {
		put(name, name, leaf)
	}
}
