package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// mostSeeds bounds the results that are held in memory.
const mostSeeds = 100_000

type replayCommand struct {
	scenarioFlags
	Seeds      int  `default:"1" placeholder:"N" help:"Runs for each protocol, with consecutive seeds (default 1)."`
	Jobs       int  `placeholder:"N" help:"Runs at a time. Default: one for each processor. It changes no result."`
	AllMetrics bool `help:"Show every metric in the table, as JSON and CSV always do."`
	plotsFlags
	formatFlag
	traceFlags
}

func (*replayCommand) Help() string {
	return "Examples:\n\n" +
		"  nsreplay replay run.tr.gz --protocol aodv,aomdv --seeds 10 --plots figures\n" +
		"  nsreplay replay scen-50 cbr-50 --duration 200 --set mac.data_rate=2Mb --trace out.tr"
}

// Validate is called by kong.
func (r *replayCommand) Validate() error {
	switch {
	case r.Seeds < 1 || r.Seeds > mostSeeds:
		return fmt.Errorf("--seeds must be from 1 to %d", mostSeeds)
	case r.Seed > math.MaxInt64-mostSeeds:
		return errors.New("--seed is too large")
	case r.Jobs < 0:
		return errors.New("--jobs must not be negative")
	case r.Trace == "" && (r.TraceMAC || r.TraceFormat != "old"):
		return errors.New("--trace-mac and --trace-format need --trace FILE")
	case r.Trace == "-":
		return errors.New("--trace needs a file name, since the results go to standard output")
	}
	return r.scenarioFlags.Validate()
}

func (r *replayCommand) Run(ctx context.Context, c console) error {
	chosen, err := r.chosenProtocols()
	if err != nil {
		return err
	}
	recorder := analyze.NewCollector()
	inputs, err := r.load(c, recorder)
	if err != nil {
		return err
	}
	scenario := inputs.Scenario
	if chosen == nil {
		own, err := ownProtocol(scenario)
		if err != nil {
			for _, gap := range scenario.Gaps { // so that the user learns all that is missing at once
				err = errors.Join(err, gap)
			}
			return err
		}
		chosen = append(chosen, own)
	}
	plans := make([]*replay.Plan, len(chosen))
	for i, protocol := range chosen {
		if plans[i], err = replay.Prepare(scenario, protocol); err != nil {
			return err
		}
	}
	if err := r.checkSomethingIsSent(scenario); err != nil {
		return err
	}
	groups, err := r.runAll(ctx, c, inputs, chosen, plans)
	if err != nil {
		return err
	}

	out := newResults()
	common := slices.Concat(scenario.Warnings, r.unusedSettings(scenario, chosen), registry.Caveats(chosen, scenario.Settings))
	for i, group := range groups {
		r.addRuns(out, group, slices.Concat(common, plans[i].Warnings()))
	}
	if inputs.Report != nil {
		groups = slices.Insert(groups, 0, r.addRecorded(out, inputs, recordedResult(inputs.Report, recorder), groups))
	}
	c.warn(out.Warnings)
	shown := tables.Headline(groups)
	if r.AllMetrics {
		shown = tables.Complete(groups)
	}
	if err := out.write(c.stdout, r.Format, shown, out.runTable(), r.caption(scenario)); err != nil || r.Plots == "" {
		return err
	}
	return r.draw(ctx, c, scenario, chosen, groups, out.Warnings, inputs.Files)
}

// checkSomethingIsSent spares the user a table of zeros.
func (r *replayCommand) checkSomethingIsSent(s *trace.Scenario) error {
	if len(s.Flows) == 0 {
		return trace.Origin{File: r.inputName()}.Errorf("there is no traffic to replay: add the traffic file")
	}
	first := slices.MinFunc(s.Flows, func(a, b trace.Flow) int { return cmp.Compare(flowStart(a), flowStart(b)) })
	if start := flowStart(first); start >= s.Duration {
		return first.Origin.Errorf("the first flow starts at %v, but the run ends at %v: give a longer --duration", start, s.Duration)
	}
	return nil
}

func flowStart(flow trace.Flow) trace.Time {
	if flow.Kind == trace.Recorded {
		return flow.Packets[0].At
	}
	return flow.Steps[0].At
}

func (r *replayCommand) inputName() string { return strings.Join(r.Inputs, " ") }

