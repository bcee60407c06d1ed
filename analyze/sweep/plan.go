package sweep

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// engineVersion names the results that this release gives. It is the start of the SHA-256 of
// testdata/fingerprints.tsv, which a test checks, so stored runs are redone whenever those change.
const engineVersion = "11ef9fd6754a"

// Plan is an experiment, checked and laid out as runs.
type Plan struct {
	*Experiment
	// Warnings are about the scenario and its settings.
	Warnings []string
	// Files are those that the experiment reads.
	Files []string

	cases    []*Case // by point, and then by protocol
	distinct []*Case // those that repeat no earlier one

	options load.Options
	chosen  []protocols.Protocol
	sources map[string]*source
	seen    map[[sha256.Size]byte]bool
	used    map[string]bool // the settings that some protocol reads
}

// Case is one protocol at one point. It runs once for each seed.
type Case struct {
	plan       *Plan
	parameters []analyze.Parameter
	settings   trace.Settings
	source     *source
	protocol   protocols.Protocol
	digest     [sha256.Size]byte // of all that determines its results but the seed
}

// key names a run by all that determines it.
type key [16]byte

func (c *Case) key(seed int64) key {
	sum := sha256.Sum256(binary.LittleEndian.AppendUint64(c.digest[:sha256.Size:sha256.Size], uint64(seed)))
	return key(sum[:])
}

// Same tells whether two cases give the same results, as when they differ only in a setting that their protocol does not read.
func (c *Case) Same(other *Case) bool { return c.digest == other.digest }

// Scenario returns what the first seed runs.
func (c *Case) Scenario() *trace.Scenario { return withSettings(c.source.first, c.settings) }

// Settings returns every setting that c's runs use.
func (c *Case) Settings() []setting.Entry {
	settings := c.Scenario().Settings
	maps.Copy(settings, c.settings)
	return c.plan.read(settings, c.protocol).Entries()
}

// EmptyPlan returns a plan with no runs yet, for [Plan.Add]. Of options, only the way to run scripts is used.
func EmptyPlan(e *Experiment, options load.Options) (*Plan, error) {
	chosen, err := e.findProtocols()
	return &Plan{Experiment: e, Files: []string{e.Path}, options: options, chosen: chosen,
		sources: map[string]*source{}, seen: map[[sha256.Size]byte]bool{}, used: map[string]bool{durationKey: true}}, err
}

