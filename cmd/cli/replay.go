package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/recorded"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots/report"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// mostSeeds bounds the results that are held in memory.
const mostSeeds = 100_000

type replayCommand struct {
	scenarioFlags
	Seeds      int                `default:"1" placeholder:"N" help:"Runs for each protocol, with consecutive seeds (default 1)."`
	WarmUp     timeFlag           `placeholder:"T" help:"Measure nothing before this time, and no packet sent before it."`
	Jobs       int                `placeholder:"N" help:"Runs at a time. Default: one for each processor. It changes no result."`
	AllMetrics bool               `help:"Show every metric in the table, as JSON and CSV always do."`
	By         recorded.Breakdown `enum:"run,flow,node,drop,distance" default:"run" help:"In place of means, a row for each flow, node, or way in which packets ended, in each run; or for each distance from a broadcast's source."`
	Band       int                `placeholder:"M" help:"The width of each band of distance, in whole metres. Default: a round one that gives at most 20."`
	plotsFlags
	formatFlag

	Trace       string `placeholder:"FILE" help:"Write an ns-2 trace of each run; .gz or .zst compresses it. With several runs, out.tr becomes out-PROTOCOL-SEED.tr."`
	TraceFormat string `enum:"old,new" default:"old" help:"The trace's format: old or new."`
	TraceMAC    bool   `name:"trace-mac" help:"Add the MAC's lines to the trace."`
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
	case r.Band < 0 || r.Band > trace.MaxCoordinate:
		return errors.New("--band must be a width in metres above 0")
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
	comparison, err := r.comparison(c, nil)
	if err != nil {
		return err
	}
	if (r.By == recorded.ByDistance || r.Band > 0) && !comparison.Inputs.Scenario.HasBroadcasts() {
		return errors.New("--by distance and --band are for broadcast data, and no flow of this scenario is a broadcast")
	}
	found, err := comparison.Run(ctx)
	if err != nil {
		return err
	}
	return r.present(ctx, c, comparison, found)
}

// present prints the results and draws their figures.
func (r *replayCommand) present(ctx context.Context, c console, comparison *sweep.Comparison, found *sweep.Compared) error {
	c.warn(found.Document.Warnings)
	if r.AllMetrics {
		found.Tables = tables.Complete(found.Groups)
	}
	found.Width = r.Size.Width()
	if r.By != recorded.ByRun && r.By != "" { // demo leaves it empty
		found.BreakDown(r.By)
	}
	err := found.Write(c.stdout, r.Format)
	if err == nil && r.Plots != "" {
		err = r.save(ctx, c, report.OfComparison(comparison, found), comparison.Inputs.Files)
	}
	return errors.Join(err, sweep.FailureError(found.Failures))
}

// comparison reads the inputs. A trace's events also go to the history, if there is one.
func (r *replayCommand) comparison(c console, history trace.ReadingSink) (_ *sweep.Comparison, err error) {
	comparison := &sweep.Comparison{
		Name: strings.Join(r.Inputs, " "), Jobs: r.Jobs, Watcher: c.watcher("replay"),
		WarmUp: r.WarmUp.time, Band: r.Band,
		Recorded: analyze.NewCollectorWith(analyze.Options{Start: r.WarmUp.time, Broadcasts: true}),
	}
	if r.Trace != "" {
		comparison.Traces = &sweep.TraceFiles{
			Path: r.Trace, WriterOptions: ns2.WriterOptions{NewFormat: r.TraceFormat == "new", MAC: r.TraceMAC},
		}
	}
	if comparison.Protocols, err = r.chosenProtocols(c); err != nil {
		return nil, err
	}
	if comparison.Options, err = r.options(c); err != nil {
		return nil, err
	}
	comparison.Options.Seeds, comparison.Options.Recorded = r.Seeds, comparison.Recorded
	if history != nil {
		comparison.Options.Recorded = bothSinks{comparison.Recorded, history}
	}
	if comparison.Inputs, err = r.read(c, comparison.Options); err != nil || comparison.Protocols != nil {
		return comparison, err
	}

	scenario := comparison.Inputs.Scenario
	own, err := c.known.Own(scenario)
	if err != nil {
		for _, gap := range scenario.Gaps { // so that the user learns all that is missing at once
			err = errors.Join(err, gap)
		}
	}
	comparison.Protocols = append(comparison.Protocols, own)
	return comparison, err
}
