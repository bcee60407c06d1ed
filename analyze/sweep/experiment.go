// Package sweep runs an experiment of many replays, and keeps each result so that no run is done twice.
package sweep

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/tomlvalue"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const (
	// experimentVersion is the newest format_version of an experiment.
	experimentVersion = 1
	// MaxRuns is the most that one sweep may have.
	MaxRuns = 10_000_000

	durationKey = "duration"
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

	text string
}

// Varied is a setting and its values.
type Varied struct {
	Key    string
	Values []string
	Origin trace.Origin
}

// Name is what tables and figures call the setting.
func (v Varied) Name() string { return strings.TrimPrefix(v.Key, generate.Section) }

var topKeys = []string{"format_version", "inputs", "args", "protocols", "baseline", "seeds", "first_seed", durationKey, "design", "metrics", "generate", "set", "vary",
	"paper", "quick", "claim", "alt", "figure"} // these are for verify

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
	e := &Experiment{Path: path, text: text, Settings: trace.Settings{}}
	var top map[string]any
	if err := toml.Unmarshal([]byte(text), &top); err != nil {
		origin := trace.Origin{File: path}
		if syntax, placed := errors.AsType[*toml.DecodeError](err); placed {
			origin.Line, _ = syntax.Position()
		}
		return nil, origin.Errorf("not an experiment in TOML: %s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	p := parser{Experiment: e, top: top}
	if version := p.whole("format_version", experimentVersion, 1, math.MaxInt32); version > experimentVersion {
		return nil, e.lineOf("", "format_version").Errorf("format_version %d needs a newer nsreplay; this one reads up to %d", version, experimentVersion)
	}
	p.readTop()
	p.readTables()
	return e, errors.Join(p.errs...)
}

// lineOf finds a key, in or after the given table. The decoder keeps no places.
func (e *Experiment) lineOf(table, key string) trace.Origin {
	from := 0
	if table != "" {
		if at := regexp.MustCompile(`(?m)^\s*\[?\s*` + table + `\b`).FindStringIndex(e.text); at != nil {
			from = at[0]
		}
	}
	for _, name := range []string{key, key[strings.LastIndexByte(key, '.')+1:], table} {
		if at := regexp.MustCompile(`(?m)^(?:[^#\n]*[\s."'{\[])?` + regexp.QuoteMeta(name) + `["']?\s*[=\]]`).FindStringIndex(e.text[from:]); at != nil && name != "" {
			return trace.Origin{File: e.Path, Line: 1 + strings.Count(e.text[:from+at[1]], "\n")}
		}
	}
	return trace.Origin{File: e.Path}
}

// parser gathers every fault, so that the user can mend them at once.
type parser struct {
	*Experiment
	top  map[string]any
	errs []error
}

func (p *parser) failf(table, key, format string, args ...any) {
	p.errs = append(p.errs, p.lineOf(table, key).Errorf(format, args...))
}

func (p *parser) whole(key string, usual, low, high int64) int64 {
	value, isWhole := p.top[key].(int64)
	if p.top[key] == nil {
		return usual
	}
	switch {
	case !isWhole || value < low:
		p.failf("", key, "%s must be a whole number of at least %d, without quotes", key, low)
	case value > high:
		p.failf("", key, "%s must be at most %d", key, high)
	default:
		return value
	}
	return usual
}

func (p *parser) texts(table, key string, value any) []string {
	all, plain := tomlvalue.Texts(value)
	if !plain {
		p.failf(table, key, "%s must be a number, a word in quotes, true or false, or a list of those", key)
	}
	return all
}

func (p *parser) word(key string) string { return strings.Join(p.texts("", key, p.top[key]), ",") }

func (p *parser) readTop() {
	for _, key := range slices.Sorted(maps.Keys(p.top)) {
		if !slices.Contains(topKeys, key) {
			p.failf("", key, "unknown key %q; the nearest is %s (settings go under [set] or [vary])", key, setting.Nearest(key, topKeys))
		}
	}
	for _, path := range p.texts("", "inputs", p.top["inputs"]) {
		beside := filepath.Join(filepath.Dir(p.Path), path)
		if _, err := os.Stat(path); filepath.IsAbs(path) || err == nil && !exists(beside) {
			beside = path
		}
		p.Inputs = append(p.Inputs, beside)
	}
	if (len(p.Inputs) > 0) == (p.top["generate"] != nil) {
		p.failf("", "inputs", `an experiment needs either inputs = ["FILE", ...] or a [generate] table, and not both`)
	}
	p.Args, p.Protocols, p.Baseline = p.texts("", "args", p.top["args"]), p.texts("", "protocols", p.top["protocols"]), p.word("baseline")
	if len(p.Protocols) == 0 {
		p.failf("", "protocols", `protocols is missing or empty: write protocols = ["aodv", "aomdv"]`)
	}
	p.Seeds, p.FirstSeed = int(p.whole("seeds", 10, 1, math.MaxInt64/2)), p.whole("first_seed", 1, 0, math.MaxInt64/2)
	design := cmp.Or(p.word("design"), "grid")
	if p.OneAtATime = design == "one-at-a-time"; !p.OneAtATime && design != "grid" {
		p.failf("", "design", `design is %q; it must be "grid" or "one-at-a-time"`, design)
	}
	var names []string
	for _, metric := range analyze.RunMetrics() {
		names = append(names, string(metric))
	}
	for _, name := range p.texts("", "metrics", p.top["metrics"]) {
		if p.Metrics = append(p.Metrics, analyze.Metric(name)); !slices.Contains(names, name) {
			p.failf("", "metrics", "unknown metric %q; the nearest is %s", name, setting.Nearest(name, names))
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (p *parser) flatten(table string) map[string]any {
	values, isTable := p.top[table].(map[string]any)
	if !isTable && p.top[table] != nil {
		p.failf("", table, "%s must be a table, headed [%[1]s]", table)
	}
	return tomlvalue.Flatten(values)
}

// FullKey gives a generated scenario one name for its duration.
func (e *Experiment) FullKey(key string) string {
	if key == durationKey && len(e.Inputs) == 0 {
		return generate.Section + key
	}
	return key
}

func (p *parser) readTables() {
	put := func(table, key, full string, value any) {
		if _, isList := value.([]any); isList {
			p.failf(table, key, "%s has a list of values, which goes under [vary] as %q", key, full)
		} else if _, taken := p.Settings[full]; taken {
			p.failf(table, key, "%s is set twice", full)
		}
		p.Settings[full] = trace.Setting{Value: strings.Join(p.texts(table, key, value), ""), Origin: p.lineOf(table, key)}
	}
	if value := p.top[durationKey]; value != nil {
		put("", durationKey, p.FullKey(durationKey), value)
	}
	for _, table := range [][2]string{{"generate", generate.Section}, {"set", ""}} {
		flat := p.flatten(table[0])
		for _, key := range slices.Sorted(maps.Keys(flat)) {
			put(table[0], key, p.FullKey(table[1]+key), flat[key])
		}
	}
	flat := p.flatten("vary")
	for _, key := range slices.Sorted(maps.Keys(flat)) {
		v := Varied{Key: p.FullKey(key), Values: p.texts("vary", key, flat[key]), Origin: p.lineOf("vary", key)}
		if len(v.Values) == 0 || len(slices.Compact(slices.Sorted(slices.Values(v.Values)))) < len(v.Values) {
			p.failf("vary", key, "%s needs a list of values, each once", key)
		}
		p.Varied = append(p.Varied, v)
	}
	slices.SortStableFunc(p.Varied, func(a, b Varied) int { return a.Origin.Line - b.Origin.Line })
}
