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
	plan  *Plan
	index int // all cases have their first seed before any has its second, so the time left is well estimated
}

// parts returns the place of r's case among the distinct ones, and of its seed among that case's.
func (r Run) parts() (caseIndex, seedIndex int) {
	return r.index % len(r.plan.distinct), r.index / len(r.plan.distinct)
}

func (r Run) caseAndSeed() (*Case, int64) {
	caseIndex, seedIndex := r.parts()
	c := r.plan.distinct[caseIndex]
	return c, c.seed(seedIndex)
}

func (c *Case) seed(index int) int64 { return c.plan.FirstSeed + int64(index) }

// allRuns returns the runs of the plans. Several plans advance together, since their runs take very different times.
func allRuns(plans ...*Plan) (runs []Run) {
	for _, p := range plans {
		_, count := p.Runs()
		for i := range count {
			runs = append(runs, Run{p, i})
		}
	}
	if len(plans) > 1 {
		slices.SortStableFunc(runs, func(a, b Run) int { return cmp.Compare(a.shareOfPlan(), b.shareOfPlan()) })
	}
	return runs
}

func (r Run) shareOfPlan() float64 {
	_, count := r.plan.Runs()
	return float64(r.index) / float64(count)
}

// runner does runs in parallel. One that fails is reported as such, and the others go on.
type runner struct {
	jobs int
	// follow is called as each run begins, and returns the function that is told what share of it is done.
	follow func() func(share float64)
	play   player // optional
	// finish takes each run as it ends. What was measured is empty if the run failed.
	finish func(Run, results.Run, analyze.Result) error
}

// player stands in for a plan's own Run. An error from it ends all the runs.
type player func(ctx context.Context, c *Case, plan *replay.Plan, options replay.Options, sink trace.Sink) error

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
	collector := analyze.NewCollector()
	options := replay.Options{Seed: seed, Progress: func(now trace.Time) { report(float64(now) / float64(s.Duration)) }}
	if r.play != nil {
		err = r.play(ctx, c, plan, options, collector)
	} else {
		err = plan.Run(ctx, options, collector)
	}
	return collector.Result(), nil, err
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
