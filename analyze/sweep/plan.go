package sweep

import (
	"errors"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Plan is an experiment, checked and laid out as runs.
type Plan struct {
	*Experiment
	// Warnings are about the scenario and its settings.
	Warnings []string
	// Files are those that the experiment reads.
	Files []string

	cases      []*Case // by point, and then by protocol
	distinct   []*Case // those that repeat no earlier one
	rows, runs int     // the seeds of each of the two, in all

	options load.Options
	chosen  []protocols.Protocol
	sources map[string]*source
	seen    map[identity]bool
	used    map[string]bool // the settings that some protocol reads
}

// Case is one protocol at one point. It runs once for each seed.
type Case struct {
	plan       *Plan
	protocol   protocols.Protocol
	parameters []analyze.Parameter
	settings   trace.Settings // the experiment's, at this point
	source     *source
	prepared   *replay.Plan // for the source's first scenario, if it is kept
	seeds      Seeds
	warmUp     trace.Time
	earlier    int // the runs of the distinct cases before it

	digest caseDigest
	place  digest // names the case within its experiment, whatever else changes
}

// Seeds are some consecutive seeds.
type Seeds struct {
	First int64
	Count int
}

// identity is equal for cases that have the same runs.
type identity struct {
	caseDigest
	Seeds
}

func (c *Case) identity() identity { return identity{c.digest, c.seeds} }

// Same tells whether two cases give the same results, as when they differ only in a setting that their protocol does
// not read.
func (c *Case) Same(other *Case) bool { return c.identity() == other.identity() }

// Scenario returns what the first seed runs or, if its script fails, the first seed that has a scenario.
func (c *Case) Scenario() *trace.Scenario {
	s, _ := c.source.first.with(c.settings) // Plan.Add has checked it
	return s
}

// Settings returns every setting that c's runs use.
func (c *Case) Settings() []setting.Entry { return c.read(c.Scenario()).Entries() }

func (c *Case) read(s *trace.Scenario) *setting.Reader {
	settings := maps.Clone(s.Settings)
	maps.Copy(settings, c.settings)
	return c.plan.read(settings, c.protocol)
}

// read declares every setting that a run under the protocols would use.
func (p *Plan) read(settings trace.Settings, chosen ...protocols.Protocol) *setting.Reader {
	r := replay.Settings(settings, chosen...)
	r.Pass(durationKey)
	r.Time(setting.Spec{Key: warmUpKey, Default: "0", Source: setting.Assumed, Help: "nothing before this time is measured"}, 0, trace.MaxDuration)
	if len(p.Inputs) == 0 {
		generate.Read(r)
	}
	return r
}

// EmptyPlan returns a plan with no runs yet, for [Plan.Add]. Of options, only the way to run scripts is used.
func EmptyPlan(e *Experiment, options load.Options) (*Plan, error) {
	chosen, err := e.chooseProtocols()
	return &Plan{
		Experiment: e, Files: []string{e.Path}, options: options, chosen: chosen,
		sources: map[string]*source{}, seen: map[identity]bool{}, used: map[string]bool{durationKey: true, warmUpKey: true},
	}, err
}

// NewPlan checks every point of e under every protocol.
func NewPlan(e *Experiment, options load.Options) (*Plan, error) {
	return rewordAdvice(planEveryPoint(e, options))
}

func planEveryPoint(e *Experiment, options load.Options) (*Plan, error) {
	p, err := EmptyPlan(e, options)
	if err != nil {
		return nil, err
	}
	points, err := e.points()
	if err != nil {
		return nil, err
	}
	draws := []trace.Settings{nil}
	if len(e.Ranges) > 0 {
		if err := p.CheckRanges(); err != nil {
			return nil, err
		}
		draws = e.Sample(0)
	}
	if origin, hasFacts := e.origins["fact"]; hasFacts {
		p.warn(origin.Sprintf("a sweep keeps every draw; only verify screens them by facts"))
	}
	for _, point := range points {
		for _, draw := range draws {
			if err := p.addPoint(point, draw); err != nil {
				return nil, err
			}
		}
	}
	settings := p.cases[0].settings
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if !p.used[key] {
			p.warn(settings[key].Origin.Sprintf("%s has no effect on the chosen protocols", key))
		}
	}
	return p, nil
}

