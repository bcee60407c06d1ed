package main

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/sync/errgroup"
	"golang.org/x/term"
)

// inParallel runs jobs 0 to count-1, at most workers at a time. Of several
// failures it returns the first job's, so that the message does not depend on timing.
func inParallel(ctx context.Context, count, workers int, job func(ctx context.Context, i int) error) error {
	errs := make([]error, count)
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i := 0; i < count && failed.Err() == nil; i++ {
		group.Go(func() error {
			errs[i] = job(ctx, i)
			return errs[i]
		})
	}
	_ = group.Wait() // errs has them all
	return cmp.Or(append(errs, ctx.Err())...)
}

// stepsPerRun is the resolution of the progress bar.
const stepsPerRun = 1000

// progress is a bar over several runs. It shows only on a terminal.
type progress struct {
	container *mpb.Progress
	bar       *mpb.Bar
}

func newProgress(w io.Writer, runs int) progress {
	if file, isFile := w.(*os.File); !isFile || !term.IsTerminal(int(file.Fd())) {
		return progress{}
	}
	container := mpb.New(mpb.WithOutput(w), mpb.WithWidth(40))
	return progress{container, container.AddBar(int64(runs)*stepsPerRun, mpb.BarRemoveOnComplete(),
		mpb.PrependDecorators(decor.Name("replaying "+plural(runs, "run"))),
		mpb.AppendDecorators(decor.NewPercentage("%d"), decor.Name(", "), decor.AverageETA(decor.ET_STYLE_GO), decor.Name(" left")))}
}

// follow returns the function by which one run reports the share that it has done.
func (p progress) follow() func(share float64) {
	shown := 0
	return func(share float64) {
		if steps := int(share * stepsPerRun); p.bar != nil && steps > shown {
			p.bar.IncrBy(steps - shown)
			shown = steps
		}
	}
}

func (p progress) finish() {
	if p.bar != nil {
		p.bar.Abort(true)
		p.container.Wait()
	}
}
