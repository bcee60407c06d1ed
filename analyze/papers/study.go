package papers

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Study is a paper laid out as the runs that its claims and figures need.
type Study struct {
	Plan *sweep.Plan

	*Paper
	cases   map[string]*sweep.Case
	entries []setting.Entry // of all the protocols, at the middle point
	err     error           // the first that a case had
}

// NewStudy checks every run of p. Of options, only the way to run scripts is used.
func NewStudy(p *Paper, options load.Options) (*Study, error) {
	plan, err := sweep.EmptyPlan(p.experiment, options)
	if err != nil {
		return nil, err
	}
	s := &Study{Plan: plan, Paper: p, cases: map[string]*sweep.Case{}}
	for _, c := range p.claims {
		for _, protocol := range []protocols.Protocol{c.baseline, c.protocol} {
			if found := s.caseOf(protocol, c.at.middle().points()[0], nil); found != nil {
				s.addEntries(found.Settings())
			}
		}
	}
	// Judging with no runs asks for each case that will be needed.
	(&judge{Study: s, ownRuns: true, runsOf: func(*sweep.Case, string, point) []run { return nil }}).outcome()
	return s, s.err
}

func (s *Study) addEntries(entries []setting.Entry) {
	for _, entry := range entries {
		if !slices.ContainsFunc(s.entries, func(known setting.Entry) bool { return known.Key == entry.Key }) {
			s.entries = append(s.entries, entry)
		}
	}
}

// caseOf returns nil once any case has had an error.
func (s *Study) caseOf(protocol protocols.Protocol, at point, changes trace.Settings) *sweep.Case {
	name := fmt.Sprintf("%s %q %v", protocol.Name, at, changes)
	if s.cases[name] == nil && s.err == nil {
		s.cases[name], s.err = s.Plan.Add(protocol, at, changes)
	}
	return s.cases[name]
}

// Judge gives the verdicts once store has every run of the Plan.
func (s *Study) Judge(store *sweep.Store) (Outcome, error) {
	var errs []error
	var seen []*sweep.Case
	failures, warned := []Failure{}, map[string]int{}
	outcome := (&judge{Study: s, ownRuns: true, runsOf: func(c *sweep.Case, protocol string, _ point) []run {
		records, err := c.Runs(store)
		isNew := !slices.ContainsFunc(seen, c.Same)
		errs, seen = append(errs, err), append(seen, c)
		for _, r := range records {
			if !isNew {
				continue
			}
			if r.Failure != "" {
				seed, _ := r.Seed.Number()
				failures = append(failures, Failure(c.Failure(seed, r.Failure)))
			}
			for _, warning := range r.Warnings {
				warned[protocol+": "+warning]++
			}
		}
		return records
	}}).outcome()
	_, outcome.Runs = s.Plan.Runs()
	outcome.Failures, outcome.Warnings = failures, append(outcome.Warnings, s.Plan.Warnings...)
	for _, warning := range slices.Sorted(maps.Keys(warned)) {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf("%s (runs: %d)", warning, warned[warning]))
	}
	return outcome, errors.Join(errs...)
}

// cellOf has what a case's scenario tells, and no runs yet.
func cellOf(c *sweep.Case) cell {
	scenario, usual := c.Scenario(), 0.0
	for _, entry := range c.Settings() {
		if entry.Key == "energy.initial" {
			usual, _ = entry.Value.(float64)
		}
	}
	in := cell{nodes: len(scenario.Nodes), duration: scenario.Duration.Seconds()}
	for _, node := range scenario.Nodes {
		switch {
		case node.Battery > 0:
			in.energy += float64(node.Battery)
		case usual > 0:
			in.energy += usual
		default:
			return cell{nodes: in.nodes, duration: in.duration}
		}
	}
	return in
}

func (s *Study) unitOf(key string) string {
	for _, entry := range s.entries {
		if entry.Key == key {
			return entry.Unit
		}
	}
	return ""
}

func (s *Study) labelOf(v sweep.Varied) string {
	if label := s.about.labels[v.Key]; label != "" {
		return label
	}
	return v.Name()
}

// describe names one value of a varied setting, as in "top speed 10 m/s" or "40 nodes".
func (s *Study) describe(axis int, value string) string {
	v := s.experiment.Varied[axis]
	if _, err := strconv.Atoi(value); err == nil && s.unitOf(v.Key) == "" && s.about.labels[v.Key] != "" {
		return value + " " + s.labelOf(v)
	}
	return strings.TrimSpace(s.labelOf(v) + " " + value + " " + s.unitOf(v.Key))
}

func (s *Study) describePoint(at point, time float64) string {
	var parts []string
	for axis, value := range at {
		parts = append(parts, s.describe(axis, value))
	}
	if time != atEnd {
		parts = append(parts, fmt.Sprintf("at %g s", time))
	}
	return strings.Join(parts, ", ")
}

// parameters lists what the experiment sets, and what the paper's protocol adds.
func (s *Study) parameters() (all []Parameter) {
	all = append(all, Parameter{Key: "seeds", Value: strconv.Itoa(s.experiment.Seeds), Origin: s.originOf("seeds")})
	for _, entry := range s.entries {
		given, isSet := s.experiment.Settings[entry.Key]
		p := Parameter{entry.Key, given.Value, entry.Unit, s.originOf(entry.Key)}
		varied := slices.IndexFunc(s.experiment.Varied, func(v sweep.Varied) bool { return v.Key == entry.Key })
		switch {
		case varied >= 0:
			p.Value = strings.Join(s.experiment.Varied[varied].Values, ", ")
		case isSet:
			if _, err := strconv.ParseFloat(p.Value, 64); err != nil { // it has its own unit
				p.Unit = ""
			}
		case strings.HasPrefix(entry.Key, s.about.protocol+".") && (entry.Source == setting.Paper || entry.Source == setting.Assumed):
			if p.Value = fmt.Sprint(entry.Value); entry.Source == setting.Paper {
				p.Origin = stated
			}
		default:
			continue
		}
		all = append(all, p)
	}
	return all
}

const stated = "stated"

func (s *Study) originOf(key string) string {
	switch {
	case slices.Contains(s.about.stated, key):
		return stated
	case slices.Contains(s.about.partlyStated, key):
		return "partly stated"
	}
	return "assumed"
}
