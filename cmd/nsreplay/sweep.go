package main

import (
	"context"
	"fmt"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/trace/load"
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
	plan, err := sweep.NewPlan(experiment, load.Options{ScriptProcess: c.scriptProcess})
	if err != nil {
		return err
	}
	c.warn(plan.Warnings)
	if rows, distinct := plan.Runs(); rows > distinct {
		c.say("sweep", fmt.Sprintf("%d of %s repeat another's run, since their protocol does not read what differs", rows-distinct, plural(rows, "row")))
	}
	return s.complete(ctx, c, batch{"sweep", []string{"--", s.Experiment}, s.Out, []*sweep.Plan{plan}},
		func(store *sweep.Store) error { return s.report(ctx, c, plan, store) })
}
