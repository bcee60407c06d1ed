package papers

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/analyze/internal/words"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Study is a paper laid out as the runs that its claims and figures need.
type Study struct {
	// Plan is the runs at the assumed values. The others depend on results, and [Verification.Run] does them.
	Plan *sweep.Plan

	*Paper
	scripts  load.Options
	baseline protocols.Protocol
	plans    [stages]*sweep.Plan
	cases    map[caseName]*sweep.Case
	empty    map[*sweep.Case]cell
	entries  []setting.Entry // of all the protocols, at the middle point
	err      error           // the first that a case had
}

// stage is a part of a study's runs.
type stage uint8

const (
	assumed   stage = iota
	screening       // the baseline under draws, to see which fit the facts
	drawn           // the claims under the draws that do
	followUp        // best cases, and other readings away from a claim's middle point
	stages
)

type caseName struct {
	stage                 stage
	seeds                 sweep.Seeds
	protocol, at, changes string
}

func settingsKey(settings trace.Settings) (key string) {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		key += fmt.Sprintf("%s=%q ", name, settings[name].Value)
	}
	return key
}

// NewStudy checks every run of p that is known in advance. Of options, only the way to run scripts is used.
func NewStudy(p *Paper, options load.Options) (s *Study, err error) {
	s = &Study{Paper: p, scripts: options, cases: map[caseName]*sweep.Case{}, empty: map[*sweep.Case]cell{}}
	for i := range s.plans {
		if s.plans[i], err = sweep.EmptyPlan(p.experiment, options); err != nil {
			return nil, err
		}
	}
	s.Plan = s.plans[assumed]
	if s.baseline, err = p.experiment.Known.Find(p.experiment.Baseline); err != nil {
		return nil, err
	}
	if err := s.Plan.CheckRanges(); err != nil {
		return nil, err
	}
	for _, c := range p.claims {
		for _, part := range c.parts {
			s.addEntries(part.baseline, part.at)
			s.addEntries(part.protocol, part.at)
		}
	}
	s.judgeWith(nil)
	return s, s.err
}

func (s *Study) addEntries(protocol protocols.Protocol, within grid) {
	at := within.middle().points()[0]
	found := s.caseOf(caseName{protocol: protocol.Name, at: at.key()}, protocol, at, nil)
	if found == nil {
		return
	}
	for _, entry := range found.Settings() {
		if !slices.ContainsFunc(s.entries, func(known setting.Entry) bool { return known.Key == entry.Key }) {
			s.entries = append(s.entries, entry)
		}
	}
}

// caseOf returns nil once any case has had an error.
func (s *Study) caseOf(name caseName, protocol protocols.Protocol, at point, changes trace.Settings) *sweep.Case {
	if s.cases[name] == nil && s.err == nil {
		seeds := name.seeds
		if seeds.Count == 0 {
			seeds = sweep.Seeds{First: s.experiment.FirstSeed, Count: s.experiment.Seeds}
		}
		s.cases[name], s.err = s.plans[name.stage].AddSeeds(protocol, at, changes, seeds)
		if s.err != nil && name.stage != assumed {
			s.err = fmt.Errorf("%w\nthat is under the draw %s", s.err, name.changes)
		}
	}
	return s.cases[name]
}

// forgetFollowUps makes their order depend only on the results, and not on when each came in. Every process then
// gives a shard the same ones.
func (s *Study) forgetFollowUps() {
	s.plans[followUp], _ = sweep.EmptyPlan(s.experiment, s.scripts) // as NewStudy did without an error
	maps.DeleteFunc(s.cases, func(name caseName, _ *sweep.Case) bool { return name.stage == followUp })
}

// Judge gives the verdicts once store has every run of the Plan. A claim has its standing if the store also has the
// runs that follow from those.
func (s *Study) Judge(store *sweep.Store) (Outcome, error) {
	if missing := sweep.Missing(store, sweep.Shard{}, s.Plan); len(missing) > 0 {
		return Outcome{}, fmt.Errorf("%s: the store lacks %d of its runs", s.ID, len(missing))
	}
	outcome, complete := s.judgeWith(store)
	if !complete {
		outcome.Warnings = append(outcome.Warnings, "some runs that follow from the first have not been done, so standings may be missing")
	}
	if s.quick && len(s.experiment.Ranges) > 0 {
		outcome.Warnings = append(outcome.Warnings, "a quick run leaves out the ranges of what the paper does not state, so no claim has a standing")
	}
	return outcome, s.err
}

// judgeWith judges by the runs that store has so far, which may be nil. Those that it lacks are then in the plans.
func (s *Study) judgeWith(store *sweep.Store) (outcome Outcome, complete bool) {
	var seen []*sweep.Case
	var all []run
	failures := []Failure{}
	j := &judge{Study: s, ownRuns: true, runsOf: func(c *sweep.Case, _ string, _ point) ([]run, bool) {
		if store == nil || !c.IsStored(store) {
			return nil, true
		}
		runs, err := c.Runs(store)
		s.err = cmp.Or(s.err, err)
		if !slices.ContainsFunc(seen, c.Same) {
			seen, all = append(seen, c), append(all, runs...)
			failures = append(failures, failuresOf(c, runs)...)
		}
		return runs, false
	}}
	outcome = j.outcome()
	outcome.Runs, outcome.Failures = len(all), failures
	outcome.Warnings = words.Distinct(outcome.Warnings, s.Plan.Warnings, s.drawWarnings(), sweep.CountWarnings(all))
	return outcome, j.lacking == 0
}

// drawWarnings returns the first few that only draws have, since each draw may word the same one anew.
func (s *Study) drawWarnings() []string {
	const most = 3
	own := slices.DeleteFunc(slices.Clone(s.plans[drawn].Warnings), func(w string) bool { return slices.Contains(s.Plan.Warnings, w) })
	return words.About("under some draws", own[:min(most, len(own))])
}

func failuresOf(c *sweep.Case, runs []run) (failures []Failure) {
	for _, r := range runs {
		if seed, _ := r.Seed.Number(); r.Failure != "" {
			failures = append(failures, Failure(c.Failure(seed, r.Failure)))
		}
	}
	return failures
}

// emptyCellOf has what a case's scenario tells, and no runs yet.
func (s *Study) emptyCellOf(c *sweep.Case) cell {
	if in, known := s.empty[c]; known {
		return in
	}
	scenario, usual := c.Scenario(), 0.0
	for _, entry := range c.Settings() {
		if entry.Key == "energy.initial" {
			usual, _ = entry.Value.(float64)
		}
	}
	in := cell{nodes: len(scenario.Nodes), duration: scenario.Duration.Seconds()}
	for _, node := range scenario.Nodes {
		battery := cmp.Or(float64(node.Battery), usual)
		if battery == 0 {
			in.energy = 0
			break
		}
		in.energy += battery
	}
	s.empty[c] = in
	return in
}