// runAll returns a group for each protocol, with its results in order of seed.
func (r *replayCommand) runAll(ctx context.Context, c console, inputs *load.Inputs, chosen []protocols.Protocol, plans []*replay.Plan) ([]analyze.Group, error) {
	groups := make([]analyze.Group, len(chosen))
	for i, protocol := range chosen {
		groups[i] = analyze.Group{Label: protocol.Name, Protocol: protocol.Name, Results: make([]analyze.Result, r.Seeds)}
	}
	runs := len(chosen) * r.Seeds
	bar := newProgress(c.stderr, runs)
	defer bar.finish()
	return groups, inParallel(ctx, runs, cmp.Or(r.Jobs, runtime.GOMAXPROCS(0)), func(ctx context.Context, i int) error {
		protocol, repeat := i/r.Seeds, i%r.Seeds
		collector, report, plan, seed := analyze.NewCollector(), bar.follow(), plans[protocol], r.Seed+int64(repeat)
		s, err := inputs.Draw(seed)
		if err == nil && s != inputs.Scenario {
			plan, err = replay.Prepare(s, chosen[protocol])
		}
		if err != nil {
			return fmt.Errorf("with seed %d: %w", seed, err)
		}
		options := replay.Options{Seed: seed, Progress: func(t trace.Time) { report(float64(t) / float64(s.Duration)) }}
		if r.Trace == "" {
			err = plan.Run(ctx, options, collector)
		} else {
			err = r.runTraced(ctx, plan, options, collector, r.tracePath(chosen[protocol].Name, options.Seed, runs), inputs.Files)
		}
		groups[protocol].Results[repeat] = collector.Result()
		return err
	})
}

func (r *replayCommand) addRuns(out *results, group analyze.Group, common []string) {
	out.warn(common...)
	for i, measured := range group.Results {
		seed := r.Seed + int64(i)
		out.Runs = append(out.Runs, runResult{Input: r.inputName(), Protocol: &group.Protocol, Seed: &seed,
			Metrics: measured.Metrics, Mechanisms: measured.Mechanisms, Warnings: appendNew([]string{}, slices.Concat(common, measured.Warnings)...)})
		out.warn(prefixed(group.Protocol, measured.Warnings)...)
	}
	out.summarize(group)
}

// addRecorded adds the input trace's own results, and warns if replaying its protocol lands far from them.
func (r *replayCommand) addRecorded(out *results, inputs *load.Inputs, measured analyze.Result, replays []analyze.Group) analyze.Group {
	report := inputs.Report
	run, protocol := recordedRun(report, measured), report.Run.Protocol
	out.Recorded, out.recordedRun = measured.Metrics, &run
	out.warn(run.Warnings...)
	own := slices.IndexFunc(replays, func(g analyze.Group) bool { return g.Protocol == protocol })
	switch {
	case r.Duration.given:
		out.warn("the recorded row covers the whole trace, whatever --duration says")
	case inputs.Random:
		out.warn("the recorded row had other movement than the replays")
	case own >= 0:
		if warning := discrepancyWarning(report.Name, measured.Metrics, replays[own]); warning != "" {
			out.warn(warning)
			for i := range r.Seeds {
				replayed := &out.Runs[own*r.Seeds+i]
				replayed.Warnings = append(replayed.Warnings, warning)
			}
		}
	}
	label := "recorded"
	if protocol != "" {
		label += " " + protocol
	}
	return analyze.Group{Label: label, Protocol: protocol, Recorded: true, Results: []analyze.Result{measured}}
}

func discrepancyWarning(name string, recorded analyze.Metrics, replays analyze.Group) string {
	var details []string
	for _, found := range analyze.Discrepancies(recorded, replays) {
		d := found.Metric.Definition()
		show := func(value float64) string { return strings.TrimSpace(fmt.Sprintf("%.5g %s", value*d.Scale, d.Unit)) }
		details = append(details, fmt.Sprintf("%s %s against %s recorded", strings.ToLower(d.Label), show(found.Replayed), show(found.Recorded)))
	}
	if details == nil {
		return ""
	}
	return fmt.Sprintf("%s: replaying %s lands far from the recorded run: %s. The run may have had other settings, or a modified protocol: "+
		"see inspect before you trust the other rows", name, replays.Protocol, strings.Join(details, ", "))
}

func (r *replayCommand) caption(s *trace.Scenario) string {
	caption := fmt.Sprintf("%s, %s, %v. ", plural(len(s.Nodes), "node"), plural(len(s.Flows), "flow"), s.Duration)
	if r.Seeds == 1 {
		return caption + fmt.Sprintf("One run, with seed %d; --seeds N gives means and intervals.", r.Seed)
	}
	return caption + fmt.Sprintf("Means over seeds %d to %d, with 95%% intervals.", r.Seed, r.Seed+int64(r.Seeds)-1)
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
