package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/plots/viewer"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

type viewCommand struct {
	Out   string   `default:"run.html" placeholder:"FILE" help:"The page to write (default run.html)."`
	Start timeFlag `placeholder:"T" help:"The page leaves out what happened, and the packets sent, before this time."`
	End   timeFlag `placeholder:"T" help:"The same, from this time on."`
	replayCommand

	panels []string // if set, only these protocols get a panel
}

func (*viewCommand) Help() string {
	return "The page has a panel for the recorded run and for each protocol, and needs no server or network. " +
		"With several seeds it plays the first.\n\nExamples:\n\n" +
		"  nsreplay view run.tr --protocol aodv,aomdv --out run.html\n" +
		"  nsreplay view scen-50 cbr-50 --duration 200 --start 50 --end 80"
}

// Validate is called by kong.
func (v *viewCommand) Validate() error {
	switch {
	case v.End.given && v.End.time <= max(v.Start.time, v.WarmUp.time):
		return errors.New("--end must be after --start and --warm-up")
	case v.Duration.time > 0 && v.Start.time >= v.Duration.time:
		return errors.New("--start must be before the end of --duration")
	case v.Out == "" || v.Out == "-":
		return errors.New("--out needs a file name, since the results go to standard output")
	case v.Trace != "" && filepath.Clean(v.Out) == filepath.Clean(v.Trace):
		return errors.New("--out and --trace name the same file")
	}
	return v.replayCommand.Validate()
}

func (v *viewCommand) Run(ctx context.Context, c console) error {
	part := analyze.Options{Start: max(v.Start.time, v.WarmUp.time), End: v.End.time}
	ofTrace := part
	if v.Duration.given { // which shortens the replays by itself
		ofTrace.End = min(cmp.Or(part.End, trace.Never), v.Duration.time)
	}
	recorded := analyze.NewHistoryCollector(ofTrace)
	comparison, err := v.comparison(c, recorded)
	if err != nil {
		return err
	}
	if end := comparison.Inputs.Scenario.Duration; v.Start.time >= end {
		return fmt.Errorf("--start is %v, but the run ends at %v", v.Start.time, end)
	}
	found, err := comparison.Run(ctx)
	if err != nil {
		return err
	}
	presented := v.present(ctx, c, comparison, found)
	page, err := viewer.OfComparison(ctx, v.narrowed(comparison), found, part, recorded.History())
	if err == nil {
		err = v.write(c, page, comparison.Inputs.Files)
	}
	return errors.Join(presented, err)
}

func (v *viewCommand) narrowed(all *sweep.Comparison) *sweep.Comparison {
	some := *all
	some.Protocols = slices.DeleteFunc(slices.Clone(all.Protocols), func(p protocols.Protocol) bool {
		return v.panels != nil && !slices.Contains(v.panels, p.Name)
	})
	return &some
}

func (v *viewCommand) write(c console, page *viewer.Page, inputs []string) error {
	var notices []string
	err := outfile.Write(v.Out, inputs, func(w io.Writer) (err error) {
		notices, err = page.Write(w)
		return err
	})
	if err != nil {
		return err
	}
	c.warn(notices)
	var labels []string
	for _, run := range page.Runs {
		labels = append(labels, run.Label)
	}
	c.say("player", fmt.Sprintf("open %s in a browser to watch %s (%s)", v.Out, strings.Join(labels, ", "), page.Caption))
	if v.Start.given || v.End.given {
		c.say("player", "--start and --end cut only the page, and not the table")
	}
	return nil
}

// bothSinks gives each event to two sinks.
type bothSinks [2]trace.ReadingSink

func (b bothSinks) Record(e *trace.Event) {
	b[0].Record(e)
	b[1].Record(e)
}

func (b bothSinks) RecordReadings(readings []trace.Reading) {
	b[0].RecordReadings(readings)
	b[1].RecordReadings(readings)
}
