package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
)

type plotCommand struct {
	Results string `arg:"" help:"A folder that --plots wrote, or the saved JSON or CSV of analyze or replay; - is standard input."`
	Out     string `default:"nsreplay-plots" placeholder:"DIR" help:"Folder for the figures and report.html (default nsreplay-plots)."`
	sizeFlag

	Figure   []string         `placeholder:"NAME" help:"Only these figures."`
	Metric   []analyze.Metric `placeholder:"NAME" help:"Draw these metrics, named as in JSON and CSV."`
	X        string           `placeholder:"PARAMETER" help:"Draw the metrics against this parameter, or against protocol."`
	SeriesBy string           `placeholder:"PARAMETER" help:"A series for each value of this parameter, and not for each protocol."`
	Where    []pairFlag       `placeholder:"PARAMETER=VALUE" sep:"none" help:"Only the runs with this value. May be repeated."`
	Series   []string         `placeholder:"NAME" help:"Only these protocols or other series, in this order."`
	Rename   []pairFlag       `placeholder:"OLD=NEW" sep:"none" help:"Call a series, category or panel something else. May be repeated."`

	Title  string    `placeholder:"TEXT" help:"A title above each figure."`
	XLabel string    `placeholder:"TEXT" help:"The label of the x axis."`
	YLabel string    `placeholder:"TEXT" help:"The label of the y axis."`
	XRange rangeFlag `placeholder:"LOW:HIGH" help:"The ends of the x axis. Either may be left out."`
	YRange rangeFlag `placeholder:"LOW:HIGH" help:"The ends of the y axis, in the unit that it shows."`
	LogX   *bool     `negatable:"" help:"A logarithmic x axis."`
	LogY   *bool     `negatable:"" help:"A logarithmic y axis."`
}

func (*plotCommand) Help() string {
	return "Examples:\n\n  nsreplay plot figures --size acm --out paper\n" +
		"  nsreplay plot results.csv --metric delay_mean_s --x nodes --series aodv,dsr --log-y --x-label 'Number of nodes'"
}

// pairFlag is NAME=VALUE. Since both may hold an equals sign, it is split only when the names are known.
type pairFlag string

func (f *pairFlag) UnmarshalText(text []byte) error {
	if *f = pairFlag(text); !strings.Contains(string(text), "=") {
		return fmt.Errorf("expected two names with = between them, but got %q", text)
	}
	return nil
}

func (f pairFlag) split(flag string, names []string) (name, value string, err error) {
	for at := len(f) - 1; at >= 0; at-- {
		if f[at] != '=' {
			continue
		}
		if name, value = strings.TrimSpace(string(f[:at])), strings.TrimSpace(string(f[at+1:])); slices.Contains(names, name) {
			break
		}
	}
	return name, value, checkNames(flag, []string{name}, names)
}

// Validate is called by kong.
func (p *plotCommand) Validate() error {
	x, y := p.axes()
	switch {
	case x.log != nil && *x.log && x.notPositive(), y.log != nil && *y.log && y.notPositive():
		return errors.New("the range of a log axis must be above 0")
	case p.X != "" && p.X == p.SeriesBy:
		return errors.New("--x and --series-by must differ")
	}
	return checkNames("--metric", p.Metric, analyze.RunMetrics())
}

func checkNames[Name ~string](flag string, asked, known []Name) error {
	for _, name := range asked {
		if !slices.Contains(known, name) {
			var choices []string
			for _, choice := range known {
				choices = appendNew(choices, string(choice))
			}
			return fmt.Errorf("%s: there is no %q: the choices are %s", flag, name, cmp.Or(strings.Join(choices, ", "), "none"))
		}
	}
	return nil
}

