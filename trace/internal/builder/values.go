package builder

import (
	"math"
	"regexp"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

var decimalComma = regexp.MustCompile(`^-?\d+,\d+$`)

func (b *Builder) badValue(what, text, expected string) error {
	hint := ""
	if decimalComma.MatchString(text) {
		hint = "; write decimals with a point, and thousands with no separator"
	}
	return b.Origin.Errorf("%s is %.40q, which is not %s%s", what, text, expected, hint)
}

func (b *Builder) number(text, what string, low, high float64) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || math.IsNaN(value):
		return 0, b.badValue(what, text, "a number")
	case value < low || value > high:
		return 0, b.Origin.Errorf("%s is %s; it must be from %g to %g", what, text, low, high)
	}
	return value, nil
}

func (b *Builder) coordinate(text, what string) (float64, error) {
	return b.number(text, what, -trace.MaxCoordinate, trace.MaxCoordinate)
}

// integer keeps only the digits that a number starts with, as ns-2 does.
func (b *Builder) integer(text, what string, low, high float64) (int, error) {
	if _, err := b.number(text, what, low, high); err != nil {
		return 0, err
	}
	digits := leadingDigits.FindString(text)
	if digits != text {
		b.WarnOnce("integer "+what, "%s is %s, of which ns-2 reads only the leading digits, and so do we", what, text)
	}
	value, _ := strconv.Atoi(digits)
	return value, nil
}

var leadingDigits = regexp.MustCompile(`^[-+]?\d+`)

// Time reads the time of an "at" command.
func (b *Builder) Time(text string) (trace.Time, error) {
	seconds, err := b.number(text, "the time", 0, math.MaxFloat64)
	return trace.Seconds(seconds), err
}

// interval reads seconds without rounding them, since a rate is made from them.
func (b *Builder) interval(text string) (float64, error) {
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t, err := setting.ParseTime(text)
		if err != nil {
			return 0, b.badValue("interval_", text, "a time")
		}
		seconds = t.Seconds()
	}
	if !(seconds > 0) || math.IsInf(seconds, 0) {
		return 0, b.Origin.Errorf("interval_ is %s; it must be above 0 and finite", text)
	}
	return seconds, nil
}
