package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/recorded"
	"github.com/nsreplay/nsreplay/plots/report"
	"github.com/nsreplay/nsreplay/trace"
)

type analyzeCommand struct {
	Files    []string           `arg:"" name:"file" help:"ns-2 traces, or GloMoSim's glomo.stat or standard output; plain, gzip or zstd; - is standard input. A movement file or script gives connectivity."`
	By       recorded.Breakdown `enum:"run,flow,node,time,drop,distance" default:"run" help:"A row for each run, flow, node, stretch of time, way in which packets ended, or distance from a broadcast's source."`
	Start    timeFlag           `placeholder:"T" help:"Leave out what happened, and the packets sent, before this time."`
	End      timeFlag           `placeholder:"T" help:"The same, from this time on."`
	Bin      timeFlag           `placeholder:"T" help:"The length of each stretch of time. Default: a round one that gives about 25."`
	Band     int                `placeholder:"M" help:"The width of each band of distance, in whole metres. Default: a round one that gives at most 20."`
	Range    float64            `placeholder:"M" help:"The radio's range in metres, for connectivity and shortest paths. Default: the script's, else 250."`
	Duration timeFlag           `placeholder:"T" help:"How long a movement file or script runs for. Default: its own."`
	Arg      []string           `placeholder:"A" sep:"none" help:"An argument for a Tcl script. May be repeated."`
	Group    string             `placeholder:"PATTERN" help:"Give means and intervals over files, grouped by their names, as in '{protocol}-{nodes}-{seed}.tr'."`
	Jobs     int                `placeholder:"N" help:"Files at a time. Default: one for each processor."`
	plotsFlags
	formatFlag

	pattern *analyze.NamePattern
}

func (*analyzeCommand) Help() string {
	return "Examples:\n\n  nsreplay analyze aodv.tr aomdv.tr.gz --plots figures\n  nsreplay analyze run.tr --by drop --start 50\n" +
		"  nsreplay analyze runs/*.tr --group '{protocol}-{nodes}-{seed}.tr' --format latex"
}

// Validate is called by kong.
func (a *analyzeCommand) Validate() (err error) {
	switch {
	case a.End.given && a.End.time <= a.Start.time:
		return errors.New("--end must be after --start")
	case a.Duration.given && a.Duration.time == 0:
		return errors.New("--duration must be above 0")
	case a.Bin.given && a.Bin.time < trace.Millisecond:
		return errors.New("--bin must be at least 1ms")
	case a.Range != 0 && !(a.Range >= 1e-3 && a.Range <= trace.MaxCoordinate), a.Jobs < 0:
		return errors.New("--range and --jobs must be above 0")
	case a.Band < 0 || a.Band > trace.MaxCoordinate, a.Band > 0 && a.By != recorded.ByDistance:
		return errors.New("--band needs --by distance, and a width in metres above 0")
	case a.Group != "":
		if a.pattern, err = analyze.ParseNamePattern(a.Group); err != nil {
			return fmt.Errorf("--group: %w", err)
		}
	}
	return nil
}

func (a *analyzeCommand) Run(ctx context.Context, c console) error {
	analysis := recorded.Analysis{
		Files: a.Files, By: a.By, Start: a.Start.time, End: a.End.time, Bin: a.Bin.time, Band: a.Band, Range: a.Range,
		Group: a.pattern, Jobs: a.Jobs, Load: c.loadOptions(),
	}
	analysis.Load.Duration, analysis.Load.Args = a.Duration.time, a.Arg
	out, err := analysis.Run(ctx)
	if err != nil {
		return err
	}
	if a.Plots != "" && out.Groups == nil {
		return recorded.NoResultsError(a.Files)
	}
	c.warn(out.Document.Warnings)
	out.Names, out.Width = analyze.NamesOf(c.known.All()...), a.Size.Width()
	if err := out.Write(c.stdout, a.Format); err != nil || a.Plots == "" {
		return err
	}
	return a.save(ctx, c, report.OfResults(out), a.Files)
}