func (p *plotCommand) Run(ctx context.Context, c console) error {
	all, path, err := readResults(p.Results, c)
	if err != nil {
		return err
	}
	if all.Figures == nil || p.Metric != nil || p.X != "" || p.SeriesBy != "" || p.Where != nil {
		if all.Figures, err = p.metricFigures(all.groups()); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	if all.Figures, err = p.choose(all.Figures); err == nil {
		err = p.rename(all.Figures)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for i := range all.Figures {
		c.warn(p.restyle(&all.Figures[i]))
	}
	all.Commands = append(all.Commands, p.commandLine)
	return all.draw(ctx, c, p.Size, p.Out, []string{path}, p.Figure != nil || p.Metric != nil || len(all.Figures) == 1)
}

func (p *plotCommand) metricFigures(groups []analyze.Group) ([]analyze.Figure, error) {
	if len(groups) == 0 {
		return nil, errors.New("this holds no runs, so it has no metrics to draw")
	}
	names := []string{analyze.ByProtocol}
	for _, parameter := range groups[0].Parameters {
		names = append(names, parameter.Name)
	}
	for _, asked := range [][2]string{{"--x", p.X}, {"--series-by", p.SeriesBy}} {
		if err := checkNames(asked[0], asked[1:], names); err != nil && asked[1] != "" {
			return nil, err
		}
	}
	wanted := map[string][]string{}
	for _, where := range p.Where {
		name, value, err := where.split("--where", names)
		var values []string
		for _, g := range groups {
			values = append(values, g.Value(name))
		}
		if err := cmp.Or(err, checkNames("--where "+name, []string{value}, values)); err != nil {
			return nil, err
		}
		wanted[name] = append(wanted[name], value)
	}
	for name, values := range wanted {
		groups = slices.DeleteFunc(groups, func(g analyze.Group) bool { return !slices.Contains(values, g.Value(name)) })
	}
	if len(groups) == 0 {
		return nil, errors.New("no run has all the values of --where")
	}
	var metrics []analyze.Metric
	for _, metric := range p.Metric {
		if !slices.ContainsFunc(groups, func(g analyze.Group) bool { return g.Estimate(metric).N > 0 }) {
			return nil, fmt.Errorf("--metric: %s is unknown in every run", metric)
		}
		if !slices.Contains(metrics, metric) {
			metrics = append(metrics, metric)
		}
	}
	figures := analyze.MetricFigures(groups, analyze.Choice{Metrics: metrics, X: p.X, Series: p.SeriesBy})
	if len(figures) == 0 {
		return nil, errors.New("the main metrics are unknown in every run: choose others with --metric")
	}
	return figures, nil
}

// choose keeps the figures and series that were asked for.
func (p *plotCommand) choose(figures []analyze.Figure) ([]analyze.Figure, error) {
	var figureNames, seriesNames []string
	for _, figure := range figures {
		figureNames = append(figureNames, figure.Name)
	}
	if p.Figure != nil {
		figures = slices.DeleteFunc(figures, func(f analyze.Figure) bool { return !slices.Contains(p.Figure, f.Name) })
	}
	for _, figure := range figures {
		for _, panel := range figure.Panels {
			for _, s := range panel.Series {
				seriesNames = append(seriesNames, s.Label)
			}
		}
	}
	if err := cmp.Or(checkNames("--figure", p.Figure, figureNames), checkNames("--series", p.Series, seriesNames)); err != nil || p.Series == nil {
		return figures, err
	}
	for i, figure := range figures {
		for j := range figure.Panels {
			p.keepSeries(&figure.Panels[j])
		}
		figures[i].Panels = slices.DeleteFunc(figure.Panels, func(panel analyze.Panel) bool { return len(panel.Series) == 0 && panel.Field == nil })
	}
	return slices.DeleteFunc(figures, func(f analyze.Figure) bool { return len(f.Panels) == 0 }), nil
}

func (p *plotCommand) keepSeries(panel *analyze.Panel) {
	place := func(label string) int { return slices.Index(p.Series, label) }
	panel.Series = slices.DeleteFunc(panel.Series, func(s analyze.Series) bool { return place(s.Label) < 0 })
	panel.References = slices.DeleteFunc(panel.References, func(r analyze.Reference) bool { return r.Series != "" && place(r.Series) < 0 })
	slices.SortStableFunc(panel.Series, func(a, b analyze.Series) int { return place(a.Label) - place(b.Label) })
}

// rename changes the names of series, categories and panels.
func (p *plotCommand) rename(figures []analyze.Figure) error {
	places := map[string][]*string{}
	note := func(name *string) { places[*name] = append(places[*name], name) }
	for _, figure := range figures {
		for i := range figure.Panels {
			panel := &figure.Panels[i]
			note(&panel.Title)
			for j := range panel.X.Categories {
				note(&panel.X.Categories[j])
			}
			for j := range panel.Series {
				note(&panel.Series[j].Label)
			}
			for j := range panel.References {
				note(&panel.References[j].Series)
			}
		}
	}
	delete(places, "")
	for _, pair := range p.Rename {
		old, name, err := pair.split("--rename", slices.Sorted(maps.Keys(places)))
		if err != nil {
			return err
		}
		for _, place := range places[old] {
			*place = name
		}
	}
	return nil
}
