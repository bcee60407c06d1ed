package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Beyond these sizes a table or figure is of no use to a reader, and slow to lay out.
const (
	mostRowsShown     = 2000
	mostFailuresShown = 20
)

// report writes all that a finished sweep gives. It fails if any run did.
func (s *sweepCommand) report(ctx context.Context, c console, plan *sweep.Plan, store *sweep.Store) error {
	out, name := newResults(), filepath.Base(plan.Path)
	out.warn(plan.Warnings...)
	warned := map[string]int{}
	all, err := plan.Gather(store, func(r *sweep.Record) error {
		run := runResult{Input: name, Protocol: &r.Protocol, Seed: &r.Seed, Parameters: r.Parameters, Metrics: r.Metrics,
			Mechanisms: r.Mechanisms, Warnings: appendNew([]string{}, r.Warnings...)}
		if r.Failure != "" {
			run.Warnings = append(run.Warnings, "the run failed: "+r.Failure)
		}
		for _, warning := range prefixed(r.Protocol, r.Warnings) {
			if warned[warning]++; warned[warning] == 1 && len(warned) <= mostFailuresShown {
				out.Warnings = append(out.Warnings, warning)
			}
		}
		out.Runs = append(out.Runs, run)
		return nil
	})
	if err != nil {
		return err
	}
	for i, warning := range out.Warnings[len(plan.Warnings):] {
		out.Warnings[len(plan.Warnings)+i] = fmt.Sprintf("%s (in %s)", warning, plural(warned[warning], "run"))
	}
	c.warn(out.Warnings[len(plan.Warnings):])

	exact := out.runTable()
	shown, notes := sweepTables(plan, all)
	for file, write := range map[string]func(io.Writer) error{
		"results.csv":     exact.WriteCSV,
		"summary.csv":     tables.Estimates(all.Groups).WriteCSV,
		"differences.csv": tables.Estimates(all.Differences).WriteCSV,
		"summary.md":      func(w io.Writer) error { return writeTables(w, "markdown", shown, notes...) },
		"summary.tex":     func(w io.Writer) error { return writeTables(w, "latex", shown, notes...) },
	} {
		err = errors.Join(err, writeFile(filepath.Join(s.Out, file), plan.Files, write))
	}
	if err != nil {
		return err
	}
	if s.Format == "json" {
		for _, group := range all.Groups {
			out.summarize(group)
		}
	}
	if err := out.write(c.stdout, s.Format, shown, exact, notes...); err != nil {
		return err
	}
	c.say("sweep", "results.csv, summary.csv, differences.csv, summary.md and summary.tex are in "+s.Out)
	if len(all.Groups) <= mostRowsShown {
		drawn := plotsOf(all.Groups, shown, out.Warnings, notes...)
		drawn.Figures = sweepFigures(plan, all.Groups)
		err = (&plotsFlags{Plots: s.Out, sizeFlag: s.sizeFlag}).save(ctx, c, drawn, plan.Files)
	}
	return errors.Join(err, failuresOf(all.Failures))
}

func sweepTables(plan *sweep.Plan, all *sweep.Results) (shown []tables.Table, notes []string) {
	if len(all.Groups) > mostRowsShown {
		return nil, []string{"The points are too many for a table or figure: see summary.csv, or choose some with nsreplay plot --where."}
	}
	metrics := plan.Metrics
	if metrics == nil {
		metrics = []analyze.Metric{analyze.DeliveryRatio, analyze.DelayMean, analyze.RoutingLoad, analyze.Throughput, analyze.EnergyConsumed}
	}
	seeds := fmt.Sprintf("Means over seeds %d to %d, with 95%% intervals.", plan.FirstSeed, plan.FirstSeed+int64(plan.Seeds)-1)
	if plan.Seeds == 1 {
		seeds = "One run for each row, with seed " + strconv.FormatInt(plan.FirstSeed, 10) + ", so there are no intervals."
	}
	shown, notes = tables.Chosen(all.Groups, metrics), []string{seeds}
	if len(all.Differences) > 0 {
		shown = append(shown, tables.Chosen(all.Differences, metrics)...)
		notes = append(notes, "The second table pairs each run with the baseline's for the same seed. A difference in per cent is in points.")
	}
	return shown, notes
}

// sweepFigures draws, where settings are varied one at a time, each against the points at which only it varies.
func sweepFigures(plan *sweep.Plan, groups []analyze.Group) (figures []analyze.Figure) {
	if !plan.OneAtATime || len(plan.Varied) < 2 {
		return analyze.MetricFigures(groups, analyze.Choice{Metrics: plan.Metrics})
	}
	centre := plan.Centre()
	for varied, parameter := range groups[0].Parameters {
		along := slices.DeleteFunc(slices.Clone(groups), func(g analyze.Group) bool {
			return slices.ContainsFunc(g.Parameters, func(p analyze.Parameter) bool {
				i := slices.Index(g.Parameters, p)
				return i != varied && p.Value != centre[i]
			})
		})
		figures = append(figures, analyze.MetricFigures(along, analyze.Choice{Metrics: plan.Metrics, X: parameter.Name})...)
	}
	return figures
}

func failuresOf(failures []sweep.Failure) error {
	if len(failures) == 0 {
		return nil
	}
	var errs []error
	for _, failure := range failures[:min(len(failures), mostFailuresShown)] {
		errs = append(errs, fmt.Errorf("%s\n  to repeat it: %s", failure.Cause, failure.Command))
	}
	return errors.Join(append(errs, fmt.Errorf("%s failed. They are left out, and the same command tries them again", plural(len(failures), "run")))...)
}
