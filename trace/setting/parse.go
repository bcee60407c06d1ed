package setting

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

type suffix struct {
	text  string
	scale float64
}

// Longer suffixes come first, since "ms" also ends in "s".
var timeSuffixes = []suffix{
	{"ms", 1e-3}, {"us", 1e-6}, {"µs", 1e-6}, {"ns", 1e-9}, {"s", 1},
}

var ratePrefixes = []suffix{
	{"k", 1e3}, {"K", 1e3}, {"m", 1e6}, {"M", 1e6}, {"g", 1e9}, {"G", 1e9},
}

// ParseTime reads seconds, or a number with the suffix s, ms, us or ns.
func ParseTime(text string) (trace.Time, error) {
	number, scale := cutSuffix(strings.TrimSpace(text), timeSuffixes)
	value, err := parseNumber(number)
	if err != nil || value < 0 {
		return 0, fmt.Errorf("%q is not a time such as 200, 0.5 or 10ms", text)
	}
	return trace.Seconds(value * scale), nil
}

// ParseRate reads a rate as ns-2 spells it: k, M and G in either case are
// decimal, b is bits and B is bytes.
func ParseRate(text string) (trace.BitRate, error) {
	number, _ := cutSuffix(strings.TrimSpace(text), []suffix{{"ps", 1}, {"/s", 1}})
	number, bits := cutSuffix(number, []suffix{{"b", 1}, {"B", 8}})
	number, scale := cutSuffix(number, ratePrefixes)
	value, err := parseNumber(number)
	if err != nil {
		return 0, fmt.Errorf("%q is not a rate such as 2Mb, 448Kb or 2e6", text)
	}
	return trace.BitRate(value * scale * bits), nil
}

func cutSuffix(text string, suffixes []suffix) (rest string, scale float64) {
	for _, s := range suffixes {
		if rest, found := strings.CutSuffix(text, s.text); found {
			return rest, s.scale
		}
	}
	return text, 1
}

func parseNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "on", "yes", "1":
		return true, nil
	case "false", "off", "no", "0":
		return false, nil
	}
	return false, fmt.Errorf("%q is neither true nor false", text)
}
