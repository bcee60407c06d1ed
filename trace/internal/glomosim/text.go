// Package glomosim reads the files of GloMoSim 2.03: its inputs as a scenario, and its outputs as totals.
package glomosim

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// record is a line of an input file.
type record struct {
	fields []string
	origin trace.Origin
}

// eachRecord passes on every line that is not blank, without its comment.
func eachRecord(r io.Reader, name string, take func(record) error) error {
	lines := input.NewLines(r, name)
	for lines.Scan() {
		text, _, _ := strings.Cut(string(lines.Bytes()), "#")
		if fields := strings.Fields(text); len(fields) > 0 {
			if err := take(record{fields, lines.Origin()}); err != nil {
				return err
			}
		}
	}
	return lines.Err()
}

// notes gathers warnings. Of those with the same format it keeps the first few, and counts the rest.
type notes struct {
	list   []string
	counts map[string]int
	last   map[string]int // the place in list of a format's count
}

const mostAlike = 3

func (n *notes) add(origin trace.Origin, format string, args ...any) {
	if n.counts == nil {
		n.counts, n.last = map[string]int{}, map[string]int{}
	}
	if slices.Contains(n.list, origin.Sprintf(format, args...)) {
		return
	}
	switch n.counts[format]++; {
	case n.counts[format] <= mostAlike:
		n.list = append(n.list, origin.Sprintf(format, args...))
		return
	case n.counts[format] == mostAlike+1:
		n.last[format], n.list = len(n.list), append(n.list, "")
	}
	n.list[n.last[format]] = trace.Origin{File: origin.File}.Sprintf("and %d more like that", n.counts[format]-mostAlike)
}

const strayText = "%.40q is not a record, and is skipped"

func startsWithDigit(field string) bool { return field[0] >= '0' && field[0] <= '9' }

func parseNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err == nil && !math.IsNaN(value) && !math.IsInf(value, 0) && !strings.ContainsAny(text, "_xX"):
		return value, nil
	case decimalComma().MatchString(text):
		return 0, fmt.Errorf("%q has a decimal comma: write a point", text)
	}
	return 0, fmt.Errorf("%q is not a number", text)
}

func parseCount(text string, low, high int) (int, error) {
	value, err := strconv.Atoi(text)
	if err != nil || value < low || value > high {
		return 0, fmt.Errorf("%q is not a whole number from %d to %d", text, low, high)
	}
	return value, nil
}

var (
	decimalComma = lazy.Pattern(`^[-+]?\d+,\d+`)
	timeText     = lazy.Pattern(`^(\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)([A-Za-z]*)$`)
	timeUnits    = map[string]float64{"": 1, "NS": 1e-9, "MS": 1e-3, "S": 1, "M": 60, "H": 3600, "D": 86400}
)

// parseTime takes a suffix that GloMoSim does not know for seconds, as it does, and warns.
func parseTime(text string, origin trace.Origin, n *notes) (trace.Time, error) {
	parts := timeText().FindStringSubmatch(text)
	if decimalComma().MatchString(text) {
		return 0, fmt.Errorf("%q has a decimal comma: write a point", text)
	}
	if parts == nil || !knownOrSeconds(parts[2]) {
		return 0, fmt.Errorf("%q is not a time: write a number followed by NS, MS, S, M, H or D", text)
	}
	value, _ := strconv.ParseFloat(parts[1], 64) // too large a number is infinite, and refused below
	scale, known := timeUnits[parts[2]]
	if !known {
		scale = 1
	}
	t := trace.Seconds(value * scale)
	if t > 100*trace.MaxDuration {
		return 0, fmt.Errorf("%s is over the limit of %v", text, trace.MaxDuration)
	}
	if !known {
		n.add(origin, "%s means %s seconds to GloMoSim, and so here: its only suffixes are NS, MS, S, M, H and D", text, parts[1])
	}
	return t, nil
}

// knownOrSeconds accepts GloMoSim's suffixes, and the near misses that it is known to take for seconds.
func knownOrSeconds(suffix string) bool {
	_, known := timeUnits[strings.ToUpper(suffix)]
	return known || strings.EqualFold(suffix, "US") || strings.EqualFold(suffix, "SEC")
}

// parsePoint reads "(x, y)" or "(x, y, z)" at the start of the fields. Spaces may stand for all the commas, but
// not for some, since "(50,5 70)" may have a decimal comma.
func parsePoint(fields []string) (trace.Position, error) {
	text := strings.Join(fields, " ")
	inside, opened := strings.CutPrefix(text, "(")
	inside, _, closed := strings.Cut(inside, ")")
	parts := strings.Split(inside, ",")
	if len(parts) == 1 {
		parts = strings.Fields(inside)
	}
	if !opened || !closed || len(parts) < 2 || len(parts) > 3 {
		return trace.Position{}, fmt.Errorf("%.60q is not a coordinate such as (100, 250.5) or (100, 250.5, 0)", text)
	}
	var values [3]float64
	for i, part := range parts {
		value, err := parseNumber(strings.TrimSpace(part))
		if err == nil && math.Abs(value) > trace.MaxCoordinate {
			err = errors.New("it is too large")
		}
		if err != nil {
			return trace.Position{}, fmt.Errorf("bad coordinate %.60q: %w", text, err)
		}
		values[i] = value
	}
	return trace.Position{X: values[0], Y: values[1], Z: values[2]}, nil
}

// Kind is one of GloMoSim's files.
type Kind uint8

// The kinds.
const (
	Unknown      Kind = iota
	ConfigFile        // config.in
	AppFile           // app.conf
	PositionFile      // nodes.input or mobility.in
	StatFile          // glomo.stat
	EventFile         // standard output
)

var signatures = []struct {
	kind    Kind
	pattern func() *regexp.Regexp
}{
	{StatFile, lazy.Pattern(`(?m)^\s*Node:\s*\d+,\s*Layer:`)},
	{EventFile, lazy.Pattern(`(?m)^\s*(Node\s+\d+\s+\(.*\)\.|0(\s+\d+){4}\s+250\s+1\s+1|Current\s+Sim\s+Time\[s\].*)\s*$`)},
	{ConfigFile, lazy.Pattern(`(?m)^\s*(SIMULATION-TIME|NUMBER-OF-NODES|TERRAIN-DIMENSIONS|APP-CONFIG-FILE)\s`)},
	{AppFile, lazy.Pattern(`(?m)^\s*(CBR|FTP|FTP/GENERIC|TELNET|HTTP)\s+\d+\s+\d`)},
	{PositionFile, lazy.Pattern(`(?m)^\s*\d+([ \t]+[\d.]+[A-Za-z]*)?[ \t]*\([ \t]*[-+\d.]`)},
}

// Recognize tells a file by its start.
func Recognize(head []byte) Kind {
	text := strings.NewReplacer("\r", "\n", "\uFEFF", "").Replace(string(head))
	// No signature is in a line of Tcl, and the patterns are slow.
	text = strings.Join(slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.HasPrefix(line, "$") }), "\n")
	for _, s := range signatures {
		if s.pattern().MatchString(text) {
			return s.kind
		}
	}
	return Unknown
}
