package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/recorded"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// Comparison is one scenario under some protocols and seeds. It stores nothing, and keeps all that each run measures.
type Comparison struct {
	Name   string // of the inputs, for the results
	Inputs *load.Inputs
	// Options are those with which the inputs were read. They give the first seed, and the number of seeds.
	Options   load.Options
	Protocols []protocols.Protocol
	// Recorded has had the events of a trace among the inputs. Left unset, the results have no recorded row.
	Recorded *analyze.Collector
	// WarmUp is the time before which nothing is measured. Recorded should start there too.
	WarmUp trace.Time
	// Band is the width in metres of the bands of distance in which broadcasts are counted; 0 chooses a round one.
	Band int

	Jobs   int // runs at a time; 0 is one for each processor
	Traces *TraceFiles
	Watcher
}

// Compared is what a Comparison found. Its groups are the recorded run's, if there is one, and then each protocol's.
type Compared struct {
	results.Output
	Failures []Failure
}

// BreakDown gives the output a row for each flow, node or fate of each replay, in place of the means.
func (c *Compared) BreakDown(by recorded.Breakdown) {
	var measured []analyze.Result
	for _, group := range c.Groups {
		if !group.Recorded {
			measured = append(measured, group.Results...)
		}
	}
	by.OfReplays(&c.Output, measured)
	c.Notes = failedNote(len(c.Failures))
}

// Run does the runs. A run that fails is listed in the result, unless all fail.
func (c *Comparison) Run(ctx context.Context) (*Compared, error) {
	plan, err := c.plan()
	if err != nil {
		return nil, err
	}
	groups := make([]analyze.Group, len(c.Protocols))
	for i, protocol := range c.Protocols {
		groups[i] = analyze.Group{Label: protocol.Name, Protocol: protocol.Name, Results: make([]analyze.Result, plan.Seeds)}
	}
	records := make([]results.Run, len(groups)*plan.Seeds)
	progress := c.begin(len(records))
	r := runner{jobs: c.Jobs, follow: progress.Follow, finish: func(run Run, record results.Run, measured analyze.Result) error {
		groups[run.of.earlier/plan.Seeds].Results[run.index] = measured
		records[run.of.earlier+run.index] = record
		return nil
	}}
	r.byDistance = true
	if c.Traces != nil {
		r.play = c.Traces.player(len(records), c.Inputs.Files)
	}
	err = r.do(ctx, allRuns(plan))
	progress.Finish()
	if err != nil {
		return nil, err
	}
	return c.assemble(plan, groups, records)
}

func (c *Comparison) plan() (*Plan, error) {
	p := &Plan{Experiment: &Experiment{FirstSeed: c.Options.Seed, Seeds: max(1, c.Options.Seeds)}}
	from := sourceOf(c.Inputs)
	for _, protocol := range c.Protocols {
		prepared, err := replay.Prepare(c.Inputs.Scenario, protocol)
		if err != nil {
			return nil, err
		}
		p.addDistinct(&Case{
			plan: p, protocol: protocol, settings: c.Options.Settings, source: from, prepared: prepared,
			seeds: Seeds{p.FirstSeed, p.Seeds}, warmUp: c.WarmUp,
		})
	}
	if duration := c.Inputs.Scenario.Duration; c.WarmUp >= duration {
		return nil, fmt.Errorf("the warm-up of %v leaves nothing of a run of %v", c.WarmUp, duration)
	}
	return p, c.checkSomethingIsSent()
}

// checkSomethingIsSent spares the user a table of zeros.
func (c *Comparison) checkSomethingIsSent() error {
	s := c.Inputs.Scenario
	if len(s.Flows) == 0 {
		return trace.Origin{File: c.Name}.Errorf("there is no traffic to replay: add the traffic file")
	}
	first := slices.MinFunc(s.Flows, func(a, b trace.Flow) int { return cmp.Compare(a.StartTime(), b.StartTime()) })
	if start := first.StartTime(); start >= s.Duration {
		return first.Origin.Errorf("the first flow starts at %v, but the run ends at %v: give a longer --duration", start, s.Duration)
	}
	return nil
}

