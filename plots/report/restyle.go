package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
)

// AxisEdit is what the user asks of one axis.
type AxisEdit struct {
	Label string
	Range Range
	Log   *bool
}

// Range is the ends of an axis. Either may be left to the figure.
type Range struct{ Low, High *float64 }

// UnmarshalText reads LOW:HIGH.
func (r *Range) UnmarshalText(text []byte) error {
	low, high, valid := strings.Cut(string(text), ":")
	end := func(word string) *float64 {
		if word = strings.TrimSpace(word); word == "" {
			return nil
		}
		value, err := strconv.ParseFloat(word, 64)
		valid = valid && err == nil && math.Abs(value) <= 1e100
		return &value
	}
	r.Low, r.High = end(low), end(high)
	if !valid || r.isReversed() {
		return fmt.Errorf("expected LOW:HIGH, such as 0:100, 50: or :0.5, but got %q", text)
	}
	return nil
}

func (r *Range) isReversed() bool { return r.Low != nil && r.High != nil && *r.Low >= *r.High }

func (a AxisEdit) asksLog() bool { return a.Log != nil && *a.Log }

func (a AxisEdit) notPositive() bool {
	return a.Range.Low != nil && *a.Range.Low <= 0 || a.Range.High != nil && *a.Range.High <= 0
}

func (a AxisEdit) apply(axis *analyze.Axis) {
	axis.Label = cmp.Or(a.Label, axis.Label)
	if a.Log != nil {
		axis.Log = *a.Log
	}
	axis.Log = axis.Log && !a.notPositive()
	ends := Range{cmp.Or(a.Range.Low, axis.Min), cmp.Or(a.Range.High, axis.Max)}
	if ends.isReversed() {
		ends = a.Range
	}
	axis.Min, axis.Max = ends.Low, ends.High
}

// restyle gives a figure the user's title and axes, and says which of them it cannot take.
func (e *Edit) restyle(figure *analyze.Figure) (warnings []string) {
	figure.Title = cmp.Or(e.Title, figure.Title)
	first := figure.Panels[0]
	mixed := slices.ContainsFunc(figure.Panels, func(panel analyze.Panel) bool { return panel.Y.Label != first.Y.Label })
	set := func(edit AxisEdit, measured bool) {
		keepAsTyped(figure, edit.Label)
		asksRange := edit.Range != Range{}
		var refusal string
		switch {
		case measured && mixed && (edit.Label != "" || asksRange):
			edit = AxisEdit{Log: edit.Log}
			refusal = "its panels show different quantities, so they keep their labels and ranges; --metric chooses one"
		case !measured && first.X.Categories != nil && (asksRange || edit.asksLog()):
			edit = AxisEdit{Label: edit.Label}
			refusal = "its x axis has no numbers, so it takes only a label"
		case edit.asksLog() && (first.Kind == analyze.Map || first.Kind == analyze.StackedBars || first.Kind == analyze.Forest):
			edit.Log = nil
			refusal = "it cannot have a log axis"
		}
		if refusal != "" {
			warnings = appendNew(warnings, figure.Name+": "+refusal)
		}
		for i := range figure.Panels {
			if measured {
				edit.apply(&figure.Panels[i].Y)
			} else {
				edit.apply(&figure.Panels[i].X)
			}
		}
	}
	set(e.XAxis, first.Kind.Sideways()) // whose one axis of numbers lies where x does
	set(e.YAxis, true)
	return warnings
}