// NewPlan checks every point of e under every protocol.
func NewPlan(e *Experiment, options load.Options) (*Plan, error) {
	p, err := EmptyPlan(e, options)
	if err != nil {
		return nil, err
	}
	points, err := e.points(len(p.chosen))
	if err != nil {
		return nil, err
	}
	for _, point := range points {
		for _, protocol := range p.chosen {
			if _, err := p.Add(protocol, point, nil); err != nil {
				return nil, err
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(p.cases[0].settings)) {
		if !p.used[key] {
			p.warn(p.cases[0].settings[key].Origin.Sprintf("%s has no effect on the chosen protocols", key))
		}
	}
	return p, nil
}

func (e *Experiment) findProtocols() (chosen []protocols.Protocol, err error) {
	var names []string
	for _, name := range e.Protocols {
		named := registry.All()
		if !strings.EqualFold(name, "all") {
			protocol, err := registry.Find(name)
			if err != nil {
				return nil, e.lineOf("", "protocols").Errorf("%v", err)
			}
			named = []protocols.Protocol{protocol}
		}
		for _, protocol := range named {
			if !slices.Contains(names, protocol.Name) {
				chosen, names = append(chosen, protocol), append(names, protocol.Name)
			}
		}
	}
	if e.Protocols, e.Baseline = names, cmp.Or(strings.ToLower(e.Baseline), names[0]); !slices.Contains(names, e.Baseline) {
		return nil, e.lineOf("", "baseline").Errorf("the baseline %q is not among the protocols", e.Baseline)
	}
	return chosen, nil
}

// points returns each point's values of the varied settings. The last setting changes fastest.
func (e *Experiment) points(protocolCount int) ([][]string, error) {
	count := 1.0
	for _, v := range e.Varied {
		if e.OneAtATime {
			count += float64(len(v.Values))
		} else {
			count *= float64(len(v.Values))
		}
	}
	if runs := count * float64(protocolCount) * float64(e.Seeds); runs > MaxRuns {
		return nil, trace.Origin{File: e.Path}.Errorf("the experiment has %.3g runs, and the limit is %d", runs, MaxRuns)
	}
	if e.OneAtATime && len(e.Varied) > 0 {
		return e.star(), nil
	}
	points := [][]string{nil}
	for _, v := range e.Varied {
		var longer [][]string
		for _, point := range points {
			for _, value := range v.Values {
				longer = append(longer, append(slices.Clip(point), value))
			}
		}
		points = longer
	}
	return points, nil
}

// Centre returns the value that each varied setting keeps while another is varied.
func (e *Experiment) Centre() []string {
	var centre []string
	for _, v := range e.Varied {
		centre = append(centre, cmp.Or(e.Settings[v.Key].Value, v.Values[0]))
	}
	return centre
}

func (e *Experiment) star() (points [][]string) {
	centre, hasCentre := e.Centre(), false
	for i, v := range e.Varied {
		for _, value := range v.Values {
			if value == centre[i] && hasCentre {
				continue
			}
			point := slices.Clone(centre)
			point[i], hasCentre = value, hasCentre || value == centre[i]
			points = append(points, point)
		}
	}
	return points
}

func (p *Plan) warn(warnings ...string) {
	const most = 50
	for _, warning := range warnings {
		if len(p.Warnings) < most && !slices.Contains(p.Warnings, warning) {
			p.Warnings = append(p.Warnings, warning)
		}
	}
}

// read declares every setting that a run under the protocols would use.
func (p *Plan) read(settings trace.Settings, chosen ...protocols.Protocol) *setting.Reader {
	r := setting.NewReader(settings)
	replay.ReadSettings(r)
	if r.Pass(durationKey); len(p.Inputs) == 0 {
		generate.Read(r)
	}
	for _, protocol := range chosen {
		protocol.Configure(r)
	}
	return r
}

// Add checks and adds the runs of a protocol at a point, which has a value for each of Varied. Changes beat all other settings.
func (p *Plan) Add(protocol protocols.Protocol, point []string, changes trace.Settings) (*Case, error) {
	c := &Case{plan: p, protocol: protocol, settings: maps.Clone(p.Settings)}
	for i, v := range p.Varied {
		c.settings[v.Key] = trace.Setting{Value: point[i], Origin: v.Origin}
		c.parameters = append(c.parameters, analyze.Parameter{Name: v.Name(), Value: point[i]})
	}
	if maps.Copy(c.settings, changes); len(p.cases) == 0 || len(changes) > 0 { // every point has the same keys
		if r := p.read(c.settings, registry.All()...); r.Unknown() != nil {
			return nil, errors.Join(r.Err(), r.Unknown())
		}
	}
	var err error
	if c.source, err = p.sourceFor(c.settings); err != nil {
		return nil, err
	}
	scenario := c.Scenario()
	prepared, err := replay.Prepare(scenario, protocol)
	if err != nil {
		return nil, err
	}
	if p.warn(prepared.Warnings()...); len(changes) == 0 { // a change is a departure on purpose
		p.warn(registry.Caveats(p.chosen, scenario.Settings)...)
	}

	// Only what this protocol reads counts, so a baseline is not run again for each value of a variant's setting.
	digest := sha256.New()
	_, _ = fmt.Fprintf(digest, "%s %d %x %s\n", engineVersion, recordVersion, c.source.digest, protocol.Name)
	for _, entry := range c.Settings() {
		if _, given := c.settings[entry.Key]; given {
			p.used[entry.Key] = true
			_, _ = fmt.Fprintf(digest, "%s=%v\n", entry.Key, entry.Value)
		}
	}
	if c.digest = [sha256.Size]byte(digest.Sum(nil)); !p.seen[c.digest] {
		p.seen[c.digest], p.distinct = true, append(p.distinct, c)
	}
	if p.cases = append(p.cases, c); len(p.distinct) > MaxRuns/p.Seeds {
		return nil, trace.Origin{File: p.Path}.Errorf("the experiment has more runs than the limit of %d", MaxRuns)
	}
	return c, nil
}

// Runs returns how many rows the results have, and how many of those are runs of their own.
func (p *Plan) Runs() (rows, distinct int) { return len(p.cases) * p.Seeds, len(p.distinct) * p.Seeds }
