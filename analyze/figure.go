package analyze

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Figure is the data of one figure, for package plots to draw.
type Figure struct {
	Name    string  `json:"name"`              // a file name, without its extension
	Title   string  `json:"title,omitempty"`   // drawn above it; journals want none
	Caption string  `json:"caption,omitempty"` // not drawn: for the text around it
	Panels  []Panel `json:"panels"`            // all of one kind
	// Baseline is the label of the series that each small panel repeats. By default it is the first that is not recorded.
	Baseline string `json:"baseline,omitempty"`
	// Names says how the ids in its labels are printed, where that is not built in.
	Names Names `json:"printed_names,omitempty"`
}

// PanelKind is how a panel shows its series.
type PanelKind string

// The kinds of panel.
const (
	Bars        PanelKind = "bars"         // a bar on its side for each series, from its only point
	StackedBars PanelKind = "stacked-bars" // a bar on its side for each series, with a part for each category
	GroupedBars PanelKind = "grouped-bars" // for each category, an upright bar for each series
	Curves      PanelKind = "curves"       // a few points, each with its marker and interval
	Lines       PanelKind = "lines"        // many points, such as a time series
	Dots        PanelKind = "dots"         // a marker for each point, in any order, with no line; X may have categories
	Forest      PanelKind = "forest"       // a row for each of the panel's Rows, and no series
	Map         PanelKind = "map"          // the panel's Field, and no series
)

// Sideways tells whether the Y axis is drawn from left to right, with a row for each series.
func (k PanelKind) Sideways() bool { return k == Bars || k == StackedBars || k == Forest }

// Panel is one pair of axes.
type Panel struct {
	Kind       PanelKind   `json:"kind"`
	Title      string      `json:"title,omitempty"` // what sets it apart from the figure's other panels
	X          Axis        `json:"x"`
	Y          Axis        `json:"y"` // the measured quantity
	Series     []Series    `json:"series,omitempty"`
	References []Reference `json:"references,omitempty"`
	Field      *Field      `json:"field,omitempty"`
	Rows       []Row       `json:"rows,omitempty"`
}

// Axis says what an axis means, and may fix its range.
type Axis struct {
	Label      string   `json:"label,omitempty"`
	Min        *float64 `json:"min,omitempty"` // nil follows the data, as for Max
	Max        *float64 `json:"max,omitempty"`
	Log        bool     `json:"log,omitempty"`
	Limit      float64  `json:"limit,omitempty"`      // no true value is above this; 0 if there is no such bound
	Signed     bool     `json:"signed,omitempty"`     // true values may be below 0
	Whole      bool     `json:"whole,omitempty"`      // it counts things, so ticks are whole numbers
	Categories []string `json:"categories,omitempty"` // for stacked and grouped bars, whose points have an index as X
}

// Series is one group's values.
type Series struct {
	Label    string   `json:"label"`
	Protocol string   `json:"protocol,omitempty"` // chooses the colour, dash and marker
	Recorded bool     `json:"recorded,omitempty"`
	Points   []Point  `json:"points"`
	Total    Estimate `json:"total,omitzero"` // of a stacked bar
}

// Point is an estimate at X. One with N of 0 is a gap.
type Point struct {
	X float64 `json:"x"`
	Estimate
}

// Reference is a marked value that was not measured here, such as one that a paper prints.
type Reference struct {
	Label  string  `json:"label"`            // in the legend
	Series string  `json:"series,omitempty"` // the label of the series that it belongs to; bars need one
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
}

// largestValue keeps the arithmetic of axes finite.
const largestValue = 1e100

// Validate says what keeps f from being drawn at any size.
func (f Figure) Validate() error {
	if len(f.Panels) == 0 {
		return errors.New("it has nothing to draw")
	}
	if f.Panels[0].Kind == Forest && len(f.Panels) > 1 {
		return errors.New("a forest plot has one panel")
	}
	for _, p := range f.Panels {
		if p.Kind != f.Panels[0].Kind {
			return errors.New("its panels are of different kinds")
		}
		if err := errors.Join(p.X.validate(), p.Y.validate(), p.validate()); err != nil {
			return err
		}
	}
	return nil
}

func (a Axis) validate() error {
	for _, value := range []*float64{a.Min, a.Max, &a.Limit} {
		if value != nil && !drawable(*value) {
			return fmt.Errorf("an axis cannot reach %g", *value)
		}
	}
	if a.Min != nil && a.Max != nil && *a.Min >= *a.Max {
		return fmt.Errorf("an axis cannot run from %g to %g", *a.Min, *a.Max)
	}
	return nil
}

func (p Panel) validate() error {
	switch {
	case p.Kind == Map:
		return p.Field.validate()
	case p.Kind == Forest:
		return p.validateRows()
	case !slices.Contains([]PanelKind{Bars, StackedBars, GroupedBars, Curves, Lines, Dots}, p.Kind):
		return fmt.Errorf("%q is not a kind of panel", p.Kind)
	case len(p.Series) == 0:
		return errors.New("it has nothing to draw")
	}
	for _, s := range p.Series {
		if p.Kind == Bars && len(s.Points) != 1 {
			return fmt.Errorf("the bar of %q needs one point, and has %d", s.Label, len(s.Points))
		}
		for _, point := range s.Points {
			if !p.holds(point.X) || !drawable(point.Mean, point.Margin, s.Total.Mean, s.Total.Margin) {
				return fmt.Errorf("%q has a point that cannot be drawn: %g ± %g at %g", s.Label, point.Mean, point.Margin, point.X)
			}
		}
	}
	for _, r := range p.References {
		hasBar := slices.ContainsFunc(p.Series, func(s Series) bool { return s.Label == r.Series })
		if p.Kind == Dots || !p.holds(r.X) || !drawable(r.Y) || !hasBar && p.Kind != Curves && p.Kind != Lines {
			return fmt.Errorf("the reference %q has no place in it", r.Label)
		}
	}
	return nil
}

func (p Panel) holds(x float64) bool {
	if p.Kind == StackedBars || p.Kind == GroupedBars || p.Kind == Dots && p.X.Categories != nil {
		return x >= 0 && x < float64(len(p.X.Categories)) && x == math.Trunc(x)
	}
	return drawable(x)
}

func drawable(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !(math.Abs(v) <= largestValue) })
}

func (p Panel) hasData() bool {
	return slices.ContainsFunc(p.Series, func(s Series) bool {
		return slices.ContainsFunc(s.Points, func(p Point) bool { return p.N > 0 })
	})
}

// withData leaves out the panels that would be empty, and the figures that then have none.
func withData(figures ...Figure) []Figure {
	for i := range figures {
		figures[i].Panels = slices.DeleteFunc(figures[i].Panels, func(p Panel) bool { return !p.hasData() })
	}
	return slices.DeleteFunc(figures, func(f Figure) bool { return len(f.Panels) == 0 })
}