func (c *Comparison) assemble(plan *Plan, groups []analyze.Group, records []results.Run) (*Compared, error) {
	s, d := c.Inputs.Scenario, results.NewDocument()
	compared := &Compared{Output: results.Output{Document: d, Groups: groups, Names: analyze.NamesOf(c.Protocols...)}}
	common := slices.Concat(s.Warnings, replay.UnusedSettings(c.Options.Settings, s, c.Protocols), registry.Caveats(c.Protocols, s.Settings))
	for i, run := range records {
		own := plan.distinct[i/plan.Seeds]
		beforeRun := slices.Concat(common, own.prepared.Warnings())
		d.Warn(slices.Concat(beforeRun, otherWarnings(run))...)
		run.Input, run.Warnings = c.Name, slices.Concat(beforeRun, run.Warnings)
		noteFailure(&run)
		d.Runs = append(d.Runs, run)
		if run.Failure != "" {
			compared.Failures = append(compared.Failures, Failure{Cause: withSeed(own.seed(i%plan.Seeds), run.Failure)})
		}
	}
	if len(compared.Failures) == len(records) {
		return nil, errors.New(compared.Failures[0].Cause)
	}
	d.Warn(quirkWarnings(records)...)
	d.Summarize(groups...)
	if c.Inputs.Report != nil && c.Recorded != nil {
		c.addRecorded(&compared.Output)
	}
	c.addBands(&compared.Output, plan.Seeds)
	compared.Tables = tables.Headline(compared.Groups)
	compared.Notes = append([]string{caption(s, plan)}, failedNote(len(compared.Failures))...)
	if c.WarmUp > 0 {
		compared.Notes[0] += fmt.Sprintf(" The first %v are left out.", c.WarmUp)
	}
	return compared, nil
}

// addBands gives each run's record its reception by distance, in the same bands for all.
func (c *Comparison) addBands(out *results.Output, seeds int) {
	if !analyze.AlignBands(out.Groups, c.Band) {
		return
	}
	replayed := out.Groups[len(out.Groups)-len(c.Protocols):]
	for i := range out.Document.Runs {
		out.Document.Runs[i].Distances = results.BandsOf(&replayed[i/seeds].Results[i%seeds])
	}
	if first := out.Groups[0]; first.Recorded {
		out.Document.SetRecordedBands(results.BandsOf(&first.Results[0]))
	}
}

// addRecorded adds the input trace's own results, and warns if replaying its protocol lands far from them.
func (c *Comparison) addRecorded(out *results.Output) {
	report, d := c.Inputs.Report, out.Document
	measured := recorded.Measured(report, c.Recorded)
	if !c.Inputs.Random || len(c.Inputs.Estimated) > 0 { // else its movement is not known
		measured.MeasureReception(c.Inputs.Scenario)
	}
	run := recorded.Run(report, &measured)
	d.SetRecorded(run)
	d.Warn(run.Warnings...)
	d.Warn(warnOfHonestReplay(&measured, c.Inputs.Scenario)...)
	own := slices.IndexFunc(out.Groups, func(g analyze.Group) bool { return g.Protocol == run.Protocol })
	switch {
	case c.Options.Duration != 0:
		d.Warn("the recorded row covers the whole trace, whatever --duration says")
	case c.Inputs.Random && len(c.Inputs.Estimated) == 0:
		d.Warn("the recorded row had other movement than the replays")
	case own >= 0:
		warnings := recorded.WarnOfDiscrepancies(&run, out.Groups[own])
		d.Warn(warnings...)
		for i, replayed := range d.Runs {
			if replayed.Protocol == run.Protocol {
				d.Runs[i].Warnings = slices.Concat(replayed.Warnings, warnings)
			}
		}
	}
	out.Groups = slices.Insert(out.Groups, 0, analyze.Group{
		Label: results.RecordedLabel(run.Protocol), Protocol: run.Protocol, Recorded: true, Results: []analyze.Result{measured},
	})
}

func caption(s *trace.Scenario, plan *Plan) string {
	size := fmt.Sprintf("%s, %s, %v. ", tables.Plural(len(s.Nodes), "node"), tables.Plural(len(s.Flows), "flow"), s.Duration)
	if plan.Seeds == 1 {
		return size + fmt.Sprintf("One run, with seed %d; --seeds N gives means and intervals.", plan.FirstSeed)
	}
	return size + meansOver(plan.FirstSeed, plan.Seeds)
}
