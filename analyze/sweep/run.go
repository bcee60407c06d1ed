package sweep

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/parallel"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
)

// Run is a case with one seed.
type Run struct {
	of    *Case
	index int // among the case's seeds
}

func (r Run) caseAndSeed() (*Case, int64) { return r.of, r.of.seed(r.index) }

func (c *Case) seed(index int) int64 { return c.seeds.First + int64(index) }

// allRuns returns the runs of the plans. All cases and plans advance together, since their runs take very different
// times, and the time left is estimated from those done.
func allRuns(plans ...*Plan) []Run {
	type placed struct {
		Run
		share float64 // of its case's runs that come before it, and a little of its plan's cases
	}
	var all []placed
	for _, p := range plans {
		for i, c := range p.distinct {
			for index := range c.seeds.Count {
				share := (float64(index) + float64(i)/float64(len(p.distinct))) / float64(c.seeds.Count)
				all = append(all, placed{Run{c, index}, share})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b placed) int { return cmp.Compare(a.share, b.share) })
	runs := make([]Run, len(all))
	for i, run := range all {
		runs[i] = run.Run
	}
	return runs
}

// runner does runs in parallel. One that fails is reported as such, and the others go on.
type runner struct {
	byDistance bool // broadcasts are measured so
	jobs       int
	// follow is called as each run begins, and returns the function that is told what share of it is done.
	follow func() func(share float64)
	play   player // optional
	// finish takes each run as it ends. What was measured is empty if the run failed.
	finish func(Run, results.Run, analyze.Result) error
}

// player stands in for a plan's own Run. An error from it ends all the runs.
type player func(ctx context.Context, c *Case, plan *replay.Plan, options replay.Options, collector *analyze.Collector) error

// headroom is how many bytes of garbage each worker may leave, at least, between collections.
const headroom = 8 << 20

func (r *runner) do(ctx context.Context, runs []Run) error {
	// Runs are so small that garbage would be collected after each, which stops all the workers. This untouched
	// block makes that rarer, and unlike a setting of the collector leaves large runs as they are.
	if workers := parallel.Workers(r.jobs); len(runs) > workers {
		defer runtime.KeepAlive(make([]byte, workers*headroom))
	}
	return parallel.Do(ctx, len(runs), r.jobs, func(i int) error {
		c, seed := runs[i].caseAndSeed()
		report := r.follow()
		measured, failure, err := r.attempt(ctx, c, seed, report)
		if failure != nil {
			err = ctx.Err() // Ctrl-C also ends a script's process, which is no fault of the script
		}
		if err != nil {
			return err
		}
		record := results.Of(&measured)
		record.Protocol, record.Seed = c.protocol.Name, results.SeedOf(seed)
		if failure != nil {
			record.Failure = failure.Error()
		}
		defer report(1)
		return r.finish(runs[i], record, measured)
	})
}

// attempt replays one seed. A failure is this run's alone, and an error ends all the runs.
func (r *runner) attempt(ctx context.Context, c *Case, seed int64, report func(float64)) (measured analyze.Result, failure, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = fmt.Errorf("%s panicked: %v\n%s", c.protocol.Name, cause, panicStack())
		}
	}()
	s, plan, failure := c.prepare(seed)
	if failure != nil {
		return measured, failure, nil
	}
	collector := analyze.NewCollectorWith(analyze.Options{
		Start: c.warmUp, Routes: c.plan.Extras != nil, Broadcasts: r.byDistance && s.HasBroadcasts(),
	})
	collector.NoteScenario(s, seed)
	options := replay.Options{Seed: seed, Progress: func(now trace.Time) { report(float64(now) / float64(s.Duration)) }}
	if r.play != nil {
		err = r.play(ctx, c, plan, options, collector)
	} else {
		options.FrameSent = collector.RecordFrameSent
		err = plan.Run(ctx, options, collector)
	}
	measured = collector.Result()
	measured.MeasureReception(s)
	if c.plan.Extras != nil {
		reach, _ := replay.Range(s) // the plan has checked the settings
		measured.MeasureExtras(c.plan.Extras, s, reach, c.warmUp)
	}
	return measured, nil, err
}

func (c *Case) prepare(seed int64) (*trace.Scenario, *replay.Plan, error) {
	d, err := c.source.draw(seed)
	if err != nil {
		return nil, nil, err
	}
	if err := c.source.checkUnchanged(seed, d); err != nil {
		return nil, nil, err
	}
	if c.prepared != nil && d == c.source.first {
		return d.inputs.Scenario, c.prepared, nil
	}
	s, err := d.with(c.settings)
	if err != nil {
		return nil, nil, err
	}
	plan, err := replay.Prepare(s, c.protocol)
	return s, plan, err
}
