package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots/report"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

type sweepCommand struct {
	Experiment string `arg:"" help:"A TOML file: a scenario, protocols, seeds, and settings to vary."`
	Out        string `required:"" placeholder:"DIR" help:"Folder for the runs, results.csv, tables and figures. Runs that it has already are not done again."`
	batchFlags
	sizeFlag
	formatFlag
}

func (*sweepCommand) Help() string {
	return "Examples:\n\n  nsreplay sweep testdata/sweep.toml --out results\n" +
		"  nsreplay sweep big.toml --out results --slurm --sbatch=--time=2:00:00\n" +
		"  parallel nsreplay sweep big.toml --out results --jobs 1 --shard {}/8 ::: 1 2 3 4 5 6 7 8"
}

func (s *sweepCommand) Run(ctx context.Context, c console) error {
	experiment, err := sweep.ReadExperiment(s.Experiment)
	if err != nil {
		return err
	}
	experiment.Known, experiment.Program = c.known, c.program
	plan, err := sweep.NewPlan(experiment, c.loadOptions())
	if err != nil {
		return err
	}
	c.warn(plan.Warnings)
	if rows, distinct := plan.Runs(); rows > distinct {
		c.say("sweep", fmt.Sprintf("%d of %s repeat another's run, since their protocol does not read what differs",
			rows-distinct, tables.Plural(rows, "row")))
	}
	return s.complete(c, batchWork{
		command: "sweep", args: []string{"--", s.Experiment}, out: s.Out,
		run:    func(batch *sweep.Batch) (int, error) { return batch.Complete(ctx, plan) },
		report: func(store *sweep.Store) error { return s.report(ctx, c, plan, store) },
	})
}

// report writes all that a finished sweep gives. It fails if any run did.
func (s *sweepCommand) report(ctx context.Context, c console, plan *sweep.Plan, store *sweep.Store) error {
	all, err := plan.Results(store)
	if err != nil {
		return err
	}
	summary := plan.Summary(all)
	summary.Width = s.Size.Width()
	c.warn(summary.RunWarnings)
	if err := outfile.WriteEach(ctx, s.Out, plan.Files, summary.Files()); err != nil {
		return err
	}
	if err := summary.Write(c.stdout, s.Format); err != nil {
		return err
	}
	c.say("sweep", "results.csv, summary.csv, differences.csv, summary.md and summary.tex are in "+s.Out)
	if summary.Figures != nil {
		err = plotsFlags{s.Out, s.sizeFlag}.save(ctx, c, report.OfSweep(summary), plan.Files)
	}
	return errors.Join(err, sweep.FailureError(all.Failures))
}
