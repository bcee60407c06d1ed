package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
)

type rangeFlag struct{ low, high *float64 }

func (f *rangeFlag) UnmarshalText(text []byte) error {
	low, high, valid := strings.Cut(string(text), ":")
	end := func(word string) *float64 {
		if word = strings.TrimSpace(word); word == "" {
			return nil
		}
		value, err := strconv.ParseFloat(word, 64)
		valid = valid && err == nil && math.Abs(value) <= 1e100
		return &value
	}
	if f.low, f.high = end(low), end(high); !valid || f.low != nil && f.high != nil && *f.low >= *f.high {
		return fmt.Errorf("expected LOW:HIGH, such as 0:100, 50: or :0.5, but got %q", text)
	}
	return nil
}

// axisFlags are what the user asks of one axis.
type axisFlags struct {
	label string
	rangeFlag
	log *bool
}

func (p *plotCommand) axes() (x, y axisFlags) {
	return axisFlags{p.XLabel, p.XRange, p.LogX}, axisFlags{p.YLabel, p.YRange, p.LogY}
}

func (f axisFlags) notPositive() bool {
	return f.low != nil && *f.low <= 0 || f.high != nil && *f.high <= 0
}

func (f axisFlags) apply(axis *analyze.Axis) {
	axis.Label = cmp.Or(f.label, axis.Label)
	if f.log != nil {
		axis.Log = *f.log
	}
	axis.Log = axis.Log && !f.notPositive()
	if axis.Min, axis.Max = cmp.Or(f.low, axis.Min), cmp.Or(f.high, axis.Max); axis.Min != nil && axis.Max != nil && *axis.Min >= *axis.Max {
		axis.Min, axis.Max = f.low, f.high
	}
}

// restyle gives a figure the user's title and axes, and says which of them it cannot take.
func (p *plotCommand) restyle(figure *analyze.Figure) (warnings []string) {
	figure.Title = cmp.Or(p.Title, figure.Title)
	first := figure.Panels[0]
	mixed := slices.ContainsFunc(figure.Panels, func(panel analyze.Panel) bool { return panel.Y.Label != first.Y.Label })
	set := func(flags axisFlags, measured bool) {
		asksRange, asksLog := flags.rangeFlag != rangeFlag{}, flags.log != nil && *flags.log
		var refusal string
		switch {
		case measured && mixed && (flags.label != "" || asksRange):
			flags, refusal = axisFlags{log: flags.log}, "its panels show different quantities, so they keep their labels and ranges; --metric chooses one"
		case !measured && first.Kind == analyze.GroupedBars && (asksRange || asksLog):
			flags, refusal = axisFlags{label: flags.label}, "its x axis has no numbers, so it takes only a label"
		case asksLog && (first.Kind == analyze.Map || first.Kind == analyze.StackedBars):
			flags.log, refusal = nil, "it cannot have a log axis"
		}
		if refusal != "" {
			warnings = appendNew(warnings, figure.Name+": "+refusal)
		}
		for i := range figure.Panels {
			if measured {
				flags.apply(&figure.Panels[i].Y)
			} else {
				flags.apply(&figure.Panels[i].X)
			}
		}
	}
	x, y := p.axes()
	set(x, first.Kind.Sideways()) // whose one axis of numbers lies where x does
	set(y, true)
	return warnings
}