// addPoint adds every protocol's runs at a point, under a draw from the ranges if there are any.
func (p *Plan) addPoint(point []string, draw trace.Settings) error {
	for _, protocol := range p.chosen {
		c, err := p.Add(protocol, point, draw)
		if err != nil {
			return err
		}
		for _, r := range p.Ranges {
			if r.IsDrawn() {
				c.parameters = append(c.parameters, analyze.Parameter{Name: r.Name(), Value: draw[r.Key].Value})
			}
		}
	}
	if draw != nil && len(p.cases) == len(p.chosen) {
		p.warn(registry.Caveats(p.chosen, p.cases[0].Scenario().Settings)...)
	}
	return nil
}

func (p *Plan) warn(warnings ...string) {
	const most = 50
	for _, warning := range warnings {
		if len(p.Warnings) < most && !slices.Contains(p.Warnings, warning) {
			p.Warnings = append(p.Warnings, warning)
		}
	}
}

// Add checks and adds the runs of a protocol at a point, which has a value for each of Varied.
// Changes beat all other settings.
func (p *Plan) Add(protocol protocols.Protocol, point []string, changes trace.Settings) (*Case, error) {
	return p.AddSeeds(protocol, point, changes, Seeds{p.FirstSeed, p.Seeds})
}

// AddSeeds is like [Plan.Add], with other seeds than the experiment's.
func (p *Plan) AddSeeds(protocol protocols.Protocol, point []string, changes trace.Settings, seeds Seeds) (*Case, error) {
	c := &Case{plan: p, protocol: protocol, settings: p.settingsAt(point), seeds: seeds}
	for i, v := range p.Varied {
		c.parameters = append(c.parameters, analyze.Parameter{Name: v.Name(), Value: point[i]})
	}
	maps.Copy(c.settings, changes)
	if len(p.cases) == 0 || len(changes) > 0 { // every point has the same keys
		if r := p.read(c.settings, p.Known.All()...); r.Unknown() != nil {
			return nil, errors.Join(r.Err(), r.Unknown())
		}
	}

	scenario, err := p.check(c)
	if err != nil {
		return nil, err
	}
	if len(changes) == 0 { // a change is a departure on purpose
		p.warn(registry.Caveats(p.chosen, scenario.Settings)...)
	}
	r := c.read(scenario)
	if err := c.readWarmUp(r, scenario); err != nil {
		return nil, err
	}
	for _, entry := range r.Entries() {
		p.used[entry.Key] = true
	}
	c.identify(scenario, r, changes)

	p.cases = append(p.cases, c)
	p.rows += seeds.Count
	if !p.seen[c.identity()] {
		p.seen[c.identity()] = true
		p.addDistinct(c)
	}
	if p.runs > MaxRuns {
		return nil, trace.Origin{File: p.Path}.Errorf("the experiment has more runs than the limit of %d", MaxRuns)
	}
	return c, nil
}

func (p *Plan) addDistinct(c *Case) {
	c.earlier = p.runs
	p.distinct = append(p.distinct, c)
	p.runs += c.seeds.Count
}

func (c *Case) readWarmUp(r *setting.Reader, s *trace.Scenario) error {
	seconds, _ := r.Value(warmUpKey).(float64)
	c.warmUp = trace.Seconds(seconds)
	if c.warmUp >= s.Duration {
		return c.settings[warmUpKey].Origin.Errorf("the warm-up of %v leaves nothing of a run of %v", c.warmUp, s.Duration)
	}
	return r.Err()
}

// check gives c its source, and returns its first scenario if that can be replayed.
func (p *Plan) check(c *Case) (scenario *trace.Scenario, err error) {
	if c.source, err = p.sourceFor(c.settings); err != nil {
		return nil, err
	}
	if scenario, err = c.source.first.with(c.settings); err != nil {
		return nil, err
	}
	if len(scenario.Flows) == 0 {
		return nil, p.originOf("inputs").Errorf("the scenario has no traffic to replay")
	}
	prepared, err := replay.Prepare(scenario, c.protocol)
	if err != nil {
		return nil, err
	}
	p.warn(scenario.Warnings...)
	p.warn(prepared.Warnings()...)
	return scenario, nil
}

// Runs returns how many rows the results have, and how many of those are runs of their own.
func (p *Plan) Runs() (rows, distinct int) { return p.rows, p.runs }
