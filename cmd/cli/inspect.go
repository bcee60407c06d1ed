package cli

import (
	"context"

	"github.com/nsreplay/nsreplay/analyze/inspect"
	"github.com/nsreplay/nsreplay/plots/report"
)

type inspectCommand struct {
	scenarioFlags
	At []timeFlag `placeholder:"T" sep:"none" help:"Add every node's position at this time. May be repeated."`
	plotsFlags
	formatFlag
}

func (*inspectCommand) Help() string {
	return "CSV holds the settings or, with --at, the positions.\n\nExample:\n\n  nsreplay inspect run.tr.gz --at 100"
}

func (i *inspectCommand) Run(ctx context.Context, c console) error {
	chosen, err := i.chosenProtocols(c)
	if err != nil {
		return err
	}
	options, err := i.options(c)
	if err != nil {
		return err
	}
	options.AllowIncomplete = i.Plots == "" // a map needs every position
	inputs, err := i.read(c, options)
	if err != nil {
		return err
	}
	asked := inspect.Options{Known: c.known, Chosen: chosen, Settings: options.Settings, Seed: options.Seed,
		Unplaced: inputs.Unplaced, Estimated: inputs.Estimated}
	for _, at := range i.At {
		asked.At = append(asked.At, at.time)
	}
	view, err := inspect.Describe(inputs.Scenario, asked)
	if err != nil {
		return err
	}
	c.warn(view.Warnings())
	if i.Plots != "" {
		if err := i.save(ctx, c, report.OfScenario(view), inputs.Files); err != nil {
			return err
		}
	}
	return view.Write(c.stdout, i.Format)
}
