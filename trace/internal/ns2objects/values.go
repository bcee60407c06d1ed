package ns2objects

import (
	"math"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

var (
	decimalComma = lazy.Pattern(`^-?\d+,\d+`)
	justAfter    = lazy.Pattern(`^\d+\.\d*\.00\d*$`) // from the idiom $stop.0001, with a stop that has a point already
	leadingReal  = lazy.Pattern(`^\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	leadingWhole = lazy.Pattern(`^\s*[-+]?(0[xX][0-9a-fA-F]+|0[0-7]*|\d+)`)

	ratePrefixes = map[byte]float64{'k': 1e3, 'K': 1e3, 'm': 1e6, 'M': 1e6, 'g': 1e9, 'G': 1e9}
	timePrefixes = map[byte]float64{'m': 1e-3, 'u': 1e-6, 'n': 1e-9, 'p': 1e-12}
)

// readAsNS2 returns what ns-2 makes of a text: the number that it starts with, or else 0. It also reports whether that is all that the text says.
func readAsNS2(text string, kind valueKind) (number float64, whole bool) {
	switch kind {
	case truthValue:
		if lower := strings.ToLower(text); text != "" && (lower[0] < '0' || lower[0] > '9') {
			if lower[0] == 't' {
				return 1, lower == "true"
			}
			return 0, lower == "false"
		}
		fallthrough
	case wholeValue:
		digits := leadingWhole().FindString(text)
		integer, _ := strconv.ParseInt(strings.TrimSpace(digits), 0, 64) // too large a number stays large, and is refused later
		meant, err := strconv.ParseFloat(text, 64)
		return float64(integer), err == nil && meant == float64(integer) || integer == 0 && isOneOf(text, "false null") || digits == text && strings.Contains(text, "x")
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil && text[len(text)-1] <= '9' {
		return number, true
	}
	digits := leadingReal().FindString(text)
	number, _ = strconv.ParseFloat(strings.TrimSpace(digits), 64)
	rest := strings.TrimRight(text[len(digits):], " \t\n")
	switch {
	case rest == "":
	case kind == rateValue:
		if scale := ratePrefixes[rest[0]]; scale != 0 {
			number, rest = number*scale, rest[1:]
		}
		if strings.HasPrefix(rest, "B") {
			number *= 8
		}
		rest = strings.TrimSuffix(strings.TrimLeft(rest, "bB"), "ps")
	case kind == timeValue:
		if scale := timePrefixes[rest[0]]; scale != 0 {
			number, rest = number*scale, rest[1:]
		}
		rest = strings.TrimPrefix(rest, "s")
	}
	return number, digits != "" && rest == ""
}

// readBound reads a value as ns-2 does, and warns if that is not what it says. A flat
// file is not known to have run on ns-2, so there what is no number at all is an error.
func (b *Builder) readBound(what, text string, kind valueKind) (float64, error) {
	number, whole := readAsNS2(text, kind)
	if whole || b.Host != nil && justAfter().MatchString(text) {
		return number, nil
	}
	hint := ""
	switch {
	case decimalComma().MatchString(text):
		hint = "; write decimals with a point, and thousands with no separator"
	case what == "random_":
		hint = "; write 1 for jitter"
	case strings.ContainsAny(text, "*/+("):
		hint = "; arithmetic needs [expr ...]"
	}
	if _, err := strconv.ParseFloat(text, 64); b.Host == nil && what != "random_" && (err != nil || kind != wholeValue) {
		expected := map[valueKind]string{rateValue: "a rate such as 64Kb", timeValue: "a time", truthValue: "true or false"}[kind]
		if expected == "" {
			expected = "a number"
		}
		return 0, b.Errorf("%s is %.40q, which is not %s%s", what, text, expected, hint)
	}
	b.WarnOnce("bound "+what, "%s is %.40q, which ns-2 reads as %g, and so do we%s", what, text, number, hint)
	return number, nil
}

func (b *Builder) inRange(what string, number, low, high float64) error {
	if number >= low && number <= high {
		return nil
	}
	return b.Errorf("%s is %g; it must be from %g to %g", what, number, low, high)
}

func (b *Builder) number(text, what string, low, high float64) (float64, error) {
	number, err := b.readBound(what, text, realValue)
	if err != nil {
		return 0, err
	}
	return number, b.inRange(what, number, low, high)
}

func (b *Builder) coordinate(text, what string) (float64, error) {
	return b.number(text, what, -trace.MaxCoordinate, trace.MaxCoordinate)
}

// Time reads the time of an "at" command.
func (b *Builder) Time(text string) (trace.Time, error) {
	seconds, err := b.number(text, "the time", 0, math.MaxFloat64)
	return trace.Seconds(seconds), err
}

// format writes a number as ns-2 hands it to Tcl.
func format(number float64) string { return strconv.FormatFloat(number, 'g', 17, 64) }

// formatReal writes a number so that Tcl does not divide it as an integer.
func formatReal(number float64) string {
	text := format(number)
	if !strings.ContainsAny(text, ".eIN") {
		text += ".0"
	}
	return text
}
