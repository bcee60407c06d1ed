package report

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
)

// Edit says what of saved results is drawn again, and how. Any field may be left unset.
// Errors name each field by the flag of "nsreplay plot" that sets it.
type Edit struct {
	Figures []string // only these
	Metrics []analyze.Metric
	X       string // the parameter, or "protocol", against which the metrics are drawn
	// SeriesBy gives a series to each value of a parameter, and not to each protocol.
	SeriesBy string
	Where    []Pair   // only the runs in which a parameter has a value
	Series   []string // only these, in this order
	Baseline string   // the series that each small panel repeats
	Rename   []Pair   // a series, category or panel

	Title        string
	XAxis, YAxis AxisEdit
}

// Pair is NAME=VALUE. Since both may hold an equals sign, it is split only when the names are known.
type Pair string

// UnmarshalText refuses a text without an equals sign.
func (p *Pair) UnmarshalText(text []byte) error {
	*p = Pair(text)
	if !strings.Contains(string(text), "=") {
		return fmt.Errorf("expected two names with = between them, but got %q", text)
	}
	return nil
}

func (p Pair) split(flag string, names []string) (name, value string, err error) {
	for at := len(p) - 1; at >= 0 && !slices.Contains(names, name); at-- {
		if p[at] == '=' {
			name = spelledAsIn(names, strings.TrimSpace(string(p[:at])))
			value = strings.TrimSpace(string(p[at+1:]))
		}
	}
	return name, value, checkNames(flag, []string{name}, names)
}

// spelledAsIn returns the one of names that is name, or else that differs from it only in case.
func spelledAsIn(names []string, name string) string {
	i := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
	if i < 0 || slices.Contains(names, name) {
		return name
	}
	return names[i]
}

