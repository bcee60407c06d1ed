package cli

import (
	"context"
	"fmt"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/plots/report"
)

type plotCommand struct {
	Results string `arg:"" help:"A folder that --plots wrote, or the saved JSON or CSV of analyze or replay; - is standard input."`
	Out     string `default:"nsreplay-plots" placeholder:"DIR" help:"Folder for the figures and report.html (default nsreplay-plots)."`
	sizeFlag

	Figure   []string         `placeholder:"NAME" help:"Only these figures."`
	Metric   []analyze.Metric `placeholder:"NAME" help:"Draw these metrics, named as in JSON and CSV."`
	X        string           `placeholder:"PARAMETER" help:"Draw the metrics against this parameter, or against protocol."`
	SeriesBy string           `placeholder:"PARAMETER" help:"A series for each value of this parameter, and not for each protocol."`
	Where    []report.Pair    `placeholder:"PARAMETER=VALUE" sep:"none" help:"Only the runs with this value. May be repeated."`
	Series   []string         `placeholder:"NAME" help:"Only these protocols or other series, in this order."`
	Baseline string           `placeholder:"NAME" help:"Beyond five curves each gets a small panel; this series is repeated in all of them."`
	Rename   []report.Pair    `placeholder:"OLD=NEW" sep:"none" help:"Call a series, category or panel something else. May be repeated."`

	Title  string       `placeholder:"TEXT" help:"A title above each figure."`
	XLabel string       `placeholder:"TEXT" help:"The label of the x axis."`
	YLabel string       `placeholder:"TEXT" help:"The label of the y axis."`
	XRange report.Range `placeholder:"LOW:HIGH" help:"The ends of the x axis. Either may be left out."`
	YRange report.Range `placeholder:"LOW:HIGH" help:"The ends of the y axis, in the unit that it shows."`
	LogX   *bool        `negatable:"" help:"A logarithmic x axis."`
	LogY   *bool        `negatable:"" help:"A logarithmic y axis."`
}

func (*plotCommand) Help() string {
	return "Examples:\n\n  nsreplay plot figures --size acm --out paper\n" +
		"  nsreplay plot results.csv --metric delay_mean_s --x nodes --series aodv,dsr --log-y --x-label 'Number of nodes'"
}

func (p *plotCommand) edit() *report.Edit {
	return &report.Edit{
		Figures: p.Figure, Metrics: p.Metric, X: p.X, SeriesBy: p.SeriesBy, Where: p.Where, Series: p.Series, Rename: p.Rename,
		Baseline: p.Baseline, Title: p.Title,
		XAxis: report.AxisEdit{Label: p.XLabel, Range: p.XRange, Log: p.LogX},
		YAxis: report.AxisEdit{Label: p.YLabel, Range: p.YRange, Log: p.LogY},
	}
}

// Validate is called by kong.
func (p *plotCommand) Validate() error { return p.edit().Validate() }

func (p *plotCommand) Run(ctx context.Context, c console) error {
	opened, err := report.Open(p.Results, c.stdin)
	if err != nil {
		return err
	}
	c.warn(opened.Doubts)
	opened.Names = opened.Names.With(analyze.NamesOf(c.known.All()...))
	warnings, err := p.edit().Apply(opened.Plots)
	if err != nil {
		return fmt.Errorf("%s: %w", opened.Path, err)
	}
	c.warn(warnings)
	folder := p.folder(c, p.Out, []string{opened.Path})
	folder.NeedsEach = p.Figure != nil || p.Metric != nil || len(opened.Figures) == 1
	drawn, err := folder.Draw(ctx, opened.Plots)
	return c.sayDrawn(p.Out, drawn, err)
}
