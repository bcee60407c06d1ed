package papers

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// percent shows more digits of what would otherwise look like 0.
func percent(share *float64) string {
	switch {
	case share == nil:
		return tables.Unknown
	case *share == 0:
		return "0%"
	case math.Abs(*share) < 0.00005:
		return fmt.Sprintf("%+.1g%%", 100**share)
	case math.Abs(*share) < 0.001:
		return fmt.Sprintf("%+.2f%%", 100**share)
	}
	return fmt.Sprintf("%+.1f%%", 100**share)
}

// wholePercent is for a share that is no change. It shows 0% and 100% only if they are exact.
func wholePercent(share *float64) string {
	if share == nil {
		return tables.Unknown
	}
	if *share > 0 && *share < 1 {
		return fmt.Sprintf("%.0f%%", min(max(100**share, 1), 99))
	}
	return fmt.Sprintf("%.0f%%", 100**share)
}

func fromTo(span *[2]float64) string {
	if span == nil {
		return tables.Unknown
	}
	return strings.TrimSuffix(percent(&span[0]), "%") + " to " + strings.TrimSuffix(percent(&span[1]), "%")
}

func (e Effect) interval() string { return fromTo(e.CI95) }

func (e Effect) withInterval() string {
	if e.CI95 == nil {
		return percent(e.Measured)
	}
	return percent(e.Measured) + " (" + e.interval() + ")"
}

// change shows one of f's effects with its unit. Only a change from the baseline has a bare per cent sign.
func (f Finding) change(share *float64) string {
	text := percent(share)
	switch {
	case share == nil:
	case scale(f.RelativeTo) == ofNodes:
		text += " of nodes"
	case scale(f.RelativeTo) == inPoints:
		text = strings.TrimSuffix(text, "%") + " points"
	case scale(f.RelativeTo) == ofLevel:
		text += " of level"
	}
	return text
}

// effectLabel names f's effect on an axis.
func (f Finding) effectLabel() string {
	switch {
	case scale(f.RelativeTo) == ofNodes:
		return "Change from " + f.Baseline + " (% of nodes)"
	case scale(f.RelativeTo) == inPoints:
		return "Change from " + f.Baseline + " (points)"
	case f.Kind == Level:
		return "Distance from the level (%)"
	case f.Kind == Trend:
		return "Change from first to last (%)"
	}
	return "Change from " + f.Baseline + " (%)"
}

// amount shows one of f's means with its unit.
func (f Finding) amount(value *float64) string {
	if value == nil {
		return tables.Unknown
	}
	return withUnit(mean(new(*value*cmp.Or(f.Unit.Scale, 1))), f.Unit.Name)
}

// mean shows at least three digits, and no exponent.
func mean(value *float64) string {
	if value == nil {
		return tables.Unknown
	}
	if math.Abs(*value) >= 100 || *value == 0 {
		return fmt.Sprintf("%.0f", *value)
	}
	return fmt.Sprintf("%.*f", 2-int(math.Floor(math.Log10(math.Abs(*value)))), *value)
}

func withUnit(number, unit string) string {
	if unit == "%" || unit == "" {
		return number + unit
	}
	return number + " " + unit
}