// Validate finds the faults that e has whatever it is applied to.
func (e *Edit) Validate() error {
	switch {
	case e.XAxis.asksLog() && e.XAxis.notPositive(), e.YAxis.asksLog() && e.YAxis.notPositive():
		return errors.New("the range of a log axis must be above 0")
	case e.X != "" && e.X == e.SeriesBy:
		return errors.New("--x and --series-by must differ")
	}
	return checkNames("--metric", e.Metrics, analyze.RunMetrics())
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

// Apply gives p the figures that e asks for, and says what of e they cannot take.
func (e *Edit) Apply(p *Plots) (warnings []string, err error) {
	if p.Figures == nil || e.Metrics != nil || e.X != "" || e.SeriesBy != "" || e.Where != nil {
		var baseline string
		if len(p.Figures) > 0 {
			baseline = p.Figures[0].Baseline
		}
		if p.Figures, err = e.metricFigures(p.Groups); err != nil {
			return nil, err
		}
		for i := range p.Figures {
			p.Figures[i].Baseline = baseline
		}
	}
	if p.Figures, err = e.choose(p.Figures); err != nil {
		return nil, err
	}
	if err := e.chooseBaseline(p.Figures); err != nil {
		return nil, err
	}
	if err := e.rename(p.Figures); err != nil {
		return nil, err
	}
	for i := range p.Figures {
		warnings = append(warnings, e.restyle(&p.Figures[i])...)
	}
	return warnings, nil
}

func (e *Edit) metricFigures(groups []analyze.Group) ([]analyze.Figure, error) {
	if len(groups) == 0 {
		return nil, errors.New("this holds no runs, so it has no metrics to draw")
	}
	names := []string{analyze.ByProtocol}
	for _, parameter := range groups[0].Parameters {
		names = append(names, parameter.Name)
	}
	x, seriesBy := spelledAsIn(names, e.X), spelledAsIn(names, e.SeriesBy)
	for _, asked := range []struct{ flag, name string }{{"--x", x}, {"--series-by", seriesBy}} {
		if err := checkNames(asked.flag, []string{asked.name}, names); err != nil && asked.name != "" {
			return nil, err
		}
	}
	groups, err := e.groupsWhere(groups, names)
	if err != nil {
		return nil, err
	}
	var metrics []analyze.Metric
	for _, metric := range e.Metrics {
		if !slices.ContainsFunc(groups, func(g analyze.Group) bool { return g.Estimate(metric).N > 0 }) {
			return nil, fmt.Errorf("--metric: %s is unknown in every run", metric)
		}
		if !slices.Contains(metrics, metric) {
			metrics = append(metrics, metric)
		}
	}
	figures := analyze.MetricFigures(groups, analyze.Choice{Metrics: metrics, X: x, Series: seriesBy})
	if len(figures) == 0 {
		return nil, errors.New("the main metrics are unknown in every run: choose others with --metric")
	}
	return figures, nil
}

func (e *Edit) groupsWhere(groups []analyze.Group, names []string) ([]analyze.Group, error) {
	wanted := map[string][]string{}
	for _, where := range e.Where {
		name, value, err := where.split("--where", names)
		var values []string
		for _, g := range groups {
			values = append(values, g.Value(name))
		}
		value = spelledAsIn(values, value)
		if err := cmp.Or(err, checkNames("--where "+name, []string{value}, values)); err != nil {
			return nil, err
		}
		wanted[name] = append(wanted[name], value)
	}
	groups = slices.Clone(groups)
	for name, values := range wanted {
		groups = slices.DeleteFunc(groups, func(g analyze.Group) bool { return !slices.Contains(values, g.Value(name)) })
	}
	if len(groups) == 0 {
		return nil, errors.New("no run has all the values of --where")
	}
	return groups, nil
}

// choose keeps the figures and series that were asked for.
func (e *Edit) choose(figures []analyze.Figure) ([]analyze.Figure, error) {
	var figureNames, kept []string
	for _, figure := range figures {
		figureNames = append(figureNames, figure.Name)
	}
	if e.Figures != nil {
		figures = slices.DeleteFunc(figures, func(f analyze.Figure) bool { return !slices.Contains(e.Figures, f.Name) })
	}
	seriesNames := labelsIn(figures)
	for _, name := range e.Series {
		kept = append(kept, spelledAsIn(seriesNames, name))
	}
	err := cmp.Or(checkNames("--figure", e.Figures, figureNames), checkNames("--series", kept, seriesNames))
	if err != nil || kept == nil {
		return figures, err
	}
	for i, figure := range figures {
		for j := range figure.Panels {
			keepSeries(&figure.Panels[j], kept)
		}
		figures[i].Panels = slices.DeleteFunc(figure.Panels, func(p analyze.Panel) bool { return len(p.Series) == 0 && p.Field == nil })
	}
	return slices.DeleteFunc(figures, func(f analyze.Figure) bool { return len(f.Panels) == 0 }), nil
}

func labelsIn(figures []analyze.Figure) (labels []string) {
	for _, figure := range figures {
		for _, panel := range figure.Panels {
			for _, s := range panel.Series {
				labels = append(labels, s.Label)
			}
		}
	}
	return labels
}

func (e *Edit) chooseBaseline(figures []analyze.Figure) error {
	if e.Baseline == "" {
		return nil
	}
	labels := labelsIn(figures)
	baseline := spelledAsIn(labels, e.Baseline)
	for i := range figures {
		figures[i].Baseline = baseline
	}
	return checkNames("--baseline", []string{baseline}, labels)
}

func keepSeries(panel *analyze.Panel, kept []string) {
	place := func(label string) int { return slices.Index(kept, label) }
	panel.Series = slices.DeleteFunc(panel.Series, func(s analyze.Series) bool { return place(s.Label) < 0 })
	panel.References = slices.DeleteFunc(panel.References, func(r analyze.Reference) bool { return r.Series != "" && place(r.Series) < 0 })
	slices.SortStableFunc(panel.Series, func(a, b analyze.Series) int { return place(a.Label) - place(b.Label) })
}

// keepAsTyped keeps a user's own text from being taken for an id.
func keepAsTyped(figure *analyze.Figure, text string) {
	if text != "" {
		figure.Names = figure.Names.With(analyze.Names{text: text})
	}
}

// rename changes the names of series, categories and panels.
func (e *Edit) rename(figures []analyze.Figure) error {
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
	for _, pair := range e.Rename {
		old, name, err := pair.split("--rename", slices.Sorted(maps.Keys(places)))
		if err != nil {
			return err
		}
		for _, place := range places[old] {
			*place = name
		}
		for i := range figures {
			keepAsTyped(&figures[i], name)
			if figures[i].Baseline == old {
				figures[i].Baseline = name
			}
		}
	}
	return nil
}
